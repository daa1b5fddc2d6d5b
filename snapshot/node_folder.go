package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strconv"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// NodeFolder is the data folder of a cluster's node: a root file, and a folder
// for each replica. Until it joins a cluster it may have a single node's spaces.
// Calls of its methods must not overlap.
type NodeFolder struct {
	fs   vfs.FS
	root *root
}

// OpenNode opens a data folder, or makes one, for a cluster. If it has no identity yet, it takes newID.
func OpenNode(path, newID string) (*NodeFolder, error) {
	if err := vfs.MakeFolder(path); err != nil {
		return nil, err
	}
	disk, err := vfs.Lock(path)
	if err != nil {
		return nil, err
	}
	f := &NodeFolder{fs: vfs.Guard(disk)}
	if f.root, err = openRoot(f.fs); err == nil {
		f.root.Node = cmp.Or(f.root.Node, newID)
		err = replace(f.fs, rootName, seal(f.root))
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	if err := disk.MakePrivate(); err != nil {
		slog.Warn("could not make the data folder private", "error", err)
	}
	return f, nil
}

// InspectNode opens a node's folder and changes nothing.
func InspectNode(path string) (*NodeFolder, error) {
	disk, err := vfs.Lock(path)
	if err != nil {
		return nil, err
	}
	r, err := readRoot(disk)
	if err != nil {
		return nil, errors.Join(err, disk.Close())
	}
	return &NodeFolder{disk, r}, nil
}

// ID returns the node's identity.
func (f *NodeFolder) ID() string { return f.root.Node }

// Cluster returns what SetCluster last stored, or nil.
func (f *NodeFolder) Cluster() []byte { return f.root.Cluster }

// SetCluster durably stores the JSON that describes the node's cluster, in place of any single node's spaces.
func (f *NodeFolder) SetCluster(description []byte) error {
	r := &root{Node: f.root.Node, Cluster: description}
	err := replace(f.fs, rootName, seal(r))
	if err == nil {
		f.root = r
	}
	return err
}

// HasSpaces reports whether the folder has the spaces of a single node.
func (f *NodeFolder) HasSpaces() bool { return len(f.root.Spaces) > 0 }

// LoadSpaces lends each of those to visit, with only one in memory at a time.
func (f *NodeFolder) LoadSpaces(visit func(*engine.Space) error) error {
	for _, entry := range f.root.Spaces {
		e := engine.NewStored(nil, f.root.LastOID)
		space, err := (&loader{fs: f.fs, entry: entry}).load(e, nil)
		if err == nil {
			err = visit(space)
		}
		if e.Close(); err != nil {
			return err
		}
	}
	return nil
}

// ReplicaPath returns the folder of a space's replica.
func (f *NodeFolder) ReplicaPath(space types.OID) string { return f.fs.Path(fmt.Sprint(space)) }

// Tidy removes the replicas that keep rejects and, in a cluster, what is left of a single node's files.
func (f *NodeFolder) Tidy(keep func(space types.OID) bool) error {
	if f.root.Cluster != nil {
		removeFiles(f.fs, func(string, string) bool { return true })
	}
	names, err := f.fs.List()
	for _, name := range names {
		if oid, notOID := strconv.ParseUint(name, 10, 32); notOID == nil && !keep(types.OID(oid)) {
			err = errors.Join(err, os.RemoveAll(f.fs.Path(name)))
		}
	}
	return err
}

// Close unlocks the folder.
func (f *NodeFolder) Close() error { return f.fs.Close() }
