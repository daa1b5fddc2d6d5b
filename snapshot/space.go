package snapshot

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
	"github.com/edgewire-db/edgewire/snapshot/internal/wal"
)

// storedSpace is the files of one space. It is the space's engine.Log.
type storedSpace struct {
	folder *Folder
	space  *engine.Space
	log    *wal.Writer // nil until the whole folder is known to be sound
	// debt is what replaying the log would cost.
	debt atomic.Int64

	// mu is held for a checkpoint.
	mu sync.Mutex
	// last is nil once the space has been discarded.
	last *checkpoint
}

// replayCost counts a record's bytes, and as many more as take the time that any record does.
func replayCost(bytes int) int64 { return int64(bytes) + 256 }

// Encode implements engine.Log.
func (s *storedSpace) Encode(change *engine.Change) (encoded engine.Record, err error) {
	defer sqlerr.Recover(&err)
	encoded = record.Pieces(wal.HeaderSize, change)
	wal.Seal(encoded)
	return encoded, nil
}

// Append implements engine.Log.
func (s *storedSpace) Append(records []engine.Record, sync bool) error {
	if s.log == nil {
		return errors.New("snapshot: the folder has not been recovered")
	}
	if err := s.log.Append(records, sync); err != nil {
		return forClient("write the commit log", err)
	}
	for _, r := range records {
		s.debt.Add(replayCost(r.Len()))
	}
	if s.isDue() {
		s.folder.wakeCheckpointer()
	}
	return nil
}

func (s *storedSpace) isDue() bool { return s.debt.Load() >= s.folder.options.CheckpointBytes }

// Discard implements engine.Log.
func (s *storedSpace) Discard() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.last = nil; s.log != nil {
		_ = s.log.Close() // nobody will read it
	}
	s.removeGarbageLocked()
}

// saveWhole gives put every file of a space with an empty log, the manifest last.
func saveWhole(ctx context.Context, oid types.OID, image *engine.Image, put func(string, content) (fileEntry, error)) (*checkpoint, error) {
	blank := &checkpoint{manifest: manifest{Salt: rand.Uint32(), FirstRecord: 1}}
	blank.Logs = []string{blank.newName(oid, "log")}
	if _, err := put(blank.Logs[0], bytesOf(nil)); err != nil {
		return nil, err
	}
	saved, err := (&saver{ctx: ctx, space: oid, put: put, last: blank}).save(image)
	if err == nil {
		_, err = put(manifestName(oid), bytesOf(seal(&saved.manifest)))
	}
	return saved, err
}

func (s *storedSpace) put(name string, write content) (fileEntry, error) {
	return writeFile(s.folder.fs, name, write)
}

// create writes the files of a new space.
func (s *storedSpace) create() (err error) {
	image := s.space.Copy()
	defer image.Release()
	if s.last, err = saveWhole(context.Background(), s.space.OID(), image, s.put); err != nil {
		return err
	}
	return s.resume([]wal.End{{}}, s.last.FirstRecord)
}

// resume opens the log for writing. It cuts off what follows each segment's good
// records, and syncs them, since the last process may not have.
func (s *storedSpace) resume(ends []wal.End, nextRecord uint64) error {
	fs := s.folder.fs
	for i, name := range s.last.Logs {
		file, err := fs.Open(name, true)
		if err != nil {
			return err
		}
		if ends[i].Torn {
			slog.Warn("dropped the torn end of a commit log", "file", fs.Path(name), "offset", ends[i].Offset)
		}
		if err = file.Truncate(ends[i].Offset); err == nil {
			err = file.Sync()
		}
		if err == nil && i == len(ends)-1 {
			s.log = wal.NewWriter(file, ends[i].Offset, s.last.Salt, nextRecord)
		} else if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	return nil
}

// checkpoint saves the space as it is now, and frees the log up to there.
// Commits wait only while the log moves to a new segment.
func (s *storedSpace) checkpoint(ctx context.Context) (err error) {
	defer sqlerr.Recover(&err)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.last == nil || s.log.Next() == s.last.FirstRecord {
		return nil
	}
	defer s.removeGarbageLocked()
	segment, err := s.addSegmentLocked()
	if err != nil {
		return err
	}
	var firstRecord uint64
	var paid int64
	image, err := s.space.Capture(func() (err error) {
		paid = s.debt.Load()
		firstRecord, err = s.log.Switch(segment)
		return err
	})
	if err != nil {
		return errors.Join(err, segment.Close())
	}
	defer image.Release()
	next, err := (&saver{ctx: ctx, space: s.space.OID(), put: s.put, last: s.last}).save(image)
	if err != nil {
		return err
	}
	next.Logs, next.FirstRecord = next.Logs[len(next.Logs)-1:], firstRecord
	if err := s.installLocked(next); err != nil {
		return err
	}
	s.debt.Add(-paid)
	return nil
}

// addSegmentLocked names a segment in the manifest before it has a record, so that its loss cannot go unnoticed.
func (s *storedSpace) addSegmentLocked() (vfs.File, error) {
	next := *s.last
	name := next.newName(s.space.OID(), "log")
	next.Logs = append(slices.Clip(next.Logs), name)
	if _, err := s.put(name, bytesOf(nil)); err != nil {
		return nil, err
	}
	if err := s.installLocked(&next); err != nil {
		return nil, err
	}
	return s.folder.fs.Open(name, true)
}

func (s *storedSpace) installLocked(next *checkpoint) error {
	err := replace(s.folder.fs, manifestName(s.space.OID()), seal(&next.manifest))
	if err == nil {
		s.last = next
	}
	return err
}

// removeGarbageLocked removes the space's files that are not needed. What it cannot, the next time does.
func (s *storedSpace) removeGarbageLocked() {
	removeGarbage(s.folder.fs, s.space.OID(), s.last)
}

func removeGarbage(fs vfs.FS, oid types.OID, last *checkpoint) {
	needed := map[string]bool{}
	if last != nil {
		needed = last.files()
		needed[manifestName(oid)] = true
	}
	removeFiles(fs, func(space, name string) bool { return space == fmt.Sprint(oid) && !needed[name] })
}
