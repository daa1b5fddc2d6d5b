package vfs

import (
	"fmt"
	"sync/atomic"
)

// SyncError says that a sync failed, now or earlier.
type SyncError struct{ Cause error }

func (e *SyncError) Error() string { return fmt.Sprintf("a sync failed: %v", e.Cause) }
func (e *SyncError) Unwrap() error { return e.Cause }

// Guard returns a folder that refuses all changes once a sync has failed.
//
// The system may drop the pages that it could not write and report success the
// next time, so nothing more can be promised. Truncating stays possible, to
// take back what was not synced.
func Guard(fs FS) FS { return &guard{FS: fs} }

type guard struct {
	FS
	failure atomic.Pointer[SyncError]
}

func (g *guard) change(do func() error) error {
	if failure := g.failure.Load(); failure != nil {
		return failure
	}
	return do()
}

func (g *guard) sync(do func() error) error {
	return g.change(func() error {
		if err := do(); err != nil {
			g.failure.CompareAndSwap(nil, &SyncError{err})
			return g.failure.Load()
		}
		return nil
	})
}

func (g *guard) Create(name string) (file File, err error) {
	err = g.change(func() error {
		file, err = g.FS.Create(name)
		return err
	})
	return g.wrap(file, err)
}

func (g *guard) Open(name string, writable bool) (File, error) {
	return g.wrap(g.FS.Open(name, writable))
}

func (g *guard) wrap(file File, err error) (File, error) {
	if err != nil {
		return nil, err
	}
	return guardedFile{file, g}, nil
}

func (g *guard) Rename(from, to string) error {
	return g.change(func() error { return g.FS.Rename(from, to) })
}

func (g *guard) Remove(name string) error { return g.change(func() error { return g.FS.Remove(name) }) }
func (g *guard) Sync() error              { return g.sync(g.FS.Sync) }

type guardedFile struct {
	File
	guard *guard
}

func (f guardedFile) WriteAt(p []byte, offset int64) (int, error) {
	if failure := f.guard.failure.Load(); failure != nil {
		return 0, failure
	}
	return f.File.WriteAt(p, offset)
}

func (f guardedFile) Sync() error { return f.guard.sync(f.File.Sync) }
