package arrowfile

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"
)

// view returns the record batch of a file as views of its bytes, which must be
// aligned and have had their checksum verified.
//
// Arrow's reader gives only the schema: it would copy every buffer twice, and
// touching fresh memory is most of the time that a start takes.
func view(file []byte) (arrow.Record, error) {
	reader, err := ipc.NewFileReader(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	if reader.NumRecords() != 1 {
		return nil, fmt.Errorf("it has %d record batches instead of one", reader.NumRecords())
	}
	// The magic and the schema are followed by each dictionary, in the order of the fields, and then the rows.
	const magicSize = 8
	schema, rest := reader.Schema(), messages(file[magicSize:])
	rest.next()
	dictionaries := make([]*array.Data, schema.NumFields())
	for i, field := range schema.Fields() {
		if kind, ok := field.Type.(*arrow.DictionaryType); ok {
			header, body := rest.next()
			dictionaries[i] = newBatch(child(header, dictionaryData), body).column(kind.ValueType)
		}
	}
	header, body := rest.next()
	rows, columns := newBatch(header, body), make([]arrow.Array, schema.NumFields())
	for i, field := range schema.Fields() {
		data := rows.column(field.Type)
		if dictionaries[i] != nil {
			data.SetDictionary(dictionaries[i])
		}
		columns[i] = array.MakeFromData(data)
	}
	return array.NewRecord(schema, columns, header.GetInt64Slot(batchLength, 0)), nil
}

// The slots of the flatbuffers Message, DictionaryBatch and RecordBatch of Arrow's format.
const (
	messageHeader, messageBodyLength      = 8, 10
	dictionaryData                        = 6
	batchLength, batchNodes, batchBuffers = 4, 6, 8
)

func child(t flatbuffers.Table, slot flatbuffers.VOffsetT) flatbuffers.Table {
	return flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(t.Pos + flatbuffers.UOffsetT(t.Offset(slot)))}
}

// messages is a stream in which each is a marker, the size of its metadata, that metadata and a body.
type messages []byte

func (m *messages) next() (header flatbuffers.Table, body []byte) {
	size := int64(binary.LittleEndian.Uint32((*m)[4:]))
	metadata, rest := (*m)[8:][:size], (*m)[8+size:]
	message := flatbuffers.Table{Bytes: metadata, Pos: flatbuffers.GetUOffsetT(metadata)}
	length := message.GetInt64Slot(messageBodyLength, 0)
	*m = rest[length:]
	return child(message, messageHeader), rest[:length]
}

// batch is the columns of a message that have not been taken yet.
type batch struct {
	// Each node is a length and a number of nulls, and each buffer an offset in body and a size.
	nodes, buffers pairs
	body           []byte
}

func newBatch(header flatbuffers.Table, body []byte) *batch {
	list := func(slot flatbuffers.VOffsetT) pairs {
		return header.Bytes[header.Vector(flatbuffers.UOffsetT(header.Offset(slot))):]
	}
	return &batch{list(batchNodes), list(batchBuffers), body}
}

type pairs []byte

func (p *pairs) next() (first, second int) {
	first, second = int(binary.LittleEndian.Uint64(*p)), int(binary.LittleEndian.Uint64((*p)[8:]))
	*p = (*p)[16:]
	return first, second
}

func (b *batch) buffer(size int) *memory.Buffer {
	offset, _ := b.buffers.next() // its own size may include padding
	if size == 0 {
		return memory.NewBufferBytes(nil)
	}
	return memory.NewBufferBytes(b.body[offset:][:size:size])
}

func (b *batch) column(kind arrow.DataType) *array.Data {
	rows, nulls := b.nodes.next()
	buffers := []*memory.Buffer{nil}
	if kind.ID() == arrow.NULL {
		return array.NewData(kind, rows, buffers, nil, rows, 0)
	}
	if nulls > 0 {
		buffers[0] = b.buffer(int(bitutil.BytesForBits(int64(rows))))
	} else {
		b.buffers.next()
	}
	if fixed, ok := kind.(arrow.FixedWidthDataType); ok {
		buffers = append(buffers, b.buffer(rows*fixed.BitWidth()/8))
	} else {
		offsets := b.buffer((rows + 1) * arrow.Int64SizeBytes)
		buffers = append(buffers, offsets, b.buffer(int(arrow.Int64Traits.CastFromBytes(offsets.Bytes())[rows])))
	}
	return array.NewData(kind, rows, buffers, nil, nulls, 0)
}
