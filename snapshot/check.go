package snapshot

import (
	"context"
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
	"github.com/edgewire-db/edgewire/snapshot/internal/wal"
)

// Check verifies every checksum of a data folder that no server has open, and
// the invariants of the tables that it holds. It changes nothing, and reports a
// line for each step.
func Check(ctx context.Context, path string, report func(line string)) error {
	disk, err := vfs.Lock(path)
	if err != nil {
		return err
	}
	defer disk.Close()
	r, err := readRoot(disk)
	if err != nil {
		return err
	}
	if r.Cluster != nil {
		return &ClusterError{path}
	}
	return check(ctx, disk, r, report)
}

func check(ctx context.Context, fs vfs.FS, r *root, report func(string)) error {
	for _, entry := range r.Spaces {
		if err := checkSpace(ctx, fs, entry, report); err != nil {
			return err
		}
	}
	return nil
}

// checkSpace has an engine of its own, so that only one space is in memory at a time.
func checkSpace(ctx context.Context, fs vfs.FS, entry rootEntry, report func(string)) error {
	e, l := engine.NewStored(nil, 0), &loader{fs: fs, entry: entry}
	defer e.Close()
	space, err := l.load(e, nil)
	if err != nil {
		return err
	}
	report(fmt.Sprintf("space %q: %d files, %d log records", entry.Name, 1+len(l.last.files()), l.nextRecord-l.last.FirstRecord))
	if slices.ContainsFunc(l.ends, func(end wal.End) bool { return end.Torn }) {
		report("  the log has a torn end, which the next start drops")
	}
	return checkTables(ctx, fs, space, report)
}

func checkTables(ctx context.Context, fs vfs.FS, space *engine.Space, report func(string)) error {
	image := space.Copy()
	defer image.Release()
	for def, rows := range image.Version.Tables {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := rows.Check(def); err != nil {
			return blame(fs, manifestName(space.OID()), err)
		}
		report(fmt.Sprintf("  table %q: %d rows", def.Name, rows.Len()))
	}
	return nil
}
