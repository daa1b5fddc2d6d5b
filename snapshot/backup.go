package snapshot

import (
	"archive/tar"
	"context"
	"io"
	"time"

	"github.com/edgewire-db/edgewire/engine"
)

// Backup writes a tar archive of a data folder that holds an engine's spaces as they are now.
//
// It reads only memory, so it blocks no commit or checkpoint, and works when
// the disk is full, has failed or was never used.
func Backup(ctx context.Context, e *engine.Engine, w io.Writer) error {
	var r root
	var images []*engine.Image
	for _, space := range e.Spaces() {
		image := space.Copy()
		defer image.Release()
		images, r.Spaces = append(images, image), append(r.Spaces, rootEntry{space.OID(), space.Name()})
	}
	r.LastOID = e.LastOID()

	archive, now := tar.NewWriter(w), time.Now()
	put := func(name string, write content) (fileEntry, error) {
		// A tar header has the size, and writing twice costs less than holding a copy.
		entry, err := measure(name, io.Discard, write)
		if err == nil {
			err = archive.WriteHeader(&tar.Header{Name: name, Size: entry.Size, Mode: 0o600, ModTime: now})
		}
		if err != nil {
			return entry, err
		}
		return measure(name, archive, write)
	}
	if _, err := put(rootName, bytesOf(seal(&r))); err != nil {
		return err
	}
	for i, space := range r.Spaces {
		if _, err := saveWhole(ctx, space.OID, images[i], put); err != nil {
			return err
		}
	}
	return archive.Close()
}
