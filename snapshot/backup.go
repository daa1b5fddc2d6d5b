package snapshot

import (
	"archive/tar"
	"context"
	"io"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Backup writes a tar archive of a data folder that holds a single node's spaces as they are now.
//
// It reads only memory, so it blocks no commit or checkpoint, and works when
// the disk is full, has failed or was never used.
func Backup(ctx context.Context, e *engine.Engine, w io.Writer) error {
	spaces := e.Spaces()
	var images []*engine.Image
	for _, space := range spaces {
		image := space.Copy()
		defer image.Release()
		images = append(images, image)
	}
	archive := NewArchive(w)
	if err := archive.AddRoot(spaces, e.LastOID()); err != nil {
		return err
	}
	for i, space := range spaces {
		if err := archive.AddSpace(ctx, space.OID(), images[i]); err != nil {
			return err
		}
	}
	return archive.Close()
}

// Archive writes a backup: the root, and then each space that it lists.
type Archive struct {
	tar *tar.Writer
	now time.Time
}

// NewArchive starts an archive.
func NewArchive(w io.Writer) *Archive { return &Archive{tar.NewWriter(w), time.Now()} }

func (a *Archive) put(name string, write content) (fileEntry, error) {
	// A tar header has the size, and writing twice costs less than holding a copy.
	entry, err := measure(name, io.Discard, write)
	if err == nil {
		err = a.tar.WriteHeader(&tar.Header{Name: name, Size: entry.Size, Mode: 0o600, ModTime: a.now})
	}
	if err != nil {
		return entry, err
	}
	return measure(name, a.tar, write)
}

// AddRoot adds the list of spaces.
func (a *Archive) AddRoot(spaces []*engine.Space, lastOID types.OID) error {
	r := root{LastOID: lastOID}
	for _, space := range spaces {
		r.Spaces = append(r.Spaces, rootEntry{space.OID(), space.Name()})
	}
	_, err := a.put(rootName, bytesOf(seal(&r)))
	return err
}

// AddSpace adds the files of a space.
func (a *Archive) AddSpace(ctx context.Context, oid types.OID, image *engine.Image) error {
	_, err := saveWhole(ctx, oid, image, a.put)
	return err
}

// AddArchive adds the files of another archive.
func (a *Archive) AddArchive(r io.Reader) error {
	for other := tar.NewReader(r); ; {
		header, err := other.Next()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = a.tar.WriteHeader(header)
		}
		if err == nil {
			_, err = io.Copy(a.tar, other)
		}
		if err != nil {
			return err
		}
	}
}

// Close ends the archive.
func (a *Archive) Close() error { return a.tar.Close() }
