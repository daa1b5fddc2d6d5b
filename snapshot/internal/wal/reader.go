package wal

import (
	"bufio"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// Reader reads the segments of a log in turn.
type Reader struct {
	Salt uint32
	// Next is the number of the record that is due.
	Next uint64
}

// End is where a segment's good records stop.
type End struct {
	Offset int64
	// Torn says that what follows is not just unused room.
	Torn bool
}

// LostError says that a record is bad or missing although it had been synced.
type LostError struct {
	Number uint64
	// Offset is where the segment should have it.
	Offset int64
}

func (e *LostError) Error() string {
	return fmt.Sprintf("record %d is unreadable, although later records show that it was written", e.Number)
}

const readSize = 1 << 20

// Read calls apply with each payload of a segment, which is lent.
func (r *Reader) Read(segment io.ReaderAt, size int64, apply func(payload []byte) error) (end End, err error) {
	input := bufio.NewReaderSize(io.NewSectionReader(segment, 0, size), int(min(size, readSize)))
	var head [HeaderSize]byte
	var payload []byte
	for size-end.Offset >= HeaderSize {
		if _, err := io.ReadFull(input, head[:]); err != nil {
			return end, err
		}
		h, ok := readHeader(head[:], r.Salt)
		if !ok || h.number != r.Next || h.length > uint64(size-end.Offset-HeaderSize) {
			break
		}
		payload = slices.Grow(payload[:0], int(h.length))[:h.length]
		if _, err := io.ReadFull(input, payload); err != nil {
			return end, err
		}
		if crc32.Checksum(payload, castagnoli) != h.checksum {
			break
		}
		if len(payload) > 0 {
			if err := apply(payload); err != nil {
				return end, fmt.Errorf("record %d: %w", r.Next, err)
			}
		}
		r.Next, end.Offset = r.Next+1, end.Offset+HeaderSize+int64(h.length)
	}
	end.Torn, err = r.examineRest(segment, end.Offset, size)
	return end, err
}

// examineRest searches what follows the good records for a sign that the next one was lost.
func (r *Reader) examineRest(segment io.ReaderAt, start, size int64) (torn bool, err error) {
	buffer := make([]byte, min(size-start, readSize+HeaderSize))
	for offset := start; offset < size; offset += readSize {
		chunk := buffer[:min(int64(len(buffer)), size-offset)]
		if n, err := segment.ReadAt(chunk, offset); n < len(chunk) {
			return false, err
		}
		if !slices.ContainsFunc(chunk, func(b byte) bool { return b != 0 }) {
			continue
		}
		for torn = true; len(chunk) >= HeaderSize; chunk = chunk[1:] {
			if h, ok := readHeader(chunk, r.Salt); ok && h.synced >= r.Next {
				return true, &LostError{r.Next, start}
			}
		}
	}
	return torn, nil
}
