// Package columnar reads and writes Parquet and Arrow IPC as batches of SQL values.
//
// A file's types become the nearest SQL ones. A list of scalars is an array, and
// anything more deeply nested is jsonb. In the other direction, a type that the
// format lacks is written as its text, and the file's metadata names the SQL type,
// so that reading gives it back.
//
// Files are not trusted. The Arrow library allocates what a file's lengths ask for,
// and running out of memory cannot be recovered from, so lengths are checked first.
package columnar

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// Format is a file format, by the name that COPY gives it.
type Format string

// The formats.
const (
	Parquet Format = "parquet"
	Arrow   Format = "arrow"
)

const (
	parquetMagic, arrowMagic, streamMagic = "PAR1", "ARROW1\x00\x00", "\xFF\xFF\xFF\xFF"
	// maxNesting bounds the depth of a file's types.
	maxNesting = 64
	// maxBuffer bounds one page or buffer, once it is decompressed.
	maxBuffer = 1 << 30
)

// Detect tells a file's format from its first eight bytes, or returns "".
func Detect(head []byte) Format {
	switch {
	case bytes.HasPrefix(head, []byte(parquetMagic)):
		return Parquet
	case bytes.HasPrefix(head, []byte(arrowMagic)), bytes.HasPrefix(head, []byte(streamMagic)):
		return Arrow
	}
	return ""
}

// Column is a column of a file or of a table.
type Column struct {
	Name string
	Type *types.Type
	Mod  int32
}

// decoder is a format's part of reading.
type decoder interface {
	// advance moves to the next rows, at most a batch of them. It returns 0 after the last.
	advance() (rows int)
	// value gives one of those rows' value in a column. Each is asked for once, in order.
	value(column int, row int32) types.Value
}

// Reader reads a file's rows. It is not safe for concurrent use.
type Reader struct {
	// Columns has the types of the batches.
	Columns []Column
	// Declared is Columns with the SQL types that a file of ours records.
	Declared []Column
	// Rows is how many there are, or -1 if the file does not say.
	Rows int64

	format  Format
	decoder decoder
	batch   *vector.Batch
}

// Open reads the schema of a file.
func Open(format Format, file *io.SectionReader) (_ *Reader, err error) {
	defer recoverFault(format, &err)
	head := make([]byte, len(arrowMagic))
	n, _ := file.ReadAt(head, 0) // a file that cannot be read has no format
	if Detect(head[:n]) != format {
		return nil, sqlerr.New(sqlerr.BadCopyFileFormat, "data is not in the %s format", format)
	}
	r := &Reader{format: format, Rows: -1, batch: &vector.Batch{}}
	var recorded string
	if format == Parquet {
		recorded = r.openParquet(file)
	} else {
		recorded = r.openArrow(file, string(head) == arrowMagic)
	}
	if len(r.Columns) == 0 {
		panic("it has no columns")
	}
	for _, c := range r.Columns {
		r.batch.Columns = append(r.batch.Columns, vector.New(c.Type))
	}
	r.Declared = declare(r.Columns, recorded)
	return r, nil
}

// Next returns the next rows, in a batch that is lent until the next call, or io.EOF.
// Its text is as the file has it, and need not be valid UTF-8.
func (r *Reader) Next() (_ *vector.Batch, err error) {
	defer recoverFault(r.format, &err)
	rows := r.decoder.advance()
	if rows == 0 {
		return nil, io.EOF
	}
	made := 0 // a few bytes of a file can stand for one long value in every row
	for i, out := range r.batch.Columns {
		out.Reset(rows)
		for row := range int32(rows) {
			v := r.decoder.value(i, row)
			check(limits.AdmitGrowth(made, made+len(v.Str)))
			made += len(v.Str)
			out.Set(row, v)
		}
	}
	r.batch.SetLen(rows)
	return r.batch, nil
}

// recoverFault reports a panic as a fault of the file. That is how the library
// meets bad input, so the decoders that call it do the same.
func recoverFault(format Format, err *error) {
	switch cause := recover().(type) {
	case nil:
	case *sqlerr.Error:
		*err = cause
	default:
		*err = sqlerr.New(sqlerr.BadCopyFileFormat, "invalid %s data: %s", format, bytes.ToValidUTF8(fmt.Append(nil, cause), []byte("?")))
	}
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// readAt returns a part of a file, which must lie within it.
func readAt(file *io.SectionReader, offset, size int64) []byte {
	if offset < 0 || size < 0 || size > file.Size()-offset || size > maxBuffer {
		panic("it is cut short")
	}
	check(limits.Admit(size))
	data := make([]byte, size)
	must(io.ReadFull(io.NewSectionReader(file, offset, size), data))
	return data
}

// typesKey names the metadata that records SQL types.
const typesKey = "edgewire.types"

type recordedType struct {
	Column string `json:"column"`
	Type   string `json:"type"`
	Mod    int32  `json:"mod"`
}

func record(columns []Column) string {
	recorded := make([]recordedType, len(columns))
	for i, c := range columns {
		recorded[i] = recordedType{c.Name, c.Type.Name, c.Mod}
	}
	return string(must(json.Marshal(recorded)))
}

// declare believes the metadata only where it agrees with the schema, since other programs carry it along as they change a file.
func declare(columns []Column, metadata string) []Column {
	var recorded []recordedType
	_ = json.Unmarshal([]byte(metadata), &recorded) // without it, the file's own types stand
	declared := append([]Column(nil), columns...)
	for i, r := range recorded[:min(len(recorded), len(columns))] {
		t, have := types.ByName(r.Type), columns[i]
		if t == nil || r.Column != have.Name || t.Parse == nil || t.Category == types.PseudoCategory || t == types.Unknown {
			continue
		}
		isText := have.Type == types.Text || have.Type == types.Text.Array && t.Elem != nil
		isJSON := have.Type == types.JSON && t == types.JSONB || have.Type == types.JSON.Array && t == types.JSONB.Array
		if isText || isJSON || have.Type == t && have.Mod == types.NoMod {
			declared[i] = Column{have.Name, t, r.Mod}
		}
	}
	return declared
}
