package record

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Encode returns the encoding of a change.
func Encode(change *engine.Change) []byte { return slices.Concat(Pieces(0, change)...) }

// Pieces is Encode for a change that may be large, whose columns it shares. The
// first piece is its own, and starts with room bytes that it leaves for the caller.
func Pieces(room int, change *engine.Change) engine.Record {
	const usualBytes = 256
	var e encoder
	dst := appendList(make([]byte, room, room+usualBytes), change.Catalog, appendCatalogChange)
	dst = appendList(dst, change.Tables, e.appendTable)
	return append(e.done, appendList(dst, change.Marks, appendMark))
}

// encoder has the pieces before the one that its methods append to.
type encoder struct{ done engine.Record }

// appendBuffer is appendBytes, but makes a large buffer a piece and starts another.
func (e *encoder) appendBuffer(dst, buffer []byte) []byte {
	const sharedBytes = 64 << 10
	if len(buffer) < sharedBytes {
		return appendBytes(dst, buffer)
	}
	e.done = append(e.done, appendCount(dst, len(buffer)), buffer)
	return nil
}

// Decoder decodes the catalog and then the changes of one space. The zero value is ready.
type Decoder struct {
	// enums holds each enumerated type by its encoding, since types are compared by pointer.
	enums map[string]*types.Type
}

// Decode is the inverse of Encode.
func (d *Decoder) Decode(data []byte) (*engine.Change, error) {
	in := &input{data: data}
	change := &engine.Change{Catalog: readList(in, d.catalogChange), Tables: readList(in, readTable), Marks: readList(in, readMark)}
	return change, in.finish()
}

func appendOID(dst []byte, oid types.OID) []byte { return binary.AppendUvarint(dst, uint64(oid)) }

func (e *encoder) appendTable(dst []byte, table engine.TableDelta) []byte {
	dst = appendBool(appendOID(dst, table.OID), table.Replaces)
	return appendList(appendList(dst, table.Removed, e.appendRows), table.Added, e.appendRows)
}

func readTable(in *input) engine.TableDelta {
	return engine.TableDelta{OID: in.oid(), Replaces: in.bool(), Removed: readList(in, readRows), Added: readList(in, readRows)}
}

func (e *encoder) appendRows(dst []byte, rows store.Rows) []byte {
	dst = appendList(appendCount(dst, rows.Len), rows.Columns, e.appendColumn)
	return e.appendColumn(appendCount(dst, rows.Vertices), rows.VIDs)
}

func readRows(in *input) (rows store.Rows) {
	rows.Len = int(in.uint(math.MaxInt32))
	rows.Columns = readList(in, func(in *input) store.Stored { return in.column(rows.Len) })
	rows.Vertices = int(in.uint(math.MaxInt32))
	rows.VIDs = in.column(rows.Vertices)
	return rows
}

func appendMark(dst []byte, mark engine.Mark) []byte {
	return appendBool(binary.AppendVarint(appendOID(dst, mark.Counter), mark.Value), mark.IsNext)
}

func readMark(in *input) engine.Mark {
	return engine.Mark{Counter: in.oid(), Value: in.int(), IsNext: in.bool()}
}
