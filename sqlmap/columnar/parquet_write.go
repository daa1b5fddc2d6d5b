package columnar

import (
	"encoding/binary"
	"io"
	"unsafe"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

type parquetEncoder struct {
	file    *file.Writer
	group   file.BufferedRowGroupWriter
	columns []parquetColumn
}

type parquetColumn struct {
	physical parquet.Type
	logical  schema.LogicalType
	write    func(to file.ColumnChunkWriter, values *vector.Vector, rows []int32)
}

// fixedSize is the length of a UUID, and of a wide decimal.
const fixedSize = 16

func newParquetEncoder(w io.Writer, fields []*field, recorded string) *parquetEncoder {
	e := &parquetEncoder{}
	options := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Snappy), parquet.WithCreatedBy("Edgewire"), parquet.WithDictionaryDefault(false), parquet.WithStats(false),
	}
	var nodes schema.FieldList
	for _, f := range fields {
		c := newParquetColumn(f)
		var node schema.Node = must(schema.NewPrimitiveNodeLogical(f.Name, parquet.Repetitions.Optional, c.logical, c.physical, fixedSize, -1))
		if f.Type.Elem != nil {
			node = must(schema.ListOf(node, parquet.Repetitions.Optional, -1))
		}
		e.columns, nodes = append(e.columns, c), append(nodes, node)
		// Readers skip row groups by these bounds, which say nothing of a NaN.
		isInteger := c.physical == parquet.Types.Int32 || c.physical == parquet.Types.Int64
		options = append(options, parquet.WithStatsFor(f.Name, isInteger), parquet.WithDictionaryFor(f.Name, c.physical == parquet.Types.ByteArray))
	}
	root := must(schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, -1))
	e.file = file.NewParquetWriter(w, root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	check(e.file.AppendKeyValueMetadata(typesKey, recorded))
	return e
}

func (e *parquetEncoder) add(column int, values *vector.Vector, rows []int32) {
	if len(rows) == 0 {
		return
	}
	if e.group == nil {
		e.group = e.file.AppendBufferedRowGroup()
	}
	e.columns[column].write(must(e.group.Column(column)), values, rows)
}

func (e *parquetEncoder) endGroup(int) {
	check(e.group.Close())
	e.group = nil
}

func (e *parquetEncoder) close() { check(e.file.Close()) }

func newParquetColumn(f *field) parquetColumn {
	physical, none := parquet.Types, schema.NoLogicalType{}
	narrow, wide := func(v types.Value) int32 { return int32(v.Int) }, func(v types.Value) int64 { return v.Int }
	bytes := func(v types.Value) []byte { // the library copies them, and changes none
		text := f.text(v)
		return unsafe.Slice(unsafe.StringData(text), len(text))
	}
	var logical schema.LogicalType = schema.StringLogicalType{}
	switch f.scalar {
	case types.Bool:
		return writeAs(f, physical.Boolean, none, func(v types.Value) bool { return v.Int != 0 })
	case types.Int2:
		return writeAs(f, physical.Int32, schema.NewIntLogicalType(16, true), narrow)
	case types.Int4:
		return writeAs(f, physical.Int32, none, narrow)
	case types.Int8:
		return writeAs(f, physical.Int64, none, wide)
	case types.Float4:
		return writeAs(f, physical.Float, none, func(v types.Value) float32 { return float32(v.Float) })
	case types.Float8:
		return writeAs(f, physical.Double, none, func(v types.Value) float64 { return v.Float })
	case types.Date:
		return writeAs(f, physical.Int32, schema.DateLogicalType{}, f.days)
	case types.Time:
		return writeAs(f, physical.Int64, schema.NewTimeLogicalType(false, schema.TimeUnitMicros), wide)
	case types.Timestamp, types.Timestamptz:
		return writeAs(f, physical.Int64, schema.NewTimestampLogicalType(f.scalar == types.Timestamptz, schema.TimeUnitMicros), f.instant)
	case types.UUID:
		return writeAs(f, physical.FixedLenByteArray, schema.UUIDLogicalType{}, func(v types.Value) parquet.FixedLenByteArray { return bytes(v) })
	case types.Bytea:
		logical = none
	case types.JSON, types.JSONB:
		logical = schema.JSONLogicalType{}
	}
	const int64Digits = 18
	switch precision, scale, fits := f.decimal(); {
	case fits && precision <= int64Digits:
		return writeAs(f, physical.Int64, schema.NewDecimalLogicalType(precision, scale), func(v types.Value) int64 {
			return int64(f.coefficient(v, scale).LowBits())
		})
	case fits:
		return writeAs(f, physical.FixedLenByteArray, schema.NewDecimalLogicalType(precision, scale), func(v types.Value) parquet.FixedLenByteArray {
			n := f.coefficient(v, scale)
			return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(make([]byte, 0, fixedSize), uint64(n.HighBits())), n.LowBits())
		})
	}
	return writeAs(f, physical.ByteArray, logical, func(v types.Value) parquet.ByteArray { return bytes(v) })
}

type batchWriter[T any] interface {
	WriteBatch(values []T, defs, reps []int16) (int64, error)
}

// writeAs returns a column whose values are stored as T.
func writeAs[T any](f *field, physical parquet.Type, logical schema.LogicalType, convert func(types.Value) T) parquetColumn {
	// The definition levels. A scalar column has only the first two, and the second is then a value.
	const null, empty, nullItem, item = 0, 1, 2, 3
	var stored []T
	var defs, reps []int16
	return parquetColumn{physical, logical, func(to file.ColumnChunkWriter, values *vector.Vector, rows []int32) {
		stored, defs, reps = stored[:0], defs[:0], reps[:0]
		for _, row := range rows {
			switch v := values.Get(row); {
			case v.Null:
				defs, reps = append(defs, null), append(reps, 0)
			case f.Type.Elem == nil:
				stored, defs, reps = append(stored, convert(v)), append(defs, empty), append(reps, 0)
			case f.items(v).Len() == 0:
				defs, reps = append(defs, empty), append(reps, 0)
			default:
				for i, element := range f.items(v).All() {
					if reps = append(reps, int16(min(i, 1))); element.Null {
						defs = append(defs, nullItem)
					} else {
						stored, defs = append(stored, convert(element)), append(defs, item)
					}
				}
			}
		}
		must(to.(batchWriter[T]).WriteBatch(stored, defs, reps))
	}}
}
