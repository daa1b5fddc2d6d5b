package builtin

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// recordFillers holds the functions whose result has the fields that a column definition list gives it.
var recordFillers []*expr.Function

// FillsAnyRecord reports whether a call of f may be given any record type as its result.
func FillsAnyRecord(f *expr.Function) bool { return slices.Contains(recordFillers, f) }

func init() {
	for _, t := range jsonTypes {
		for verb, args := range map[string]takes{"_to_record": {t}, "_populate_record": {types.Record, t}} {
			name := t.Name + verb
			one := takesNulls(stable(function(name, args, types.Record, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
				f, v, err := newRecordFiller(c.Signature, name, args)
				if err != nil || v == "" {
					return f.base, err
				}
				return f.record(c.Result, f.base, v)
			}))))
			set := takesNulls(stable(function(name+"set", args, types.Record, nil)))
			set.Rows = func(call expr.Signature, args []types.Value, emit emitter) error {
				f, v, err := newRecordFiller(call, name+"set", args)
				if err != nil || v == "" {
					return err
				}
				return f.records(v, emit)
			}
			recordFillers = append(recordFillers, one, set)
		}
	}
}

// recordFiller converts JSON to the types of a record's fields.
type recordFiller struct {
	expr.Signature
	name string
	// base supplies the fields that an object lacks.
	base types.Value
}

// newRecordFiller also returns the document, which is "" if it is NULL.
func newRecordFiller(call expr.Signature, name string, args []types.Value) (f recordFiller, v jsontext.Value, err error) {
	f = recordFiller{Signature: call, name: name, base: types.Null}
	if len(call.Result.Fields) == 0 {
		return f, "", sqlerr.New(sqlerr.FeatureNotSupported, "could not determine row type for result of %s", name).
			WithHint("Provide a non-null record argument, or call the function in the FROM clause using a column definition list.")
	}
	last := len(args) - 1
	if last > 0 && len(call.ArgTypes[0].Fields) > 0 {
		f.base = args[0]
	}
	if !args[last].Null {
		v, err = readJSON(call.ArgTypes[last], args[last].Str)
	}
	return f, v, err
}

func (f recordFiller) records(v jsontext.Value, emit emitter) error {
	isBinary := strings.HasPrefix(f.name, "jsonb")
	switch {
	case v.Kind() != jsontext.Array && isBinary:
		return errParameter("cannot call %s on a non-array", f.name)
	case v.Kind() == jsontext.Object:
		return errParameter("cannot call %s on an object", f.name)
	case v.Kind().IsScalar():
		return errParameter("cannot call %s on a scalar", f.name)
	}
	for _, object := range v.Parts() {
		if object.Kind() != jsontext.Object {
			return errParameter("argument of %s must be an array of objects", f.name)
		}
		record, err := f.record(f.Result, f.base, object)
		if err == nil {
			err = emit(record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f recordFiller) record(t *types.Type, base types.Value, object jsontext.Value) (_ types.Value, err error) {
	switch {
	case object.Kind() == jsontext.Array:
		return types.Null, errParameter("cannot call populate_composite on an array")
	case object.Kind().IsScalar():
		return types.Null, errParameter("cannot call populate_composite on a scalar")
	}
	values := slices.Repeat([]types.Value{types.Null}, len(t.Fields))
	if !base.Null {
		for i, value := range t.ReadRecord(base.Str) {
			values[i] = value
		}
	}
	for i, field := range t.Fields {
		if member := object.Member(field.Name); member != "" {
			if values[i], err = f.convert(field, values[i], member); err != nil {
				return types.Null, err
			}
		}
	}
	return t.RecordValue(values...), nil
}

func (f recordFiller) convert(field types.Field, base types.Value, v jsontext.Value) (types.Value, error) {
	switch t := field.Type; {
	case v.Kind() == jsontext.Null:
		return types.Null, nil
	case t == types.JSON || t == types.JSONB:
		return t.Parse(f.Env.Style, string(v))
	case v.Kind() == jsontext.String:
	case t.IsRecord():
		return f.record(t, base, v)
	case t.Elem != nil:
		return f.array(field, v)
	}
	return field.Type.Parse(f.Env.Style, v.Text())
}

// array takes its shape from the first element at each depth.
func (f recordFiller) array(field types.Field, v jsontext.Value) (types.Value, error) {
	var shape types.Shape
	for first := v; first != "" && first.Kind() == jsontext.Array; first = first.Element(0) {
		if err := types.CheckRank(shape.Rank + 1); err != nil {
			return types.Null, err
		}
		shape.Dims[shape.Rank] = types.Dim{Length: int32(first.Len()), Lower: 1}
		shape.Rank++
	}
	element := types.Field{Name: field.Name, Type: field.Type.Elem}
	items, err := f.appendItems(nil, element, shape.Dims[:max(shape.Rank, 1)], v)
	return types.StrValue(string(shape.AppendTo(items))), err
}

func (f recordFiller) appendItems(items []byte, element types.Field, dims []types.Dim, v jsontext.Value) (_ []byte, err error) {
	switch {
	case len(dims) == 0:
		value, err := f.convert(element, types.Null, v)
		return element.Type.AppendItem(items, value), err
	case v.Kind() != jsontext.Array:
		return nil, sqlerr.New(sqlerr.InvalidTextRepresentation, "expected JSON array").WithHint(`See the value of key "%s".`, element.Name)
	case v.Len() != int(dims[0].Length):
		return nil, sqlerr.New(sqlerr.InvalidTextRepresentation, "malformed JSON array").
			WithDetail("Multidimensional arrays must have sub-arrays with matching dimensions.")
	}
	for _, part := range v.Parts() {
		if items, err = f.appendItems(items, element, dims[1:], part); err != nil {
			return nil, err
		}
	}
	return items, nil
}
