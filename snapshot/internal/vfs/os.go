package vfs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// Only the owner may see the data.
const folderMode, fileMode = 0o700, 0o600

// Disk is a folder of the operating system.
type Disk struct {
	path   string
	folder *os.File
}

// Lock opens a folder and keeps other processes out of it. The system
// releases the lock when the process ends, however it does.
func Lock(path string) (*Disk, error) {
	folder, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY, 0)
	if err != nil {
		return nil, err
	}
	switch err = syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); {
	case errors.Is(err, syscall.EWOULDBLOCK):
		err = fmt.Errorf("the data folder %s is in use by another Edgewire process", path)
	case err != nil:
		err = fmt.Errorf("could not lock the data folder %s: %w", path, err)
	default:
		return &Disk{path, folder}, nil
	}
	return nil, errors.Join(err, folder.Close())
}

// MakeFolder durably creates a folder, and those above it, unless it exists.
func MakeFolder(path string) error {
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	parent := filepath.Dir(filepath.Clean(path))
	if err := MakeFolder(parent); err != nil {
		return err
	}
	if err := os.Mkdir(path, folderMode); err != nil && !errors.Is(err, os.ErrExist) {
		return err
	}
	above, err := os.Open(parent)
	if err != nil {
		return err
	}
	return errors.Join(above.Sync(), above.Close())
}

// MakePrivate shuts other users out of a folder that someone else created.
func (d *Disk) MakePrivate() error {
	info, err := d.folder.Stat()
	if err != nil || info.Mode().Perm() == folderMode {
		return err
	}
	return d.folder.Chmod(folderMode)
}

// Create implements FS.
func (d *Disk) Create(name string) (File, error) {
	return d.open(name, os.O_RDWR|os.O_CREATE|os.O_TRUNC)
}

// Open implements FS.
func (d *Disk) Open(name string, writable bool) (File, error) {
	if writable {
		return d.open(name, os.O_RDWR)
	}
	return d.open(name, os.O_RDONLY)
}

func (d *Disk) open(name string, flags int) (File, error) {
	file, err := os.OpenFile(d.Path(name), flags, fileMode)
	if err != nil {
		return nil, err
	}
	return diskFile{file}, nil
}

// Rename implements FS.
func (d *Disk) Rename(from, to string) error { return os.Rename(d.Path(from), d.Path(to)) }

// Remove implements FS.
func (d *Disk) Remove(name string) error { return os.Remove(d.Path(name)) }

// List implements FS.
func (d *Disk) List() (names []string, err error) {
	entries, err := os.ReadDir(d.path)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

// Sync implements FS.
func (d *Disk) Sync() error { return d.folder.Sync() }

// Path implements FS.
func (d *Disk) Path(name string) string { return filepath.Join(d.path, name) }

// Close implements FS.
func (d *Disk) Close() error { return d.folder.Close() }

type diskFile struct{ *os.File }

func (f diskFile) Size() (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
