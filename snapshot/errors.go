package snapshot

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// DamageError says that a file of a data folder is missing, or is not what was written.
type DamageError struct {
	Path  string
	Cause error
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%s is damaged: %v\nPut back a good copy of the file, or bring a backup into an empty folder with edgewire restore.", e.Path, e.Cause)
}

func (e *DamageError) Unwrap() error { return e.Cause }

// blame returns the error for a file that could not be loaded. What the system
// refuses, or a later version wrote, is not damaged.
func blame(folder vfs.FS, name string, err error) error {
	var refused *fs.PathError
	var newer *FormatError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = errors.New("it is missing")
	case err == nil, errors.As(err, &refused), errors.As(err, &newer):
		return err
	}
	return &DamageError{folder.Path(name), err}
}

// FormatError says that a later version of Edgewire wrote a file.
type FormatError struct {
	Path   string
	Format int
}

func (e *FormatError) Error() string {
	return fmt.Sprintf("%s has storage format %d, and this Edgewire reads only up to format %d: run a newer one", e.Path, e.Format, Format)
}

// ClusterError says that a folder is a node's of a cluster, which alone may lack commits or have some that never took place.
type ClusterError struct{ Path string }

func (e *ClusterError) Error() string {
	return fmt.Sprintf("%s belongs to a cluster: start it with --cluster-listen and --cluster-peers\nTo get a single node, take a backup and restore it into another folder.", e.Path)
}

// forClient gives the failure of a write its SQLSTATE.
func forClient(action string, err error) error {
	var failedSync *vfs.SyncError
	var refused *fs.PathError
	var errno syscall.Errno
	if !errors.As(err, &failedSync) && !errors.As(err, &refused) && !errors.As(err, &errno) {
		return err
	}
	failure := sqlerr.New(sqlerr.IOError, "could not %s: %v", action, err)
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG) {
		failure.Code, failure.Hint = sqlerr.DiskFull, "Free some disk space. Writes resume when there is room."
	}
	if failedSync != nil {
		failure.Hint = "The server refuses writes until it is restarted. Check the disk first."
	}
	return failure
}
