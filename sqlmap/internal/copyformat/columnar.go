package copyformat

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/columnar"
)

// Source gives the rows of a COPY FROM, as [Reader] describes.
type Source interface {
	Next() (*vector.Batch, error)
	Where(row int64) string
	Close()
}

// Sink takes the rows of a COPY TO, as [Writer] describes.
type Sink interface {
	Write(*vector.Batch) error
	Close() error
}

// NewSource returns the reader for the format.
func (f *Format) NewSource(r io.Reader, table string, style *types.Style) Source {
	if f.columnar == "" {
		return f.NewReader(r, table, style)
	}
	return &columnarSource{format: f, stream: r, table: table, style: style}
}

// NewSink returns the writer for the format. It sends nothing before its first call. Messages of Parquet and Arrow are pieces of one stream of bytes.
func (f *Format) NewSink(send func(message []byte) error, style *types.Style) (Sink, error) {
	if f.columnar == "" {
		return f.NewWriter(send, style), nil
	}
	columns := make([]columnar.Column, len(f.columns))
	for i, c := range f.columns {
		columns[i] = columnar.Column(c.Column)
	}
	return columnar.NewWriter(f.columnar, sender(send), columns, style)
}

type sender func(message []byte) error

func (send sender) Write(data []byte) (int, error) {
	for message := range slices.Chunk(data, blockBytes) {
		if err := send(message); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// columnarSource reads Parquet or Arrow. A file's schema is at its end, so the stream first goes to a temporary file.
type columnarSource struct {
	format *Format
	stream io.Reader
	table  string
	style  *types.Style

	spool       *os.File
	file        *columnar.Reader
	places      []int // of each copied column in the file
	conversions []columnar.Conversion
	converted   []*vector.Vector
	batch       vector.Batch
	rows        int64
}

func (s *columnarSource) Where(row int64) string {
	return fmt.Sprintf("COPY %s, row %d", s.table, row+1)
}

func (s *columnarSource) Close() {
	if s.spool != nil {
		s.spool.Close()
	}
}

func (s *columnarSource) open() (err error) {
	if s.spool, err = os.CreateTemp("", "edgewire-copy-"); err != nil {
		return errSpool(err)
	}
	os.Remove(s.spool.Name())
	size, err := io.Copy(s.spool, s.stream)
	if err != nil {
		return errSpool(err)
	}
	if s.file, err = columnar.Open(s.format.columnar, io.NewSectionReader(s.spool, 0, size)); err != nil {
		return err
	}
	if s.places, err = matchColumns(s.format.columns, s.file.Columns); err != nil {
		return err
	}
	for i, c := range s.format.columns {
		s.conversions = append(s.conversions, columnar.Convert(s.file.Columns[s.places[i]], columnar.Column(c.Column), s.style))
		s.converted = append(s.converted, vector.New(c.Type))
	}
	return nil
}

func errSpool(err error) error {
	if cause := new(os.PathError); errors.As(err, &cause) {
		return sqlerr.New(sqlerr.IOError, "could not keep COPY data in a temporary file: %v", cause.Err)
	}
	return err
}

// matchColumns pairs columns by name if all have a namesake, and else by position, unless that would part two namesakes.
func matchColumns(copied []column, stored []columnar.Column) ([]int, error) {
	const hint = "List the table's columns in the order of the data."
	if len(copied) != len(stored) {
		return nil, errFormat("data has %d columns, but %d are copied", len(stored), len(copied)).WithHint(hint)
	}
	places := make([]int, len(copied))
	for i, c := range copied {
		if places[i] = i; stored[i].Name != c.Name {
			places[i] = slices.IndexFunc(stored, func(s columnar.Column) bool { return s.Name == c.Name })
		}
		if places[i] < 0 {
			places[i] = slices.IndexFunc(stored, func(s columnar.Column) bool { return strings.EqualFold(s.Name, c.Name) })
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(places))); len(distinct) == len(places) && distinct[0] == 0 {
		return places, nil
	}
	for i, place := range places {
		if place >= 0 && place != i {
			return nil, errFormat(`column "%s" is number %d in the data, but is copied as number %d`, copied[i].Name, place+1, i+1).WithHint(hint)
		}
		places[i] = i
	}
	return places, nil
}

func (s *columnarSource) Next() (_ *vector.Batch, err error) {
	if s.places == nil {
		if err := s.open(); err != nil {
			return nil, err
		}
	}
	stored, err := s.file.Next()
	if err != nil {
		return nil, err
	}
	s.batch.Columns = s.batch.Columns[:0]
	for i, convert := range s.conversions {
		values := stored.Columns[s.places[i]]
		if convert != nil {
			if err := s.convert(i, values); err != nil {
				return nil, err
			}
			values = s.converted[i]
		}
		s.batch.Columns = append(s.batch.Columns, values)
	}
	s.batch.SetLen(stored.Len)
	s.rows += int64(stored.Len)
	return &s.batch, nil
}

func (s *columnarSource) convert(column int, values *vector.Vector) (err error) {
	out, made := s.converted[column], 0
	out.Reset(values.Len())
	for row := range int32(values.Len()) {
		v := values.Get(row)
		if !v.Null {
			if v, err = s.conversions[column](v); err != nil {
				return within(err, "%s, column %s", s.Where(s.rows+int64(row)), s.format.columns[column].Name)
			}
		}
		if err := limits.AdmitGrowth(made, made+len(v.Str)); err != nil {
			return err
		}
		made += len(v.Str)
		out.Set(row, v)
	}
	return nil
}
