package columnar

import (
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// The canonical extension types.
const uuidExtension, jsonExtension = "arrow.uuid", "arrow.json"

type arrowDecoder struct {
	read       func() (arrow.Record, error)
	schema     *arrow.Schema
	columns    []view
	start, end int // the rows of the record that advance moved to
	rows       int
}

// view reads an Arrow array as SQL values.
type view struct {
	t   *types.Type
	mod int32
	get func(i int) types.Value
	// json is set for what is nested, and appends a value that is not NULL.
	json  func(dst []byte, i int) []byte
	array arrow.Array
}

func (r *Reader) openArrow(source *io.SectionReader, hasFooter bool) (recorded string) {
	d, bounded := &arrowDecoder{}, ipc.WithAllocator(boundedAllocator{memory.DefaultAllocator})
	if source = io.NewSectionReader(source, 0, source.Size()); hasFooter {
		checkArrowFile(source)
		file := must(ipc.NewFileReader(source, bounded))
		d.read, d.schema = file.Read, file.Schema()
	} else {
		checkArrowStream(source)
		stream := must(ipc.NewReader(source, bounded))
		d.read, d.schema = stream.Read, stream.Schema()
	}
	for _, field := range d.schema.Fields() {
		v := newView(field, emptyArray(field.Type))
		r.Columns = append(r.Columns, Column{field.Name, v.t, v.mod})
	}
	r.decoder = d
	recorded, _ = d.schema.Metadata().GetValue(typesKey)
	return recorded
}

// emptyArray is an array to take a column's type from.
func emptyArray(t arrow.DataType) arrow.Array {
	switch t := t.(type) {
	case *arrow.DictionaryType:
		return emptyArray(t.ValueType)
	case *arrow.RunEndEncodedType:
		return emptyArray(t.Encoded())
	}
	return array.NewBuilder(boundedAllocator{memory.DefaultAllocator}, t).NewArray()
}

func (d *arrowDecoder) advance() int {
	for d.start = d.end; d.start >= d.rows; d.start = 0 {
		record, err := d.read()
		if err == io.EOF {
			return 0
		}
		check(err)
		d.rows, d.columns = int(record.NumRows()), d.columns[:0]
		for i, values := range record.Columns() {
			d.columns = append(d.columns, newView(d.schema.Field(i), values))
		}
	}
	d.end = min(d.start+vector.MaxBatch, d.rows)
	return d.end - d.start
}

func (d *arrowDecoder) value(column int, row int32) types.Value {
	return d.columns[column].value(d.start + int(row))
}

func (v *view) value(i int) types.Value {
	switch {
	case v.array.IsNull(i):
		return types.Null
	case v.get == nil:
		return jsonbValue(v.json(nil, i))
	}
	return v.get(i)
}

func (v *view) appendJSON(dst []byte, i int) []byte {
	if v.json == nil || v.array.IsNull(i) {
		return appendJSON(dst, v.t, v.value(i))
	}
	return v.json(dst, i)
}

func newView(field arrow.Field, values arrow.Array) view {
	v := view{t: types.JSONB, mod: types.NoMod, array: values}
	indirect := func(to arrow.Array, index func(int) int) {
		inner := newView(field, to)
		v.t, v.mod, v.get = inner.t, inner.mod, func(i int) types.Value { return inner.value(index(i)) }
	}
	switch a := values.(type) {
	case *array.Dictionary:
		indirect(a.Dictionary(), a.GetValueIndex)
	case *array.RunEndEncoded:
		indirect(a.Values(), a.GetPhysicalIndex)
	case *array.Map:
		keys, items := newView(arrow.Field{}, a.Keys()), newView(arrow.Field{}, a.Items())
		v.json = listJSON(a, "{}", func(dst []byte, i int) []byte { return items.appendJSON(appendKey(dst, keys.appendJSON(nil, i)), i) })
	case array.ListLike:
		v.viewList(a)
	case *array.Struct:
		v.viewStruct(a)
	case array.Union:
		v.viewUnion(a)
	default:
		extension, _ := field.Metadata.GetValue(ipc.ExtensionTypeKeyName)
		v.viewScalar(extension)
	}
	return v
}

func listJSON(list array.ListLike, brackets string, element func(dst []byte, i int) []byte) func([]byte, int) []byte {
	return func(dst []byte, i int) []byte {
		start := len(dst)
		for at, end := list.ValueOffsets(i); at < end; at++ {
			dst = grown(len(dst), element(append(dst, ','), int(at)))
		}
		return enclose(dst, start, brackets)
	}
}

func (v *view) viewList(list array.ListLike) {
	element := newView(list.DataType().(arrow.ListLikeType).ElemField(), list.ListValues())
	if v.json = listJSON(list, "[]", element.appendJSON); element.t == types.JSONB || element.t.Elem != nil {
		return
	}
	var items []byte
	v.t, v.mod, v.get = element.t.Array, element.mod, func(i int) types.Value {
		start, end := list.ValueOffsets(i)
		items = items[:0]
		for at := start; at < end; at++ {
			items = appendItem(items, element.t, element.value(int(at)))
		}
		return arrayValue(items, int(max(end-start, 0)))
	}
}

func (v *view) viewStruct(a *array.Struct) {
	fields := a.DataType().(*arrow.StructType).Fields()
	members := make([]view, len(fields))
	for i, field := range fields {
		members[i] = newView(field, a.Field(i))
	}
	v.json = func(dst []byte, i int) []byte {
		start := len(dst)
		for m, field := range fields {
			dst = members[m].appendJSON(append(jsontext.AppendString(append(dst, ','), field.Name), ':'), i)
		}
		return enclose(dst, start, "{}")
	}
}

func (v *view) viewUnion(a array.Union) {
	var members []view
	for i, field := range a.UnionType().Fields() {
		members = append(members, newView(field, a.Field(i)))
	}
	v.json = func(dst []byte, i int) []byte {
		member := &members[a.ChildID(i)]
		if dense, isDense := a.(*array.DenseUnion); isDense {
			i = int(dense.ValueOffset(i))
		}
		return member.appendJSON(dst, i)
	}
}

func integers[T ~int8 | ~int16 | ~int32 | ~int64 | ~uint8 | ~uint16 | ~uint32](value func(int) T, convert func(int64) types.Value) func(int) types.Value {
	return func(i int) types.Value { return convert(int64(value(i))) }
}

func (v *view) viewScalar(extension string) {
	var arena vector.Arena
	var nanos int64
	if timed, ok := v.array.DataType().(arrow.TemporalWithUnit); ok {
		nanos = int64(timed.TimeUnit().Multiplier())
	}
	clock := func(n int64) types.Value { return timeValue(n, nanos) }
	switch a := v.array.(type) {
	case *array.Null:
		v.t, v.get = types.Text, func(int) types.Value { return types.Null }
	case *array.Boolean:
		v.t, v.get = types.Bool, func(i int) types.Value { return types.BoolValue(a.Value(i)) }
	case *array.Int8:
		v.t, v.get = types.Int2, integers(a.Value, types.IntValue)
	case *array.Uint8:
		v.t, v.get = types.Int2, integers(a.Value, types.IntValue)
	case *array.Int16:
		v.t, v.get = types.Int2, integers(a.Value, types.IntValue)
	case *array.Uint16:
		v.t, v.get = types.Int4, integers(a.Value, types.IntValue)
	case *array.Int32:
		v.t, v.get = types.Int4, integers(a.Value, types.IntValue)
	case *array.Uint32:
		v.t, v.get = types.Int8, integers(a.Value, types.IntValue)
	case *array.Int64:
		v.t, v.get = types.Int8, integers(a.Value, types.IntValue)
	case *array.Uint64:
		v.t, v.mod, v.get = types.Numeric, decimalMod(20, 0), func(i int) types.Value { return unsignedValue(a.Value(i)) }
	case *array.Float16:
		v.t, v.get = types.Float4, func(i int) types.Value { return types.FloatValue(float64(a.Value(i).Float32())) }
	case *array.Float32:
		v.t, v.get = types.Float4, func(i int) types.Value { return types.FloatValue(float64(a.Value(i))) }
	case *array.Float64:
		v.t, v.get = types.Float8, func(i int) types.Value { return types.FloatValue(a.Value(i)) }
	case *array.Decimal128:
		t := a.DataType().(arrow.DecimalType)
		v.t, v.mod = types.Numeric, decimalMod(t.GetPrecision(), t.GetScale())
		v.get = func(i int) types.Value { return decimalValue(a.Value(i).BigInt(), t.GetScale()) }
	case *array.Decimal256:
		t := a.DataType().(arrow.DecimalType)
		v.t, v.mod = types.Numeric, decimalMod(t.GetPrecision(), t.GetScale())
		v.get = func(i int) types.Value { return decimalValue(a.Value(i).BigInt(), t.GetScale()) }
	case *array.Date32:
		v.t, v.get = types.Date, integers(a.Value, dateValue)
	case *array.Date64:
		v.t, v.get = types.Date, integers(a.Value, func(millis int64) types.Value {
			days, _ := calendar.DivMod(millis, calendar.Day/calendar.Millisecond)
			return dateValue(days)
		})
	case *array.Time32:
		v.t, v.get = types.Time, integers(a.Value, clock)
	case *array.Time64:
		v.t, v.get = types.Time, integers(a.Value, clock)
	case *array.Timestamp:
		v.t, v.get = types.Timestamp, integers(a.Value, func(n int64) types.Value { return timestampValue(n, nanos) })
		if a.DataType().(*arrow.TimestampType).TimeZone != "" {
			v.t = types.Timestamptz
		}
	case *array.Duration:
		v.t, v.get = types.Interval, integers(a.Value, func(n int64) types.Value { return intervalValue(0, 0, micros(n, nanos)) })
	case *array.MonthInterval:
		v.t, v.get = types.Interval, func(i int) types.Value { return intervalValue(int32(a.Value(i)), 0, 0) }
	case *array.DayTimeInterval:
		v.t, v.get = types.Interval, func(i int) types.Value {
			return intervalValue(0, a.Value(i).Days, int64(a.Value(i).Milliseconds)*calendar.Millisecond)
		}
	case *array.MonthDayNanoInterval:
		v.t, v.get = types.Interval, func(i int) types.Value {
			return intervalValue(a.Value(i).Months, a.Value(i).Days, micros(a.Value(i).Nanoseconds, 1))
		}
	case interface{ Value(int) string }:
		var scratch []byte
		v.t, v.get = types.Text, func(i int) types.Value {
			scratch = append(scratch[:0], a.Value(i)...)
			return types.StrValue(arena.Keep(scratch))
		}
		if extension == jsonExtension {
			v.t = types.JSON
		}
	case interface{ Value(int) []byte }:
		v.t, v.get = types.Bytea, func(i int) types.Value { return types.StrValue(arena.Keep(a.Value(i))) }
		if extension == uuidExtension && arrow.TypeEqual(v.array.DataType(), arrowUUID) {
			v.t = types.UUID
		}
	default:
		panic(errType(v.array.DataType().Name()))
	}
}
