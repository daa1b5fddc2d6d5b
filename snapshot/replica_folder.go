package snapshot

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// ReplicaFolder holds the last checkpoint of a replica, whose log is the
// cluster's business. A checkpoint carries a note, in JSON, on where in that log
// it stands. It is safe for concurrent use.
type ReplicaFolder struct {
	fs    vfs.FS
	entry rootEntry

	// writing is held to make or load a checkpoint.
	writing sync.Mutex
	// mu is held too to change last, which has no note if there is no checkpoint.
	mu   sync.Mutex
	last *checkpoint
	// exports counts those that are open, whose files must stay.
	exports int
}

// OpenReplica opens the folder of a space's replica.
func OpenReplica(path string, oid types.OID, name string) (*ReplicaFolder, error) {
	disk, err := vfs.Lock(path)
	if err != nil {
		return nil, err
	}
	f := &ReplicaFolder{fs: vfs.Guard(disk), entry: rootEntry{oid, name}, last: &checkpoint{}}
	names, err := disk.List()
	if slices.Contains(names, manifestName(oid)) {
		var m *manifest
		if m, err = readSealed[manifest](disk, manifestName(oid)); err == nil {
			f.last.manifest = *m
		}
	}
	if err != nil {
		return nil, errors.Join(err, disk.Close())
	}
	return f, nil
}

// Sync makes the names in the folder last.
func (f *ReplicaFolder) Sync() error { return f.fs.Sync() }

// Note returns that of the checkpoint, or nil if there is none.
func (f *ReplicaFolder) Note() []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.last.Replica
}

// Missing returns the error for there being no checkpoint where there must be one.
func (f *ReplicaFolder) Missing() error {
	return blame(f.fs, manifestName(f.entry.OID), errors.New("it is missing"))
}

// Load starts a recovery from the checkpoint. The decoder is the one for the changes that follow.
func (f *ReplicaFolder) Load(e *engine.Engine) (recovery *engine.Recovery, decoder *record.Decoder, note []byte, err error) {
	f.writing.Lock()
	defer f.writing.Unlock()
	l := &loader{fs: f.fs, entry: f.entry}
	if err := l.loadCheckpoint(e, &f.last.manifest); err != nil {
		return nil, nil, nil, err
	}
	f.setLast(l.last)
	return l.recovery, &l.decoder, l.last.Replica, nil
}

// Save makes a checkpoint of an image, writing only what the last one lacks.
// It first calls check, while no other checkpoint can take the last one's place.
func (f *ReplicaFolder) Save(ctx context.Context, image *engine.Image, note []byte, check func() error) error {
	return forClient("write a checkpoint", f.supersede(check, func() (*checkpoint, error) {
		put := func(name string, write content) (fileEntry, error) { return writeFile(f.fs, name, write) }
		next, err := (&saver{ctx: ctx, space: f.entry.OID, put: put, last: f.last}).save(image)
		if err == nil {
			next.Replica = note
		}
		return next, err
	}))
}

func (f *ReplicaFolder) supersede(check func() error, write func() (*checkpoint, error)) (err error) {
	defer sqlerr.Recover(&err)
	f.writing.Lock()
	defer f.writing.Unlock()
	if err := check(); err != nil {
		return err
	}
	next, err := write()
	if err == nil {
		err = replace(f.fs, manifestName(f.entry.OID), seal(&next.manifest))
	}
	if err == nil {
		f.setLast(next)
	}
	if !f.IsExporting() {
		removeGarbage(f.fs, f.entry.OID, f.last)
	}
	return err
}

func (f *ReplicaFolder) setLast(next *checkpoint) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.last = next
}

// CheckTables verifies the invariants of a space that was loaded from the folder, and reports a line for each table.
func (f *ReplicaFolder) CheckTables(ctx context.Context, space *engine.Space, report func(line string)) error {
	return checkTables(ctx, f.fs, space, report)
}

// Close unlocks the folder.
func (f *ReplicaFolder) Close() error { return f.fs.Close() }
