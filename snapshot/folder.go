package snapshot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// Options say when checkpoints happen by themselves. A zero stands for the default.
type Options struct {
	// CheckpointBytes is the size of a space's log that starts one.
	CheckpointBytes int64
	// CheckpointInterval is the longest that a commit stays in the log alone.
	CheckpointInterval time.Duration
}

// The defaults of Options.
const (
	DefaultCheckpointBytes    = 64 << 20
	DefaultCheckpointInterval = 5 * time.Minute
)

// Folder is an open data folder and the engine that it holds. It is the engine's Storage.
type Folder struct {
	fs      vfs.FS
	options Options
	engine  *engine.Engine

	// mu guards spaces, and is held to replace the root file.
	mu     sync.Mutex
	spaces []*storedSpace

	due              chan struct{}
	stopCheckpointer context.CancelFunc
	checkpointer     sync.WaitGroup
}

// Open recovers the data in a folder, or starts afresh in one that is empty or
// does not exist. If it finds damage it changes nothing.
func Open(path string, options Options) (*Folder, error) {
	if err := vfs.MakeFolder(path); err != nil {
		return nil, err
	}
	disk, err := vfs.Lock(path)
	if err != nil {
		return nil, err
	}
	f, err := open(disk, options)
	if err != nil {
		return nil, err
	}
	if err := disk.MakePrivate(); err != nil {
		slog.Warn("could not make the data folder private", "error", err)
	}
	return f, nil
}

func open(fs vfs.FS, options Options) (*Folder, error) {
	options.CheckpointBytes = cmp.Or(options.CheckpointBytes, DefaultCheckpointBytes)
	options.CheckpointInterval = cmp.Or(options.CheckpointInterval, DefaultCheckpointInterval)
	ctx, cancel := context.WithCancel(context.Background())
	f := &Folder{fs: vfs.Guard(fs), options: options, due: make(chan struct{}, 1), stopCheckpointer: cancel}
	if err := f.recover(); err != nil {
		_ = f.Close() // it has no new records
		return nil, err
	}
	f.wakeCheckpointer()
	f.checkpointer.Go(func() { f.checkpointWhenDue(ctx) })
	return f, nil
}

// contents lists a folder, less what a file system or an interrupted first start leaves in an empty one.
func contents(fs vfs.FS) ([]string, error) {
	names, err := fs.List()
	return slices.DeleteFunc(names, func(name string) bool { return name == "lost+found" || name == rootName+temporarySuffix }), err
}

func readRoot(fs vfs.FS) (*root, error) {
	names, err := fs.List()
	if err != nil {
		return nil, err
	}
	if !slices.Contains(names, rootName) && !slices.ContainsFunc(names, spaceFile.MatchString) {
		return nil, fmt.Errorf("%s is not an Edgewire data folder: it has no file %s", fs.Path(""), rootName)
	}
	return readSealed[root](fs, rootName)
}

// openRoot is readRoot, but makes the root of an empty folder.
func openRoot(fs vfs.FS) (*root, error) {
	names, err := contents(fs)
	if err == nil && len(names) == 0 {
		err = replace(fs, rootName, seal(&root{}))
	}
	if err != nil {
		return nil, err
	}
	return readRoot(fs)
}

func (f *Folder) recover() error {
	r, err := openRoot(f.fs)
	if err != nil {
		return err
	}
	if r.Cluster != nil {
		return &ClusterError{f.fs.Path("")}
	}
	f.engine = engine.NewStored(f, r.LastOID)
	var loaded []*loader
	for _, entry := range r.Spaces {
		l, s := &loader{fs: f.fs, entry: entry}, &storedSpace{folder: f}
		if s.space, err = l.load(f.engine, s); err != nil {
			return err
		}
		s.last, loaded, f.spaces = l.last, append(loaded, l), append(f.spaces, s)
		s.debt.Store(l.debt)
	}
	// The last process may have renamed a manifest without syncing the folder.
	if err := f.fs.Sync(); err != nil {
		return err
	}
	for i, s := range f.spaces {
		if err := s.resume(loaded[i].ends, loaded[i].nextRecord); err != nil {
			return err
		}
		s.removeGarbageLocked()
	}
	removeFiles(f.fs, func(space, _ string) bool {
		return !slices.ContainsFunc(r.Spaces, func(entry rootEntry) bool { return fmt.Sprint(entry.OID) == space })
	})
	if len(r.Spaces) == 0 {
		return f.engine.CreateSpace(engine.DefaultSpace, catalog.New(catalog.Options{}))
	}
	return nil
}

// removeFiles removes the files of spaces that isGarbage accepts, as far as it can.
func removeFiles(fs vfs.FS, isGarbage func(space, name string) bool) {
	names, _ := fs.List()
	for _, name := range names {
		if match := spaceFile.FindStringSubmatch(name); match != nil && isGarbage(match[1], name) {
			_ = fs.Remove(name)
		}
	}
}

// Engine returns the engine, which the folder closes.
func (f *Folder) Engine() *engine.Engine { return f.engine }

// AddSpace implements engine.Storage.
func (f *Folder) AddSpace(space *engine.Space) (engine.Log, error) {
	s := &storedSpace{folder: f, space: space}
	err := s.create()
	if err == nil {
		err = f.changeSpaces(func(spaces []*storedSpace) []*storedSpace { return append(spaces, s) })
	}
	if err != nil {
		s.Discard()
		return nil, forClient("create the database", err)
	}
	return s, nil
}

// RemoveSpace implements engine.Storage.
func (f *Folder) RemoveSpace(space *engine.Space) error {
	return forClient("drop the database", f.changeSpaces(func(spaces []*storedSpace) []*storedSpace {
		return slices.DeleteFunc(spaces, func(s *storedSpace) bool { return s.space == space })
	}))
}

func (f *Folder) changeSpaces(change func([]*storedSpace) []*storedSpace) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	spaces, r := change(slices.Clone(f.spaces)), root{LastOID: f.engine.LastOID()}
	for _, s := range spaces {
		r.Spaces = append(r.Spaces, rootEntry{s.space.OID(), s.space.Name()})
	}
	err := replace(f.fs, rootName, seal(&r))
	if err == nil {
		f.spaces = spaces
	}
	return err
}

func (f *Folder) storedSpaces() []*storedSpace {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.spaces
}

// Stop is Close after a checkpoint, so that the next start has no log to replay.
func (f *Folder) Stop() error {
	f.engine.Close()
	if err := f.Checkpoint(context.Background()); err != nil {
		slog.Warn("stopping without a checkpoint: the next start replays the log", "error", err)
	}
	return f.Close()
}

// Close closes the engine, syncs the logs and unlocks the folder. Every transaction must have ended.
func (f *Folder) Close() (err error) {
	f.stopCheckpointer()
	f.checkpointer.Wait()
	if f.engine != nil {
		f.engine.Close()
	}
	for _, s := range f.storedSpaces() {
		if s.log != nil {
			err = errors.Join(err, s.log.Close())
		}
	}
	return errors.Join(err, f.fs.Close())
}
