package record

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Encode returns the encoding of a change, after room bytes that it leaves for the caller.
func Encode(room int, change *engine.Change) []byte {
	size := room + 64
	for _, table := range change.Tables {
		for _, rows := range slices.Concat(table.Removed, table.Added) {
			size += columnSize(rows.VIDs)
			for _, column := range rows.Columns {
				size += columnSize(column)
			}
		}
	}
	dst := appendList(bulk.Make[byte](size)[:room], change.Catalog, appendCatalogChange)
	dst = appendList(dst, change.Tables, appendTable)
	return appendList(dst, change.Marks, appendMark)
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

func appendTable(dst []byte, table engine.TableDelta) []byte {
	dst = appendBool(appendOID(dst, table.OID), table.Replaces)
	return appendList(appendList(dst, table.Removed, appendRows), table.Added, appendRows)
}

func readTable(in *input) engine.TableDelta {
	return engine.TableDelta{OID: in.oid(), Replaces: in.bool(), Removed: readList(in, readRows), Added: readList(in, readRows)}
}

func appendRows(dst []byte, rows store.Rows) []byte {
	dst = appendList(appendCount(dst, rows.Len), rows.Columns, appendColumn)
	return appendColumn(appendCount(dst, rows.Vertices), rows.VIDs)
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
