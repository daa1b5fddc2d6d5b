package wal

import (
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// Writer appends to the last segment of a log. It is safe for concurrent use.
type Writer struct {
	salt uint32

	mu   sync.Mutex
	file vfs.File
	// The segment is synced records, then others up to end, then zeros up to size.
	syncedEnd, end, size int64
	next, synced         uint64
	// owesSync says that a payload has been written since the last sync. The timer then sees to it.
	owesSync bool
	timer    *time.Timer
	// failure is set once nobody knows what the segment holds.
	failure error
	buffer  []byte
}

// syncDelay is how long a record that nobody waits for stays unsynced.
const syncDelay = 200 * time.Millisecond

// NewWriter continues a log whose last segment has size bytes, all of them synced records.
func NewWriter(file vfs.File, size int64, salt uint32, next uint64) *Writer {
	return &Writer{salt: salt, file: file, syncedEnd: size, end: size, size: size, next: next, synced: next - 1}
}

// Next returns the number that the next record will have.
func (w *Writer) Next() uint64 {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.next
}

// Append writes sealed records, and with sync waits for the disk. If it fails, it takes them all back.
func (w *Writer) Append(records []engine.Record, sync bool) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := w.writeLocked(records); err != nil {
		return err
	}
	if sync {
		return w.syncLocked()
	}
	if !w.owesSync {
		w.owesSync, w.timer = true, time.AfterFunc(syncDelay, w.syncLate)
	}
	return nil
}

// gatherLimit is the size up to which records are copied so as to share a write.
const gatherLimit = 256 << 10

func (w *Writer) writeLocked(records []engine.Record) error {
	if w.failure != nil {
		return w.failure
	}
	end, gathered := w.end, w.buffer[:0]
	write := func(data []byte) (err error) {
		if len(data) > 0 {
			_, err = w.file.WriteAt(data, end)
			end += int64(len(data))
		}
		return err
	}
	for i, record := range records {
		stamp(record[0], w.salt, w.next+uint64(i), w.synced)
		for _, piece := range record {
			if len(gathered)+len(piece) <= gatherLimit {
				gathered = append(gathered, piece...)
				continue
			}
			if err := errors.Join(write(gathered), write(piece)); err != nil {
				return w.takeBackLocked(err)
			}
			gathered = gathered[:0]
		}
	}
	if err := write(gathered); err != nil {
		return w.takeBackLocked(err)
	}
	w.buffer, w.end, w.next = gathered, end, w.next+uint64(len(records))
	if end > w.size {
		w.growLocked()
	}
	return nil
}

// takeBackLocked removes what a failed write has left, since whole records may be among it.
func (w *Writer) takeBackLocked(cause error) error {
	if err := w.file.Truncate(w.end); err != nil {
		w.failure = &vfs.SyncError{Cause: err}
		return w.failure
	}
	w.size = w.end
	if err := w.syncLocked(); err != nil {
		return err
	}
	return cause
}

var zeros [8 << 10]byte

// growLocked writes zeros ahead of the records. Overwriting them changes no
// metadata, which makes a sync much cheaper. A full disk is no fault here.
func (w *Writer) growLocked() {
	const mostRoom = 1 << 20
	for w.size = w.end; w.size < w.end+min(w.end, mostRoom); {
		// Small writes keep the cache's pages small, and a sync writes whole pages.
		n, err := w.file.WriteAt(zeros[w.size%int64(len(zeros)):], w.size)
		if w.size += int64(n); err != nil {
			return
		}
	}
}

func (w *Writer) syncLocked() error {
	if w.failure != nil {
		return w.failure
	}
	if w.failure = w.file.Sync(); w.failure != nil {
		// Else a restart could find the records in the cache, and take them for written.
		_ = w.file.Truncate(w.syncedEnd)
		return w.failure
	}
	if w.owesSync {
		w.timer.Stop()
	}
	w.syncedEnd, w.synced, w.owesSync = w.end, w.next-1, false
	return nil
}

// syncLate syncs records that nobody waited for, and adds an empty one that vouches for them.
func (w *Writer) syncLate() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.owesSync || w.failure != nil {
		return
	}
	if err := w.syncLocked(); err != nil {
		slog.Error("could not sync the commit log", "error", err)
		return
	}
	witness := engine.Record{make([]byte, HeaderSize)}
	Seal(witness)
	_ = w.writeLocked([]engine.Record{witness}) // the next record says the same
}

// Switch syncs and closes the segment, and goes on in an empty one. It returns the number of that one's first record.
func (w *Writer) Switch(file vfs.File) (first uint64, err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := w.flushLocked(); err != nil {
		return 0, err
	}
	_ = w.file.Close() // it is synced
	w.file, w.syncedEnd, w.end, w.size = file, 0, 0, 0
	return w.next, nil
}

func (w *Writer) flushLocked() error {
	if w.end == w.syncedEnd {
		return w.failure
	}
	return w.syncLocked()
}

// Close syncs and closes the segment.
func (w *Writer) Close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return errors.Join(w.flushLocked(), w.file.Close())
}
