// Package source reads data files as rows of cells, however they were saved.
//
// A [File] can be read again and again, since inferring types may take a pass of
// its own. No reader holds more than a block of the file and its longest row.
package source

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// Format is a kind of file, by the name that --format gives it.
type Format string

// The formats.
const (
	CSV     Format = "csv"
	JSONL   Format = "jsonl"
	Script  Format = "ngql"
	Parquet        = Format(columnar.Parquet)
	Arrow          = Format(columnar.Arrow)
)

// StandardInput is the path that stands for it.
const StandardInput = "-"

// File is a file or standard input.
type File struct {
	// Name is for messages. Stem is the name without folder and extensions, and is empty for standard input.
	Name, Stem string
	Format     Format
	// Size is the bytes that a whole pass reports to its meter.
	Size int64

	options     *Options
	path        string
	spool       *os.File // holds what cannot be read twice
	compression string
	charset     charset
	// head is the start of the text, and isWhole says that there is no more.
	head    string
	isWhole bool
}

// Open finds out what a file is. The caller must close it.
func Open(ctx context.Context, path string, stdin io.Reader, options *Options) (*File, error) {
	f := &File{Name: path, path: path, options: options}
	if path == StandardInput {
		f.Name = "standard input"
	} else {
		f.Stem = extensions.ReplaceAllString(filepath.Base(path), "")
	}
	err := f.capture(ctx, stdin)
	if err == nil {
		err = f.identify(ctx)
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return f, nil
}

var extensions = regexp.MustCompile(`(?i)(\.[a-z0-9]+)?(\.(gz|gzip|zst|zstd))?$`)

// Close removes the temporary file, if there is one.
func (f *File) Close() {
	if f.spool != nil {
		f.spool.Close()
	}
}

func (f *File) capture(ctx context.Context, stdin io.Reader) error {
	if f.path == StandardInput {
		return f.keep(&metered{ctx, stdin, io.Discard})
	}
	file, err := os.Open(f.path)
	if err != nil {
		return errors.Unwrap(err) // the caller names the path
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if f.Size = info.Size(); info.Mode().IsRegular() {
		return nil
	}
	return f.keep(&metered{ctx, file, io.Discard})
}

// keep makes a copy of r the file's contents.
func (f *File) keep(r io.Reader) error {
	spool, err := os.CreateTemp("", "edgewire-import-")
	if err != nil {
		return err
	}
	os.Remove(spool.Name())
	size, err := io.Copy(spool, r)
	f.Close()
	f.spool, f.Size, f.compression = spool, size, ""
	return err
}

// Stream is one pass over a file.
type Stream struct {
	io.Reader
	closers []func()
}

// Close ends the pass.
func (s *Stream) Close() {
	for _, end := range s.closers {
		end()
	}
}

func (f *File) section() (*io.SectionReader, *Stream, error) {
	file, s := f.spool, &Stream{}
	if file == nil {
		var err error
		if file, err = os.Open(f.path); err != nil {
			return nil, nil, err
		}
		s.closers = append(s.closers, func() { file.Close() })
	}
	return io.NewSectionReader(file, 0, f.Size), s, nil
}

// Bytes starts a pass over the decompressed bytes. It writes the stored ones to meter.
func (f *File) Bytes(ctx context.Context, meter io.Writer) (*Stream, error) {
	section, s, err := f.section()
	if err != nil {
		return nil, err
	}
	switch s.Reader = (&metered{ctx, section, meter}); f.compression {
	case "gzip":
		s.Reader, err = gzip.NewReader(bufio.NewReaderSize(s.Reader, 64<<10))
	case "zstd":
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(s.Reader, zstd.WithDecoderConcurrency(1)); err == nil {
			s.Reader, s.closers = decoder, append(s.closers, decoder.Close)
		}
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	if f.compression != "" {
		s.Reader = &decompressed{s.Reader, f.compression}
	}
	return s, nil
}

// Text is Bytes without a byte-order mark, and in UTF-8 but for what Repair mends.
func (f *File) Text(ctx context.Context, meter io.Writer) (*Stream, error) {
	s, err := f.Bytes(ctx, meter)
	if err == nil {
		s.Reader = f.charset.decode(s.Reader)
	}
	return s, err
}

type metered struct {
	ctx   context.Context
	r     io.Reader
	meter io.Writer
}

func (m *metered) Read(p []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.r.Read(p)
	_, _ = m.meter.Write(p[:n]) // it only counts
	return n, err
}

// decompressed names the cause of a failure, which must not pass for the end of the data.
type decompressed struct {
	r    io.Reader
	name string
}

func (d *decompressed) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	if err != nil && err != io.EOF && !errors.Is(err, context.Canceled) {
		err = fmt.Errorf("the %s data is damaged or cut short: %w", d.name, err)
	}
	return n, err
}

// headSize is how much of a file its layout is guessed from.
const headSize = 256 << 10

func readHead(s *Stream, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return io.ReadAll(io.LimitReader(s, headSize))
}

var foreignFormats = map[string]string{
	"PK\x03\x04": "a spreadsheet or a zip archive; save the sheet as CSV, or unpack it", "\xD0\xCF\x11\xE0": "a spreadsheet; save the sheet as CSV",
	"BZh91AY": "compressed with bzip2; unpack it", "\xFD7zXZ": "compressed with xz; unpack it", "%PDF-": "a PDF document", "SQLite format 3": "an SQLite database",
}

func (f *File) identify(ctx context.Context) error {
	head, err := readHead(f.Bytes(ctx, io.Discard))
	if err != nil {
		return err
	}
	for magic, name := range map[string]string{"\x1F\x8B": "gzip", "\x28\xB5\x2F\xFD": "zstd", "\x50\x2A\x4D\x18": "zstd"} {
		if bytes.HasPrefix(head, []byte(magic)) {
			f.compression = name
		}
	}
	if f.compression != "" {
		if head, err = readHead(f.Bytes(ctx, io.Discard)); err != nil {
			return err
		}
	}
	for magic, what := range foreignFormats {
		if bytes.HasPrefix(head, []byte(magic)) {
			return fmt.Errorf("cannot be imported: it is %s", what)
		}
	}
	if f.Format = cmp.Or(f.options.Format, Format(columnar.Detect(head))); f.Format == Parquet || f.Format == Arrow {
		return f.unpack(ctx)
	}
	if f.charset, err = detectCharset(head, f.options.Encoding); err != nil {
		return err
	}
	if head, err = readHead(f.Text(ctx, io.Discard)); err != nil {
		return err
	}
	f.head, f.isWhole = string(head), len(head) < headSize
	if f.isWhole && strings.TrimSpace(f.head) == "" {
		return errors.New("it is empty")
	}
	f.Format = cmp.Or(f.Format, textFormat(f.head, strings.ToLower(extensions.FindString(f.path))))
	return nil
}

// unpack decompresses a file that is read out of order.
func (f *File) unpack(ctx context.Context) error {
	if f.compression == "" {
		return nil
	}
	s, err := f.Bytes(ctx, io.Discard)
	if err != nil {
		return err
	}
	defer s.Close()
	return f.keep(s)
}

const remarks = "^(?:\\s|(?:#|//|```)[^\\r\\n]*[\\r\\n]|/\\*(?s:.*?)\\*/)*"

var (
	jsonStart   = regexp.MustCompile(remarks + `(?:\[\s*)?\{\s*["}]`)
	scriptStart = regexp.MustCompile(remarks + `(?i:(?:create|drop)\s+(?:space|tag|edge)\s|insert\s+(?:vertex|edge)\s|use\s+\S+\s*;|:sleep\s)`)
)

func textFormat(head, extension string) Format {
	switch {
	case strings.HasPrefix(extension, ".ngql"), scriptStart.MatchString(head):
		return Script
	case strings.HasPrefix(extension, ".json"), strings.HasPrefix(extension, ".ndjson"), jsonStart.MatchString(head):
		return JSONL
	}
	return CSV
}

// Describe says what the file was found to be.
func (f *File) Describe() string {
	parts := []string{map[Format]string{CSV: "CSV", JSONL: "JSON Lines", Script: "NebulaGraph script", Parquet: "Parquet", Arrow: "Arrow"}[f.Format]}
	for _, part := range []string{f.compression, f.charset.describe()} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ", ")
}
