// Package vfs is the one way to the disk, so that tests can fail or lose any write.
package vfs

import "io"

// FS is one folder of files, held by one user at a time. It is safe for concurrent use.
//
// What is written to a file lasts only once the file is synced, and a name
// that is made, changed or removed only once the folder is.
type FS interface {
	// Create makes an empty file, in place of any with that name.
	Create(name string) (File, error)
	Open(name string, writable bool) (File, error)
	Rename(from, to string) error
	Remove(name string) error
	List() ([]string, error)
	Sync() error
	// Path names a file in a message.
	Path(name string) string
	// Close lets another have the folder.
	Close() error
}

// File is an open file.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error
	Sync() error
}
