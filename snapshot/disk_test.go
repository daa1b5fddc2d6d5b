package snapshot

import (
	"io"
	"io/fs"
	"maps"
	"slices"
	"sync"
	"syscall"

	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// disk is a simulated folder that tells what has been synced from what has not.
type disk struct {
	mu             sync.Mutex
	names, durable map[string]*inode
	// pending has the changes to durable that await a sync.
	pending []func(map[string]*inode)
	// before is called, with mu held, ahead of each change, which fails with its error.
	before func(isSync bool) error
}

type inode struct {
	data, durable []byte
	pending       []edit
}

// edit writes data at an offset or, if data is nil, makes that the size.
type edit struct {
	offset int
	data   []byte
}

func (e edit) apply(data []byte) []byte {
	data = append(data, make([]byte, max(e.offset+len(e.data)-len(data), 0))...)
	if copy(data[e.offset:], e.data); e.data == nil {
		return data[:e.offset]
	}
	return data
}

func newDisk(files map[string][]byte) *disk {
	d := &disk{names: map[string]*inode{}}
	for name, data := range files {
		d.names[name] = &inode{data: slices.Clone(data), durable: slices.Clone(data)}
	}
	d.durable = maps.Clone(d.names)
	return d
}

// afterPowerLossLocked returns the files that are left if each unsynced sector or name lasts when lasts says so.
func (d *disk) afterPowerLossLocked(lasts func() bool) map[string][]byte {
	names, files := maps.Clone(d.durable), map[string][]byte{}
	for _, change := range d.pending {
		if lasts() {
			change(names)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		files[name] = slices.Clone(names[name].durable)
		for _, e := range names[name].pending {
			if lasts() {
				files[name] = e.apply(files[name])
			}
		}
	}
	return files
}

func always() bool { return true }
func never() bool  { return false }

func (d *disk) afterPowerLoss(lasts func() bool) map[string][]byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.afterPowerLossLocked(lasts)
}

// afterKillLocked returns the disk as the next process finds it: nothing is lost, but nothing more is synced.
func (d *disk) afterKillLocked() *disk {
	next := newDisk(d.afterPowerLossLocked(never))
	for name := range next.durable {
		if d.names[name] == nil {
			next.renameLocked(name, "")
		}
	}
	for name, file := range d.names {
		clone := &inode{slices.Clone(file.data), slices.Clone(file.durable), slices.Clone(file.pending)}
		if next.names[name] = clone; d.durable[name] == file {
			next.durable[name] = clone
		} else {
			next.pending = append(next.pending, func(names map[string]*inode) { names[name] = clone })
		}
	}
	return next
}

func (d *disk) watch(before func(isSync bool) error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.before = before
}

func (d *disk) change(name string, isSync bool, succeed, fail func()) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.before != nil {
		if err := d.before(isSync); err != nil {
			fail()
			return &fs.PathError{Op: "write", Path: name, Err: err}
		}
	}
	succeed()
	return nil
}

func nothing() {}

func (d *disk) linkLocked(from, to string, file *inode) {
	change := func(names map[string]*inode) {
		if delete(names, from); to != "" {
			names[to] = file
		}
	}
	change(d.names)
	d.pending = append(d.pending, change)
}

func (d *disk) renameLocked(from, to string) { d.linkLocked(from, to, d.names[from]) }

func (d *disk) Create(name string) (vfs.File, error) {
	file := &inode{}
	return diskFile{d, name, file}, d.change(name, false, func() { d.linkLocked("", name, file) }, nothing)
}

func (d *disk) Open(name string, _ bool) (vfs.File, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.names[name] == nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: syscall.ENOENT}
	}
	return diskFile{d, name, d.names[name]}, nil
}

func (d *disk) Rename(from, to string) error {
	return d.change(from, false, func() { d.renameLocked(from, to) }, nothing)
}

func (d *disk) Remove(name string) error { return d.Rename(name, "") }

func (d *disk) List() ([]string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Sorted(maps.Keys(d.names)), nil
}

func (d *disk) Sync() error {
	return d.change(".", true, func() { d.durable, d.pending = maps.Clone(d.names), nil }, nothing)
}

func (*disk) Path(name string) string { return name }
func (*disk) Close() error            { return nil }

type diskFile struct {
	disk *disk
	name string
	*inode
}

func (f diskFile) edit(e edit) { f.data, f.pending = e.apply(f.data), append(f.pending, e) }

// WriteAt writes the first half of what it fails to write.
func (f diskFile) WriteAt(data []byte, offset int64) (n int, err error) {
	const sector = 512
	write := func(data []byte) {
		for piece := range slices.Chunk(slices.Clone(data), sector) {
			f.edit(edit{int(offset) + n, piece})
			n += len(piece)
		}
	}
	err = f.disk.change(f.name, false, func() { write(data) }, func() { write(data[:len(data)/2]) })
	return n, err
}

// Truncate needs no room, and so never fails.
func (f diskFile) Truncate(size int64) error {
	cut := func() { f.edit(edit{offset: int(size)}) }
	_ = f.disk.change(f.name, false, cut, cut)
	return nil
}

// Sync forgets, as Linux does, that the pages which it failed to write are dirty.
func (f diskFile) Sync() error {
	forget := func() { f.pending = nil }
	return f.disk.change(f.name, true, func() {
		for _, e := range f.pending {
			f.durable = e.apply(f.durable)
		}
		forget()
	}, forget)
}

func (f diskFile) ReadAt(p []byte, offset int64) (int, error) {
	f.disk.mu.Lock()
	defer f.disk.mu.Unlock()
	if n := copy(p, f.data[min(int(offset), len(f.data)):]); n < len(p) {
		return n, io.EOF
	}
	return len(p), nil
}

func (f diskFile) Size() (int64, error) {
	f.disk.mu.Lock()
	defer f.disk.mu.Unlock()
	return int64(len(f.data)), nil
}

func (diskFile) Close() error { return nil }
