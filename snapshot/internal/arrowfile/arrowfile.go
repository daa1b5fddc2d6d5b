// Package arrowfile writes runs and lists as Arrow IPC files of one record batch, and reads them back.
// What is read shares the memory of the file's bytes.
package arrowfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

// position answers Arrow's writer, which seeks only to learn where it is.
type position struct {
	io.Writer
	offset int64
}

func (p *position) Write(data []byte) (int, error) {
	n, err := p.Writer.Write(data)
	p.offset += int64(n)
	return n, err
}

func (p *position) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.offset, nil
}

func write(w io.Writer, schema *arrow.Schema, columns []arrow.Array, rows int) error {
	writer, err := ipc.NewFileWriter(&position{Writer: w}, ipc.WithSchema(schema))
	if err != nil {
		return err
	}
	if err := writer.Write(array.NewRecord(schema, columns, int64(rows))); err != nil {
		return err
	}
	return writer.Close()
}

// WriteList writes a file of one column.
func WriteList(w io.Writer, name string, values arrow.Array) error {
	return write(w, arrow.NewSchema([]arrow.Field{{Name: name, Type: values.DataType()}}, nil), []arrow.Array{values}, values.Len())
}

// ReadList is the inverse of WriteList.
func ReadList(file []byte) (arrow.Array, error) {
	batch, err := view(file)
	if err != nil {
		return nil, err
	}
	if batch.NumCols() != 1 {
		return nil, fmt.Errorf("it has %d columns instead of one", batch.NumCols())
	}
	return batch.Column(0), nil
}

// WritePositions writes the positions of a run's deleted rows.
func WritePositions(w io.Writer, positions []uint32) error {
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.Uint32Traits.CastToBytes(positions))}
	return WriteList(w, "deleted", array.MakeFromData(array.NewData(arrow.PrimitiveTypes.Uint32, len(positions), buffers, nil, 0, 0)))
}

// ReadPositions is the inverse of WritePositions, for a run of so many rows.
func ReadPositions(file []byte, rows int) ([]uint32, error) {
	list, err := ReadList(file)
	if err != nil {
		return nil, err
	}
	positions, ok := list.(*array.Uint32)
	if !ok || positions.Len() == 0 || int(positions.Value(positions.Len()-1)) >= rows {
		return nil, errors.New("it does not list rows of its run")
	}
	return positions.Uint32Values(), nil
}
