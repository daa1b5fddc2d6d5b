package columnar

import (
	"encoding/binary"
	"math/big"

	"github.com/apache/arrow/go/v15/arrow/float16"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// leaf is a cursor over one of Parquet's columns, which holds levels and the values that are not NULL.
type leaf struct {
	Column
	stored *schema.Column
	chunk  file.ColumnChunkReader
	// refill reads the next levels and values, and returns the number of levels.
	refill func() int
	// value gives one of the values that were read.
	value func(at int) types.Value

	defs, reps           []int16
	levels, level, taken int
	arena                vector.Arena
}

func (l *leaf) hasMore() bool {
	if l.level == l.levels {
		l.levels, l.level, l.taken = l.refill(), 0, 0
	}
	return l.levels > 0
}

// def returns the definition level at the cursor.
func (l *leaf) def() int16 {
	if l.level == l.levels && !l.hasMore() {
		panic("a column has too few values")
	}
	return l.defs[l.level]
}

// take moves past one level, and returns its value.
func (l *leaf) take() types.Value {
	def := l.def()
	if l.level++; def < l.stored.MaxDefinitionLevel() {
		return types.Null
	}
	l.taken++
	return l.value(l.taken - 1)
}

type batchReader[T any] interface {
	ReadBatch(size int64, values []T, defs, reps []int16) (levels int64, read int, err error)
}

// readAs makes l read values that are stored as T.
func readAs[T any](l *leaf, t *types.Type, convert func(T) types.Value) {
	var values []T
	l.Type, l.value = t, func(at int) types.Value { return convert(values[at]) }
	l.refill = func() int {
		if values == nil {
			values, l.defs, l.reps = make([]T, vector.MaxBatch), make([]int16, vector.MaxBatch), make([]int16, vector.MaxBatch)
		}
		levels, read, err := l.chunk.(batchReader[T]).ReadBatch(vector.MaxBatch, values[:cap(values)], l.defs, l.reps)
		check(err)
		check(l.chunk.Err())
		values = values[:read]
		return int(levels)
	}
}

func newLeaf(stored *schema.Column) *leaf {
	l := &leaf{stored: stored, Column: Column{Mod: types.NoMod}}
	switch stored.PhysicalType() {
	case parquet.Types.Boolean:
		readAs(l, types.Bool, types.BoolValue)
	case parquet.Types.Int32:
		t, convert := l.integers(types.Int4)
		readAs(l, t, func(n int32) types.Value { return convert(int64(n)) })
	case parquet.Types.Int64:
		t, convert := l.integers(types.Int8)
		readAs(l, t, convert)
	case parquet.Types.Int96:
		readAs(l, types.Timestamp, func(n parquet.Int96) types.Value {
			days, nanos := int64(binary.LittleEndian.Uint32(n[8:])), int64(binary.LittleEndian.Uint64(n[:8]))
			return types.IntValue(must(calendar.CheckTimestamp(calendar.Join(days+calendar.JulianEpoch, micros(nanos, 1)))))
		})
	case parquet.Types.Float:
		readAs(l, types.Float4, func(f float32) types.Value { return types.FloatValue(float64(f)) })
	case parquet.Types.Double:
		readAs(l, types.Float8, types.FloatValue)
	case parquet.Types.ByteArray:
		t, convert := l.bytes()
		readAs(l, t, func(b parquet.ByteArray) types.Value { return convert(b) })
	default:
		t, convert := l.bytes()
		readAs(l, t, func(b parquet.FixedLenByteArray) types.Value { return convert(b) })
	}
	return l
}

var unitNanos = map[schema.TimeUnitType]int64{schema.TimeUnitMillis: 1e6, schema.TimeUnitMicros: 1e3, schema.TimeUnitNanos: 1}

func (l *leaf) integers(plain *types.Type) (*types.Type, func(int64) types.Value) {
	switch logical := l.stored.LogicalType().(type) {
	case schema.DateLogicalType:
		return types.Date, dateValue
	case *schema.DecimalLogicalType:
		l.Mod = decimalMod(logical.Precision(), logical.Scale())
		return types.Numeric, func(n int64) types.Value { return types.NumericValue(decimal.New(n, int(logical.Scale()))) }
	case *schema.TimeLogicalType:
		nanos := unitNanos[logical.TimeUnit()]
		return types.Time, func(n int64) types.Value { return timeValue(n, nanos) }
	case *schema.TimestampLogicalType:
		t, nanos := types.Timestamp, unitNanos[logical.TimeUnit()]
		if logical.IsAdjustedToUTC() && !logical.IsFromConvertedType() {
			t = types.Timestamptz
		}
		return t, func(n int64) types.Value { return timestampValue(n, nanos) }
	case *schema.IntLogicalType:
		switch bits, signed := logical.BitWidth(), logical.IsSigned(); {
		case bits == 8 || bits == 16 && signed:
			return types.Int2, func(n int64) types.Value { return types.IntValue(int64(int16(n))) }
		case bits == 32 && !signed:
			return types.Int8, func(n int64) types.Value { return types.IntValue(int64(uint32(n))) }
		case bits == 64 && !signed:
			l.Mod = decimalMod(20, 0)
			return types.Numeric, func(n int64) types.Value { return unsignedValue(uint64(n)) }
		}
	case schema.NullLogicalType:
		return types.Text, func(int64) types.Value { return types.Null }
	}
	return plain, types.IntValue
}

func (l *leaf) bytes() (*types.Type, func([]byte) types.Value) {
	keep := func(b []byte) types.Value { return types.StrValue(l.arena.Keep(b)) }
	switch logical := l.stored.LogicalType().(type) {
	case schema.StringLogicalType, schema.EnumLogicalType:
		return types.Text, keep
	case schema.JSONLogicalType:
		return types.JSON, keep
	case schema.UUIDLogicalType:
		return types.UUID, func(b []byte) types.Value { return keep(b[:16]) }
	case schema.Float16LogicalType:
		return types.Float4, func(b []byte) types.Value { return types.FloatValue(float64(float16.FromLEBytes(b).Float32())) }
	case schema.IntervalLogicalType:
		return types.Interval, func(b []byte) types.Value {
			part := binary.LittleEndian.Uint32
			return intervalValue(int32(part(b)), int32(part(b[4:])), int64(part(b[8:]))*calendar.Millisecond)
		}
	case *schema.DecimalLogicalType:
		l.Mod = decimalMod(logical.Precision(), logical.Scale())
		return types.Numeric, func(b []byte) types.Value {
			n := new(big.Int).SetBytes(b)
			if len(b) > 0 && b[0] >= 0x80 {
				n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
			}
			return decimalValue(n, logical.Scale())
		}
	}
	return types.Bytea, keep
}
