package columnar

import (
	"io"
	"math"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/arrio"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/engine/vector"
)

type arrowEncoder struct {
	stream   *ipc.Writer
	schema   *arrow.Schema
	builders []array.Builder
	appends  []func(types.Value)
}

var (
	arrowUUID  = &arrow.FixedSizeBinaryType{ByteWidth: fixedSize}
	arrowTypes = map[*types.Type]arrow.DataType{
		types.Bool: arrow.FixedWidthTypes.Boolean,
		types.Int2: arrow.PrimitiveTypes.Int16, types.Int4: arrow.PrimitiveTypes.Int32, types.Int8: arrow.PrimitiveTypes.Int64,
		types.Float4: arrow.PrimitiveTypes.Float32, types.Float8: arrow.PrimitiveTypes.Float64,
		types.Date: arrow.FixedWidthTypes.Date32, types.Time: arrow.FixedWidthTypes.Time64us,
		types.Timestamp: &arrow.TimestampType{Unit: arrow.Microsecond}, types.Timestamptz: arrow.FixedWidthTypes.Timestamp_us,
		types.Interval: arrow.FixedWidthTypes.MonthDayNanoInterval, types.Bytea: arrow.BinaryTypes.Binary, types.UUID: arrowUUID,
	}
)

func newArrowEncoder(w io.Writer, fields []*field, recorded string) *arrowEncoder {
	e, described := &arrowEncoder{}, make([]arrow.Field, len(fields))
	for i, f := range fields {
		described[i] = f.arrowField()
		builder := array.NewBuilder(memory.DefaultAllocator, described[i].Type)
		e.builders, e.appends = append(e.builders, builder), append(e.appends, f.appender(builder))
	}
	metadata := arrow.NewMetadata([]string{typesKey}, []string{recorded})
	e.schema = arrow.NewSchema(described, &metadata)
	e.stream = ipc.NewWriter(w, ipc.WithSchema(e.schema))
	return e
}

func (f *field) arrowField() arrow.Field {
	described := arrow.Field{Name: f.Name, Type: arrow.BinaryTypes.String, Nullable: true}
	if precision, scale, fits := f.decimal(); fits {
		described.Type = &arrow.Decimal128Type{Precision: precision, Scale: scale}
	} else if t, has := arrowTypes[f.scalar]; has {
		described.Type = t
	}
	if f.scalar == types.UUID {
		described.Metadata = arrow.NewMetadata([]string{ipc.ExtensionTypeKeyName, ipc.ExtensionMetadataKeyName}, []string{uuidExtension, ""})
	}
	if f.Type.Elem == nil {
		return described
	}
	described.Name = "item"
	return arrow.Field{Name: f.Name, Type: arrow.ListOfField(described), Nullable: true}
}

// appender returns what adds a value, NULL or not, to a builder.
func (f *field) appender(builder array.Builder) func(types.Value) {
	add := f.valueAppender(builder)
	return func(v types.Value) {
		if v.Null {
			builder.AppendNull()
		} else {
			add(v)
		}
	}
}

func (f *field) valueAppender(builder array.Builder) func(types.Value) {
	switch b := builder.(type) {
	case *array.ListBuilder:
		add := f.appender(b.ValueBuilder())
		return func(v types.Value) {
			b.Append(true)
			for _, item := range f.items(v).All() {
				add(item)
			}
		}
	case *array.BooleanBuilder:
		return func(v types.Value) { b.Append(v.Int != 0) }
	case *array.Int16Builder:
		return func(v types.Value) { b.Append(int16(v.Int)) }
	case *array.Int32Builder:
		return func(v types.Value) { b.Append(int32(v.Int)) }
	case *array.Int64Builder:
		return func(v types.Value) { b.Append(v.Int) }
	case *array.Float32Builder:
		return func(v types.Value) { b.Append(float32(v.Float)) }
	case *array.Float64Builder:
		return func(v types.Value) { b.Append(v.Float) }
	case *array.Decimal128Builder:
		_, scale, _ := f.decimal()
		return func(v types.Value) { b.Append(f.coefficient(v, scale)) }
	case *array.Date32Builder:
		return func(v types.Value) { b.Append(arrow.Date32(f.days(v))) }
	case *array.Time64Builder:
		return func(v types.Value) { b.Append(arrow.Time64(v.Int)) }
	case *array.TimestampBuilder:
		return func(v types.Value) { b.Append(arrow.Timestamp(f.instant(v))) }
	case *array.MonthDayNanoIntervalBuilder:
		return func(v types.Value) {
			span := calendar.UnpackInterval(v.Str)
			if span.Micros > math.MaxInt64/1000 || span.Micros < math.MinInt64/1000 {
				f.refuse(f.scalar, v)
			}
			b.Append(arrow.MonthDayNanoInterval{Months: int32(span.Months), Days: int32(span.Days), Nanoseconds: span.Micros * 1000})
		}
	case *array.FixedSizeBinaryBuilder:
		return func(v types.Value) { b.Append([]byte(v.Str)) }
	}
	b := builder.(interface {
		AppendString(string)
		DataLen() int
	})
	return func(v types.Value) {
		text := f.text(v)
		if b.DataLen()+len(text) > math.MaxInt32 { // offsets have 31 bits
			panic(sqlerr.New(sqlerr.ProgramLimitExceeded, `column "%s" is too long for Arrow`, f.Name))
		}
		b.AppendString(text)
	}
}

func (e *arrowEncoder) add(column int, values *vector.Vector, rows []int32) {
	for _, row := range rows {
		e.appends[column](values.Get(row))
	}
}

func (e *arrowEncoder) endGroup(rows int) {
	columns := make([]arrow.Array, len(e.builders))
	for i, builder := range e.builders {
		columns[i] = builder.NewArray()
	}
	check(e.stream.Write(array.NewRecord(e.schema, columns, int64(rows))))
}

func (e *arrowEncoder) close() { check(e.stream.Close()) }

// StreamToFile rewrites an Arrow IPC stream of a Writer's in the IPC file format, which has a footer.
func StreamToFile(file io.Writer, stream io.Reader) error {
	records, err := ipc.NewReader(stream)
	if err != nil {
		return err
	}
	writer, err := ipc.NewFileWriter(&position{Writer: file}, ipc.WithSchema(records.Schema()))
	if err != nil {
		return err
	}
	if _, err := arrio.Copy(writer, records); err != nil {
		return err
	}
	return writer.Close()
}

// position answers the library, which seeks only to ask where it is.
type position struct {
	io.Writer
	offset int64
}

func (p *position) Write(data []byte) (int, error) {
	n, err := p.Writer.Write(data)
	p.offset += int64(n)
	return n, err
}

func (p *position) Seek(int64, int) (int64, error) { return p.offset, nil }
