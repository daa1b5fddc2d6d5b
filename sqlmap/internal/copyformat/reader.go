package copyformat

import (
	"errors"
	"io"
	"slices"
	"sort"
	"sync"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

const (
	// blockBytes ends a block of large rows before it has a full batch of them.
	blockBytes = 1 << 20
	// Reading ahead stops at either of these.
	maxBlocksAhead, maxBytesAhead = 16, 8 << 20
)

// cutter finds the records of a stream.
type cutter interface {
	// cut stores the next record, or returns io.EOF at the end of the data.
	cut(*record) error
	// lineNumber says which line cut read last.
	lineNumber() int64
}

// block is the unit of parallel work. Its records become one batch.
type block struct {
	*converter
	records []record
	bytes   int
	end     int // the offset in the stream that follows it
	done    sync.WaitGroup
	err     error // what is wrong with the record after the batch's last row
}

// lineShift says that from a row on, its line is its number plus shift.
type lineShift struct{ row, shift int64 }

// Reader reads the data of a COPY FROM. It is not safe for concurrent use.
type Reader struct {
	format *Format
	table  string
	style  *types.Style
	in     input
	cutter cutter // nil until the header is read
	// rowBytes is the memory that a row takes however short its record is.
	rowBytes int

	ahead      []*block // cut, and not yet handed out
	bytesAhead int
	lent       *block
	spare      []*block
	err        error // what follows the blocks ahead

	rowsCut, rowsLent int64
	shifts            []lineShift
}

var errClosed = errors.New("read from a closed COPY reader")

// NewReader returns a Reader of r, which only Next reads. The table is named in errors.
func (f *Format) NewReader(r io.Reader, table string, style *types.Style) *Reader {
	rowBytes := 8 * len(f.columns)
	for _, c := range f.columns {
		if c.Type == types.Bpchar && c.Mod != types.NoMod {
			rowBytes += types.ModLength(c.Mod)
		}
	}
	holdsViews := slices.ContainsFunc(f.columns, func(c column) bool { return c.Type.Rep == types.StrRep })
	return &Reader{
		format: f, table: table, style: style, rowBytes: rowBytes,
		in:     input{source: r, format: f, limit: maxRecord, reuses: !holdsViews},
		shifts: []lineShift{{0, 1}},
	}
}

// Next returns the next rows, in a batch that is lent until the next call. The
// rows before a bad line come first, and then its error. At the end of the data
// Next drains the stream and returns io.EOF. An error of the stream gains at most a context.
func (r *Reader) Next() (*vector.Batch, error) {
	if r.lent != nil {
		r.spare, r.lent = append(r.spare, r.lent), nil
	}
	r.readAhead()
	if len(r.ahead) > 0 {
		b := r.ahead[0]
		r.ahead, r.bytesAhead = slices.Delete(r.ahead, 0, 1), r.bytesAhead-b.bytes
		b.done.Wait()
		r.in.freed = b.end
		r.rowsLent += int64(b.batch.Len)
		if b.err != nil {
			r.stop(r.explain(b.err, r.rowsLent == 0 && r.format.header == noHeader))
		}
		if b.batch.Len > 0 {
			r.lent = b
			return b.batch, nil
		}
	}
	if r.err == io.EOF {
		r.err = r.explain(r.in.drain(), false)
	}
	return nil, r.err
}

// Where returns the context for an error in a row that Next has returned, counting from 0.
func (r *Reader) Where(row int64) string {
	after := sort.Search(len(r.shifts), func(i int) bool { return r.shifts[i].row > row })
	return lineContext(r.table, row+r.shifts[max(after, 1)-1].shift)
}

// Close waits for the Reader's goroutines, and reads no more. Where still works.
func (r *Reader) Close() { r.stop(errClosed) }

func (r *Reader) stop(err error) {
	for _, b := range r.ahead {
		b.done.Wait()
	}
	r.ahead, r.spare, r.err = nil, nil, err
}

func (r *Reader) readAhead() {
	if r.cutter == nil && r.err == nil {
		r.err = r.explain(r.readHeader(), true)
	}
	blocks := min(4*bulk.Cores(), maxBlocksAhead)
	for r.err == nil && len(r.ahead) < blocks && r.bytesAhead < maxBytesAhead {
		b := r.newBlock()
		err := r.fill(b)
		b.end = r.in.offset
		r.err = r.explain(err, r.rowsCut == 0 && r.format.header == noHeader)
		r.ahead, r.bytesAhead = append(r.ahead, b), r.bytesAhead+b.bytes
		if r.err != nil {
			// Nothing is left to cut. So an input of one block starts no goroutine.
			b.err = b.convert(b.records)
		} else {
			b.done.Go(func() { b.err = b.convert(b.records) })
		}
	}
}

func (r *Reader) readHeader() error {
	if r.format.IsBinary() {
		rows := &rowCutter{in: &r.in}
		r.cutter = rows
		return rows.readHeader()
	}
	r.cutter = newLineCutter(&r.in)
	if r.format.header == noHeader {
		return nil
	}
	header := record{line: 1}
	err := r.cutter.cut(&header)
	if r.format.header == matchingHeader && (err == nil || err == io.EOF) {
		return newConverter(r.format, r.table, r.style).matchHeader(&header)
	}
	return err
}

func (r *Reader) newBlock() *block {
	last := len(r.spare) - 1
	if last < 0 {
		return &block{converter: newConverter(r.format, r.table, r.style)}
	}
	b := r.spare[last]
	r.spare, b.records, b.bytes = r.spare[:last], b.records[:0], 0
	return b
}

// fill cuts records until b is full or there are no more.
func (r *Reader) fill(b *block) error {
	shift := r.shifts[len(r.shifts)-1].shift
	for n := 0; n < vector.MaxBatch && b.bytes < blockBytes; n++ {
		b.records = slices.Grow(b.records, 1)[:n+1]
		next := &b.records[n]
		if err := r.cutter.cut(next); err != nil {
			b.records = b.records[:n]
			return err
		}
		if next.line != r.rowsCut+shift {
			shift = next.line - r.rowsCut
			r.shifts = append(r.shifts, lineShift{r.rowsCut, shift})
		}
		r.rowsCut++
		b.bytes += len(next.data) + r.rowBytes
	}
	return nil
}

// explain gives an error the form that Next returns.
func (r *Reader) explain(err error, inFirstRecord bool) error {
	if err == nil || err == io.EOF {
		return err
	}
	if passed := (sourceError{}); errors.As(err, &passed) {
		if err = passed.error; !errors.As(err, new(*sqlerr.Error)) {
			return err
		}
	}
	fault := sqlerr.From(err)
	if line := r.cutter.lineNumber(); fault.Where == "" && line > 0 {
		fault.Where = lineContext(r.table, line)
	}
	if inFirstRecord && !r.format.IsBinary() {
		hintAtEncoding(fault, string(r.in.head))
	}
	return fault
}
