package columnar

import (
	"encoding/binary"
	"io"

	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/edgewire-db/edgewire/engine/limits"
)

// boundedAllocator refuses a buffer that no sound file asks for.
type boundedAllocator struct{ memory.Allocator }

func (a boundedAllocator) Allocate(size int) []byte { return a.Reallocate(size, nil) }

func (a boundedAllocator) Reallocate(size int, b []byte) []byte {
	if size > maxBuffer {
		panic("a buffer is larger than 1 GB")
	}
	check(limits.Admit(int64(size)))
	return a.Allocator.Reallocate(size, b)
}

// table is a FlatBuffers table. The slots below are those of Arrow's Message.fbs, Schema.fbs and File.fbs.
type table struct{ flatbuffers.Table }

const (
	messageKindSlot, messageHeaderSlot, messageBodySlot   = 1, 2, 3
	schemaFieldsSlot, schemaMetadataSlot                  = 1, 2
	fieldTypeKindSlot, fieldTypeSlot                      = 2, 3
	fieldChildrenSlot, fieldMetadataSlot                  = 5, 6
	batchBuffersSlot, batchVariadicSlot, dictionaryOfSlot = 2, 4, 1
	footerSchemaSlot, footerDictionarySlot, footerBatches = 1, 2, 3

	unionKind = 14
)

func rootTable(data []byte) table {
	return table{flatbuffers.Table{Bytes: data, Pos: flatbuffers.GetUOffsetT(data)}}
}

func slotOffset(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (t table) at(position flatbuffers.UOffsetT) table {
	return table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(position)}}
}

func (t table) child(slot int) table {
	return t.at(t.Pos + flatbuffers.UOffsetT(t.Offset(slotOffset(slot))))
}

// vector returns the position of each element of a vector, which must lie within the buffer.
func (t table) vector(slot, width int) (positions []flatbuffers.UOffsetT) {
	offset := flatbuffers.UOffsetT(t.Offset(slotOffset(slot)))
	if offset == 0 {
		return nil
	}
	start, length := t.Vector(offset), t.VectorLen(offset)
	if int(start)+length*width > len(t.Bytes) {
		panic("its metadata is cut short")
	}
	for i := range length {
		positions = append(positions, start+flatbuffers.UOffsetT(i*width))
	}
	return positions
}

// checkSchema counts what the library would build, since tables can share their parts or contain themselves.
func checkSchema(schema table) {
	budget := len(schema.Bytes)
	var checkFields func(parent table, fieldsSlot, metadataSlot, depth int)
	checkFields = func(parent table, fieldsSlot, metadataSlot, depth int) {
		if budget -= 1 + len(parent.vector(metadataSlot, 4)); budget < 0 || depth > maxNesting {
			panic("its schema is malformed")
		}
		for _, position := range parent.vector(fieldsSlot, 4) {
			field := parent.at(position)
			if field.GetByteSlot(slotOffset(fieldTypeKindSlot), 0) == unionKind {
				field.child(fieldTypeSlot).vector(1, 4)
			}
			checkFields(field, fieldChildrenSlot, fieldMetadataSlot, depth+1)
		}
	}
	checkFields(schema, schemaFieldsSlot, schemaMetadataSlot, 0)
}

func checkBatch(batch table) {
	buffers := len(batch.vector(batchBuffersSlot, 16))
	for _, position := range batch.vector(batchVariadicSlot, 8) {
		if batch.GetUint64(position) > uint64(buffers) {
			panic("a column has more buffers than its batch")
		}
	}
}

// checkMessage verifies the message at an offset, and returns where the next one begins, or 0 at the end of the stream.
func checkMessage(file *io.SectionReader, offset int64) (next int64) {
	if offset == file.Size() {
		return 0
	}
	prefix := readAt(file, offset, 8)
	if string(prefix[:4]) != streamMagic {
		panic("a message has no marker")
	}
	size := int64(binary.LittleEndian.Uint32(prefix[4:]))
	if size == 0 {
		return 0
	}
	message := rootTable(readAt(file, offset+8, size))
	switch header := message.child(messageHeaderSlot); ipc.MessageType(message.GetByteSlot(slotOffset(messageKindSlot), 0)) {
	case ipc.MessageSchema:
		checkSchema(header)
	case ipc.MessageDictionaryBatch:
		checkBatch(header.child(dictionaryOfSlot))
	case ipc.MessageRecordBatch:
		checkBatch(header)
	default:
		panic("a message is of an unknown kind")
	}
	body := message.GetInt64Slot(slotOffset(messageBodySlot), 0)
	if body < 0 || body > file.Size()-offset-8-size {
		panic("it is cut short")
	}
	return offset + 8 + size + body
}

func checkArrowStream(file *io.SectionReader) {
	for offset := checkMessage(file, 0); offset > 0; {
		offset = checkMessage(file, offset)
	}
}

func checkArrowFile(file *io.SectionReader) {
	const tailSize = 10
	tail := readAt(file, file.Size()-tailSize, tailSize)
	if string(tail[4:]) != arrowMagic[:6] {
		panic("it is cut short")
	}
	size := int64(binary.LittleEndian.Uint32(tail))
	footer := rootTable(readAt(file, file.Size()-tailSize-size, size))
	checkSchema(footer.child(footerSchemaSlot))
	for _, slot := range []int{footerDictionarySlot, footerBatches} {
		for _, block := range footer.vector(slot, 24) {
			offset, metadata, body := footer.GetInt64(block), footer.GetUint32(block+8), footer.GetUint64(block+16)
			if checkMessage(file, offset) == 0 || body > uint64(file.Size()) || int64(metadata) > file.Size() {
				panic("it is cut short")
			}
		}
	}
}
