package snapshot

import (
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// content writes a file's bytes, the same each time.
type content func(io.Writer) error

func bytesOf(data []byte) content {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// tally passes bytes on, and notes their size and checksum.
type tally struct {
	fileEntry
	w   io.Writer
	err error
}

func (t *tally) Write(p []byte) (n int, err error) {
	if n, err = t.w.Write(p); t.err == nil {
		t.err = err
	}
	t.Size, t.CRC32C = t.Size+int64(n), crc32.Update(t.CRC32C, castagnoli, p[:n])
	return n, err
}

// measure writes content to w and describes it.
func measure(name string, w io.Writer, write content) (fileEntry, error) {
	t := &tally{fileEntry: fileEntry{Name: name}, w: w}
	if err := write(t); t.err == nil {
		return t.fileEntry, err
	}
	return t.fileEntry, t.err // Arrow's writer keeps only the text of an error
}

// writeFile writes and syncs a file, but not its name.
func writeFile(fs vfs.FS, name string, write content) (entry fileEntry, err error) {
	file, err := fs.Create(name)
	if err != nil {
		return entry, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	buffer := bufio.NewWriterSize(io.NewOffsetWriter(file, 0), 64<<10)
	if entry, err = measure(name, buffer, write); err != nil {
		return entry, err
	}
	if err := buffer.Flush(); err != nil {
		return entry, err
	}
	return entry, file.Sync()
}

const temporarySuffix = ".tmp"

// replace durably gives a file new content, all at once. The files that have been written before it last if it does.
func replace(fs vfs.FS, name string, data []byte) error {
	if _, err := writeFile(fs, name+temporarySuffix, bytesOf(data)); err != nil {
		return err
	}
	if err := fs.Sync(); err != nil {
		return err
	}
	if err := fs.Rename(name+temporarySuffix, name); err != nil {
		return err
	}
	return fs.Sync()
}

// readFile lends a file to read. Whatever goes wrong is blamed on the file.
func readFile(fs vfs.FS, name string, read func(*io.SectionReader) error) (err error) {
	defer func() { err = blame(fs, name, err) }()
	defer sqlerr.Recover(&err)
	file, err := fs.Open(name, false)
	if err != nil {
		return err
	}
	defer file.Close()
	size, err := file.Size()
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(file, 0, size))
}

func readSealed[T root | manifest](fs vfs.FS, name string) (sealed *T, err error) {
	err = readFile(fs, name, func(r *io.SectionReader) error {
		text, err := io.ReadAll(r)
		if err == nil {
			sealed, err = unseal[T](fs.Path(name), text)
		}
		return err
	})
	return sealed, err
}

// readVerified decodes a file only once all of it is known to be as it was written.
func readVerified[T any](fs vfs.FS, want fileEntry, decode func([]byte) (T, error)) (decoded T, err error) {
	err = readFile(fs, want.Name, func(r *io.SectionReader) error {
		if r.Size() != want.Size {
			return fmt.Errorf("it has %d bytes instead of %d", r.Size(), want.Size)
		}
		data := bulk.Make[byte](int(want.Size))
		if _, err := io.ReadFull(r, data); err != nil {
			return err
		}
		if crc32.Checksum(data, castagnoli) != want.CRC32C {
			return errChecksum
		}
		decoded, err = decode(data)
		return err
	})
	return decoded, err
}
