package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// columnarRows gives Parquet or Arrow as text, for an import that cannot hand the server the file as it is.
type columnarRows struct {
	*Stream
	ctx   context.Context
	table *Table
	file  *columnar.Reader
	style *types.Style
	batch *vector.Batch
	next  int32
	row   Row
	raw   []byte
}

// meteredAt reports what is read of a file, wherever that is.
type meteredAt struct {
	io.ReaderAt
	meter io.Writer
}

func (m meteredAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := m.ReaderAt.ReadAt(p, offset)
	_, _ = m.meter.Write(p[:n]) // it only counts
	return n, err
}

func (t *Table) openColumnar(ctx context.Context, meter io.Writer) (*columnarRows, error) {
	section, stream, err := t.section()
	if err != nil {
		return nil, err
	}
	file, err := columnar.Open(columnar.Format(t.Format), io.NewSectionReader(meteredAt{section, meter}, 0, t.Size))
	if err != nil {
		stream.Close()
		return nil, errors.New(sqlerr.From(err).Message)
	}
	return &columnarRows{Stream: stream, ctx: ctx, table: t, file: file, style: types.DefaultStyle(), batch: &vector.Batch{}}, nil
}

func (t *Table) readSchema() error {
	t.start = func(ctx context.Context, meter io.Writer) (Rows, error) { return t.openColumnar(ctx, meter) }
	rows, err := t.openColumnar(context.Background(), io.Discard)
	if err != nil {
		return err
	}
	defer rows.Close()
	var header []byte
	for _, c := range rows.file.Declared {
		name := strings.TrimSpace(strings.ReplaceAll(strings.ToValidUTF8(c.Name, "?"), "\x00", ""))
		t.Columns = append(t.Columns, Column{Name: name, Type: c.Type.Describe(c.Mod)})
		header = AppendCSV(append(header, ','), cell.Cell{Text: name, Form: cell.Exact}, ',')
	}
	t.Header = string(header[1:])
	return nil
}

func (r *columnarRows) Next() (_ *Row, err error) {
	if int(r.next) == r.batch.Len {
		if r.batch, err = r.file.Next(); err == io.EOF {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%s, after row %d: %s", r.table.Name, r.row.Line, sqlerr.From(err).Message)
		}
		if r.next = 0; r.ctx.Err() != nil {
			return nil, r.ctx.Err()
		}
	}
	r.row, r.raw = Row{Line: r.row.Line + 1, Cells: r.row.Cells[:0]}, r.raw[:0]
	for i, values := range r.batch.Columns {
		var c cell.Cell
		if v := values.Get(r.next); !v.Null {
			c = cell.Cell{Text: r.file.Columns[i].Type.Text(r.style, v), Form: cell.Exact}
		}
		if types.CheckEncoding(c.Text) != nil {
			r.row.Fault = &Fault{i, c.Text, errors.New("is not valid UTF-8, or has a NUL character")}
		}
		r.row.Cells, r.raw = append(r.row.Cells, c), AppendCSV(append(r.raw, ','), c, ',')
	}
	r.next, r.row.Raw = r.next+1, string(r.raw[1:])
	return &r.row, nil
}
