package columnar

import (
	"bufio"
	"io"
	"math"
	"math/big"

	"github.com/apache/arrow/go/v15/arrow/decimal128"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// A row group or a record batch ends at either of these.
const groupRows, groupBytes = 60 * vector.MaxBatch, 16 << 20

// encoder is a format's part of writing. It panics on an error.
type encoder interface {
	add(column int, values *vector.Vector, rows []int32)
	endGroup(rows int)
	close()
}

// Writer writes a Parquet file or an Arrow IPC stream. It is not safe for concurrent use.
type Writer struct {
	out     *bufio.Writer
	encoder encoder
	rows    int
	bytes   int64
}

// NewWriter returns a Writer of those columns.
func NewWriter(format Format, w io.Writer, columns []Column, style *types.Style) (_ *Writer, err error) {
	defer recoverWrite(&err)
	exact := *exactStyle
	exact.Names = style.Names
	fields, out := make([]*field, len(columns)), bufio.NewWriterSize(w, 64<<10)
	for i, c := range columns {
		fields[i] = &field{Column: c, scalar: c.Type, format: format, style: &exact}
		if c.Type.Elem != nil {
			fields[i].scalar = c.Type.Elem
		}
	}
	if format == Parquet {
		return &Writer{out: out, encoder: newParquetEncoder(out, fields, record(columns))}, nil
	}
	return &Writer{out: out, encoder: newArrowEncoder(out, fields, record(columns))}, nil
}

// Write adds the selected rows of b. For a value that the format cannot hold,
// the error has the code DataException and names the Column.
func (w *Writer) Write(b *vector.Batch) (err error) {
	defer recoverWrite(&err)
	w.write(b.Columns, b.Sel)
	return nil
}

func (w *Writer) write(columns []*vector.Vector, rows []int32) {
	var bytes int64
	for _, values := range columns {
		bytes += values.Size(rows)
	}
	if half := len(rows) / 2; bytes > groupBytes && half > 0 {
		w.write(columns, rows[:half])
		w.write(columns, rows[half:])
		return
	}
	check(limits.Admit(bytes))
	for i, values := range columns {
		w.encoder.add(i, values, rows)
	}
	if w.rows, w.bytes = w.rows+len(rows), w.bytes+bytes; w.rows >= groupRows || w.bytes >= groupBytes {
		w.encoder.endGroup(w.rows)
		w.rows, w.bytes = 0, 0
	}
}

// Close completes the data. Call it once, and only if every row was written.
func (w *Writer) Close() (err error) {
	defer recoverWrite(&err)
	if w.rows > 0 {
		w.encoder.endGroup(w.rows)
	}
	w.encoder.close()
	return w.out.Flush()
}

func recoverWrite(err *error) {
	switch cause := recover().(type) {
	case nil:
	case error:
		*err = cause
	default:
		*err = sqlerr.New(sqlerr.IOError, "could not write the data: %v", cause)
	}
}

// field is a column being written. Its methods give a scalar as both formats store it.
type field struct {
	Column
	scalar *types.Type // the column's type, or that of its elements
	format Format
	style  *types.Style
}

func (f *field) refuse(t *types.Type, v types.Value) {
	err := sqlerr.New(sqlerr.DataException, `%s cannot hold the value "%.100s" of column "%s"`, f.format, t.Text(f.style, v), f.Name).
		WithHint("Cast the column to text.")
	err.Column = f.Name
	panic(err)
}

// items views an array, which must be a list.
func (f *field) items(v types.Value) types.Array {
	array := f.Type.ReadArray(v.Str)
	if array.Rank > 1 || array.Rank == 1 && array.Dims[0].Lower != 1 {
		f.refuse(f.Type, v)
	}
	return array
}

func (f *field) days(v types.Value) int32 {
	if calendar.InfiniteDate(v.Int) {
		return int32(max(v.Int, -math.MaxInt32))
	}
	return int32(v.Int - epochDays)
}

func (f *field) instant(v types.Value) int64 {
	if calendar.InfiniteTimestamp(v.Int) {
		return max(v.Int, -math.MaxInt64)
	}
	if v.Int >= math.MaxInt64+epochMicros {
		f.refuse(f.scalar, v)
	}
	return v.Int - epochMicros
}

// decimal reports whether the column is a numeric that fits the formats' decimal type.
func (f *field) decimal() (precision, scale int32, fits bool) {
	if f.scalar != types.Numeric || f.Mod == types.NoMod {
		return 0, 0, false
	}
	p, s := types.NumericPrecision(f.Mod)
	return int32(p), int32(s), p <= decimal128.MaxPrecision && s >= 0 && s <= p
}

func (f *field) coefficient(v types.Value, scale int32) decimal128.Num {
	d := decimal.Unpack(v.Str)
	if !d.IsFinite() {
		f.refuse(f.scalar, v)
	}
	d = d.Shift(int(scale)).Trunc(0)
	if n, fits := d.Int(); fits {
		return decimal128.FromI64(n)
	}
	n, _ := new(big.Int).SetString(d.String(), 10)
	return decimal128.FromBigInt(n)
}

// text gives the bytes of a string, and the text form of any other value.
func (f *field) text(v types.Value) string {
	if t := f.scalar; t.Category == types.StringCategory || t == types.Bytea || t == types.UUID || f.isJSON() {
		return v.Str
	}
	return f.scalar.Text(f.style, v)
}

func (f *field) isJSON() bool { return f.scalar == types.JSON || f.scalar == types.JSONB }
