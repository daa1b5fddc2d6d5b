// Package exporter writes a table, or the result of a query, to a file.
package exporter

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// StandardOutput is the path that stands for it.
const StandardOutput = "-"

// Options is the flags of an export. It has either a Table or a Query.
type Options struct {
	Server       client.Server
	Table, Query string
	// Format is an extension, without its dot, to go by instead of the path's.
	Format string
	Stdout io.Writer
	Meter  client.Meter
}

// format is what an extension stands for.
type format struct {
	options     string
	delimiter   byte // of CSV
	hasFooter   bool // of Arrow
	compression string
}

var formats = map[string]format{
	"parquet": {options: "FORMAT parquet"}, "pq": {options: "FORMAT parquet"}, "arrows": {options: "FORMAT arrow"},
	"arrow": {options: "FORMAT arrow", hasFooter: true}, "feather": {options: "FORMAT arrow", hasFooter: true}, "ipc": {options: "FORMAT arrow", hasFooter: true},
	"csv": {options: "FORMAT csv, HEADER", delimiter: ','}, "tsv": {options: `FORMAT csv, HEADER, DELIMITER E'\t'`, delimiter: '\t'},
}

func formatOf(path string) (f format, known bool) {
	path = strings.ToLower(path)
	var compression string
	if extension := filepath.Ext(path); extension == ".gz" || extension == ".zst" {
		compression, path = extension, strings.TrimSuffix(path, extension)
	}
	f, known = formats[strings.TrimPrefix(filepath.Ext(path), ".")]
	f.compression = compression
	return f, known
}

// IsFileName reports whether a path has the extension of a format.
func IsFileName(path string) bool {
	_, known := formatOf(path)
	return known || path == StandardOutput
}

// Run exports to a path, and returns the number of rows. If it fails, the path is as it was.
func Run(ctx context.Context, path string, o *Options) (rows int64, err error) {
	named := path
	if o.Format != "" || path == StandardOutput {
		named = "." + cmp.Or(o.Format, "csv")
	}
	f, known := formatOf(named)
	if !known {
		return 0, fmt.Errorf("cannot tell a format from %q; use the extension, or --format, parquet, arrow, arrows, csv or tsv", named)
	}
	conn, err := o.Server.Connect(ctx)
	if err != nil {
		return 0, err
	}
	defer conn.Close(ctx)
	if err := conn.Run(ctx, "BEGIN READ ONLY; SET LOCAL extra_float_digits = 1"); err != nil {
		return 0, err
	}
	export := func(query string) error {
		o.Meter.Start("Exporting", -1)
		write := func(file io.Writer) (err error) {
			rows, err = f.write(ctx, conn, query, io.MultiWriter(file, o.Meter))
			return err
		}
		if path == StandardOutput {
			return write(o.Stdout)
		}
		return WriteWhole(path, write)
	}
	if o.Table == "" {
		err = export(strings.TrimRight(o.Query, "; \t\r\n"))
		return rows, err
	}
	table, columns, err := findRelation(ctx, conn, o.Table)
	if err == nil && path == StandardOutput { // what is written there cannot be taken back
		err = export("TABLE " + table)
	} else if err == nil {
		err = Losslessly(ctx, conn, columns, func(list string) error { return export("SELECT " + list + " FROM " + table) })
	}
	return rows, err
}

// findRelation takes a name as it is spelled, and else as SQL would read it.
func findRelation(ctx context.Context, conn *client.Conn, name string) (table string, columns []string, err error) {
	for _, spelling := range []string{client.Name(name), name} {
		found, err := conn.Rows(ctx, "SELECT to_regclass("+client.Literal(spelling)+")")
		if err != nil || found[0][0] == "" {
			continue
		}
		described, err := conn.Prepare(ctx, "", "TABLE "+found[0][0], nil)
		if err != nil {
			return "", nil, client.Explain(err)
		}
		for _, field := range described.Fields {
			columns = append(columns, field.Name)
		}
		return found[0][0], columns, nil
	}
	return "", nil, fmt.Errorf("the space has no table or view %q", name)
}

// Losslessly calls export with a select list, within a transaction. If the format cannot hold one
// of a column's values, such as a NaN in a decimal, it calls it again with that column as text.
func Losslessly(ctx context.Context, conn *client.Conn, columns []string, export func(list string) error) error {
	list := make([]string, len(columns))
	for i, name := range columns {
		list[i] = client.Name(name)
	}
	if err := conn.Run(ctx, "SAVEPOINT export"); err != nil {
		return err
	}
	for {
		err := export(strings.Join(list, ", "))
		if err == nil {
			return conn.Run(ctx, "RELEASE export")
		}
		if !client.Is(err, sqlerr.DataException) {
			return err
		}
		at := slices.Index(list, client.Name(client.Sent(err).ColumnName))
		if at < 0 {
			return err
		}
		list[at] += "::text"
		if err := conn.Run(ctx, "ROLLBACK TO export"); err != nil {
			return err
		}
	}
}

func (f format) write(ctx context.Context, conn *client.Conn, query string, file io.Writer) (rows int64, err error) {
	var compressor io.WriteCloser
	switch f.compression {
	case ".gz":
		compressor = gzip.NewWriter(file)
	case ".zst":
		if compressor, err = zstd.NewWriter(file); err != nil {
			return 0, err
		}
	}
	if compressor != nil {
		file = compressor
		defer func() { err = errors.Join(err, compressor.Close()) }()
	}
	out := bufio.NewWriterSize(file, 64<<10)
	copyTo := func(w io.Writer) error {
		tag, err := conn.CopyTo(ctx, w, "COPY (\n"+query+"\n) TO STDOUT ("+f.options+")")
		rows = tag.RowsAffected()
		return client.Explain(err)
	}
	switch {
	case f.delimiter != 0:
		err = copyTo(&paddingQuoter{out, f.delimiter})
	case f.hasFooter:
		err = addFooter(out, copyTo)
	default:
		err = copyTo(out)
	}
	return rows, cmp.Or(err, out.Flush())
}

func addFooter(file io.Writer, copyTo func(io.Writer) error) error {
	stream, writer := io.Pipe()
	rewritten := make(chan error)
	go func() {
		err := columnar.StreamToFile(file, stream)
		stream.CloseWithError(err)
		rewritten <- err
	}()
	err := copyTo(writer)
	writer.CloseWithError(err)
	return cmp.Or(err, <-rewritten)
}

// paddingQuoter takes COPY's CSV a row at a time. It quotes the fields that begin or
// end with a space, which PostgreSQL leaves bare and an import would trim.
type paddingQuoter struct {
	out       *bufio.Writer
	delimiter byte
}

func (q *paddingQuoter) Write(row []byte) (int, error) {
	line, start, isQuoted := q.out.AvailableBuffer(), 0, false
	isPadding := func(b byte) bool { return b == ' ' || b == '\t' }
	for at, b := range row {
		if isQuoted = isQuoted != (b == '"'); isQuoted || b != q.delimiter && b != '\n' {
			continue
		}
		if field := row[start:at]; at > start && (isPadding(field[0]) || isPadding(row[at-1])) {
			line = append(append(append(line, '"'), field...), '"', b)
		} else {
			line = append(line, row[start:at+1]...)
		}
		start = at + 1
	}
	_, err := q.out.Write(line)
	return len(row), err
}
