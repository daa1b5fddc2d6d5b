package importer

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/cell"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/source"
)

// misfit is a value that does not suit its column, which a survey of the whole file may change.
type misfit struct{ error }

var errNoKey = errors.New("is empty, but a vertex needs a VID and an edge needs both ends")

// encode appends a row as a line of CSV, without its end.
func (r *route) encode(dst []byte, row *source.Row, delimiter byte) ([]byte, *source.Fault) {
	for i, b := range r.bindings {
		if i > 0 {
			dst = append(dst, delimiter)
		}
		given := row.Cells[b.place]
		if given.Text == "" && (b.role != property || r.in.QuotesAll && b.Kind != cell.Text) {
			switch {
			case b.role == rankRole:
				dst = append(dst, '0')
			case b.role.isVID() && given.Form != cell.Exact:
				return dst, &source.Fault{Column: b.place, Err: errNoKey}
			case b.role.isVID() || b.Kind == cell.Empty && given.Form != cell.Null:
				dst = append(dst, `""`...)
			}
			continue
		}
		c, err := b.Convert(given)
		if err != nil {
			return dst, &source.Fault{Column: b.place, Value: given.Text, Err: misfit{err}}
		}
		c.Text = b.prefix + c.Text
		dst = source.AppendCSV(dst, c, delimiter)
	}
	return dst, nil
}

func (j *job) newLoader(r *route) *loader {
	l := &loader{conn: j.conn, target: r.target, conflict: r.conflict}
	for _, b := range r.bindings {
		l.columns = append(l.columns, b.column)
	}
	l.addsVerticesFirst = j.addsVertices(r.in) && j.catalog.Options.DanglingEdges == "reject"
	return l
}

// addsVertices reports whether the ends of a file's edges become vertices. An edge list has no other way to give them.
func (j *job) addsVertices(in *input) bool {
	allowsTagless := j.catalog.Options.TagsPerVertex == "any" || j.conn == nil
	return in.kind == client.Edge && (j.AddsVertices || allowsTagless && (in.IsEdgeList || in.IsHeaderless && !j.hasTags()))
}

func (j *job) hasTags() bool {
	return slices.ContainsFunc(j.catalog.Tables, func(t *client.Table) bool { return t.Kind == client.Tag }) ||
		slices.ContainsFunc(j.inputs, func(in *input) bool { return in.kind == client.Tag })
}

func (j *job) loadInput(ctx context.Context, in *input, routes []*route) (err error) {
	switch {
	case j.isChunked || in.label != nil:
		err = j.loadChunks(ctx, in, routes)
	case routes[0].takesFileAsItIs():
		err = j.loadFile(ctx, routes[0])
	default:
		err = j.loadStream(ctx, routes[0])
	}
	for _, r := range routes {
		if l := j.newLoader(r); err == nil && j.addsVertices(in) && !l.addsVerticesFirst {
			r.target.addedVertices, err = l.addVertices(ctx, r.target.SQL(), r.target.addedVertices)
		}
	}
	return err
}

// isOneToOne reports whether every column of the file is copied, in order and unchanged.
func (r *route) isOneToOne() bool {
	for i, b := range r.bindings {
		if b.place != i || b.prefix != "" {
			return false
		}
	}
	return len(r.bindings) == len(r.in.Columns)
}

// takesFileAsItIs reports whether the server would read a Parquet or Arrow file as encode does.
func (r *route) takesFileAsItIs() bool {
	if r.in.Format != source.Parquet && r.in.Format != source.Arrow || !r.isOneToOne() {
		return false
	}
	for _, b := range r.bindings {
		// The server would match a name that has moved, and reads text in its own style.
		namesake := r.in.find(b.column.Name)
		if namesake != nil && namesake != b.field || cell.KindOf(r.in.Columns[b.place].Type) == cell.Text && b.Kind != cell.Text && b.column.Type != b.declared {
			return false
		}
	}
	return true
}

func (j *job) loadFile(ctx context.Context, r *route) error {
	file, err := r.in.Bytes(ctx, j.Meter)
	if err != nil {
		return err
	}
	defer file.Close()
	return j.newLoader(r).copy(ctx, "FORMAT "+string(r.in.Format), func(out *bufio.Writer) error {
		_, err := io.Copy(out, file)
		return err
	})
}

// loadStream sends a file in one COPY.
func (j *job) loadStream(ctx context.Context, r *route) error {
	rows, err := r.in.Rows(ctx, j.Meter)
	if err != nil {
		return err
	}
	defer rows.Close()
	var verbatim *source.Verbatim
	if r.isOneToOne() {
		columns := make([]source.VerbatimColumn, len(r.bindings))
		for i, b := range r.bindings {
			columns[i] = source.VerbatimColumn{Converter: &b.Converter, IsRequired: b.role != property}
		}
		verbatim = source.NewVerbatim(rows, columns)
	}
	delimiter, lineEnd := byte(','), "\n"
	if verbatim != nil {
		delimiter, lineEnd = verbatim.Delimiter, verbatim.LineEnd
	}
	return j.newLoader(r).copy(ctx, "FORMAT csv, DELIMITER "+client.Literal(string(delimiter)), func(out *bufio.Writer) error {
		for {
			if verbatim != nil {
				_, _ = out.WriteString(verbatim.Take()) // the next Write fails too
			}
			row, err := rows.Next()
			if err == io.EOF {
				return nil
			} else if err != nil {
				return err
			}
			line, fault := out.AvailableBuffer(), row.Fault
			if fault == nil {
				line, fault = r.encode(line, row, delimiter)
			}
			if fault != nil {
				return r.in.Explain(row.Line, fault)
			}
			if _, err := out.Write(append(line, lineEnd...)); err != nil {
				return err
			}
		}
	})
}

// loadChunks sends a file's rows to any number of tables, and finds those that the server refuses.
func (j *job) loadChunks(ctx context.Context, in *input, routes []*route) error {
	chunks, byName := &chunkSet{}, map[string]int{}
	for i, r := range routes {
		byName[r.usage.name] = i
		chunks.add(j.newLoader(r), func(line int64, raw string, err error) error {
			return j.rejects.add(in.Header, raw, r.explain(line, err))
		})
	}
	var names []string
	lines := make([][]byte, len(routes))
	err := in.eachRow(ctx, j.Meter, func(row *source.Row) error {
		names = in.tableNames(row, names[:0], j.Name)
		for _, name := range names {
			if i, isKnown := byName[name]; row.Fault == nil && !isKnown {
				return fmt.Errorf("%s changed while it was read", in.Name)
			} else if row.Fault == nil {
				lines[i], row.Fault = routes[i].encode(lines[i][:0], row, ',')
			}
		}
		if row.Fault != nil {
			// A fault in an earlier row is reported first.
			if j.Rejects == nil {
				return cmp.Or(chunks.flush(ctx), in.Explain(row.Line, row.Fault))
			}
			return j.rejects.add(in.Header, row.Raw, in.Explain(row.Line, row.Fault))
		}
		for _, name := range names {
			if err := chunks.put(ctx, chunks.chunks[byName[name]], lines[byName[name]], row.Line, row.Raw); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return chunks.flush(ctx)
}

// explain places the server's error for one row in the file.
func (r *route) explain(line int64, err error) error {
	located := &source.LineError{File: r.in.File, Line: line, Err: withAdvice(err, r.target.Kind)}
	for _, b := range r.bindings {
		if isAbout(err, b.column) {
			located.Column = r.in.Columns[b.place].Name
		}
	}
	return located
}
