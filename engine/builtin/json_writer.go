package builtin

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// jsonWriter writes SQL values as JSON, and nothing after its first error. It
// lays the text out as the json functions do; for jsonb that is normalized afterwards.
type jsonWriter struct {
	expr.Signature
	out, scratch []byte
	// checked is the length of out when its size was last checked.
	checked int
	err     error
}

// jsonKernel adapts a function that writes a json or jsonb result.
func jsonKernel(write func(w *jsonWriter, args []types.Value)) expr.Kernel {
	return func(c *expr.Call) error {
		w := &jsonWriter{Signature: c.Signature}
		return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
			w.out, w.checked = w.out[:0], 0
			if write(w, args); w.err != nil {
				return types.Value{}, w.err
			}
			if c.Result != types.JSONB {
				return types.StrValue(c.Keep(w.out)), nil
			}
			normal, err := keepBuilt(c)(jsontext.Normalize(c.Scratch[:0], string(w.out)))
			return types.StrValue(normal), err
		})(c)
	}
}

func (w *jsonWriter) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *jsonWriter) raw(s string) {
	if w.err == nil {
		w.out, w.err = appendWithin(w.out, s)
	}
}

// separate writes a separator before each part but the first.
func (w *jsonWriter) separate(index int, separator string) {
	if index > 0 {
		w.raw(separator)
	}
}

func (w *jsonWriter) text(s string) {
	if w.err == nil {
		w.out = jsontext.AppendString(w.out, s)
		w.err, w.checked = types.CheckValueGrowth(w.checked, len(w.out)-w.checked), len(w.out)
	}
}

// value writes v, with separator between the parts of an array or record.
func (w *jsonWriter) value(t *types.Type, v types.Value, separator string) {
	switch {
	case v.Null:
		w.raw("null")
	case t == types.JSON || t == types.JSONB:
		w.raw(v.Str)
	case t.Elem != nil:
		w.array(t.ReadArray(v.Str), separator)
	case t.IsRecord():
		w.raw("{")
		for i, field := range t.ReadRecord(v.Str) {
			w.separate(i, separator)
			w.text(t.Fields[i].Name)
			w.raw(":")
			w.value(t.Fields[i].Type, field, ",")
		}
		w.raw("}")
	default:
		w.scalar(t, v, false)
	}
}

func (w *jsonWriter) array(a types.Array, separator string) {
	if a.Rank == 0 {
		w.raw("[]")
	}
	for i, element := range a.All() {
		edges := a.Edges(i)
		w.separate(i, "]]]]]]"[:edges])
		if edges == a.Rank-1 {
			w.separate(i, separator)
		} else {
			w.separate(i, ",")
		}
		w.raw("[[[[[["[:edges])
		w.value(a.Elem, element, ",")
	}
	w.raw("]]]]]]"[:a.Rank])
}

func (w *jsonWriter) scalar(t *types.Type, v types.Value, quoted bool) {
	if t.Category == types.StringCategory {
		w.text(v.Str)
		return
	}
	w.scratch = t.Format(w.Env.Style, w.scratch[:0], v)
	bare := t == types.Bool
	switch t {
	case types.Bool:
		w.scratch = strconv.AppendBool(w.scratch[:0], v.Int == 1)
	case types.Int2, types.Int4, types.Int8, types.Float4, types.Float8, types.Numeric:
		bare = jsontext.IsNumber(string(w.scratch))
	case types.Timestamp, types.Timestamptz:
		w.scratch = isoTimestamp(w.scratch)
	}
	if bare && !quoted {
		w.raw(string(w.scratch))
	} else {
		w.text(string(w.scratch))
	}
}

// isoTimestamp puts a T between date and time, and minutes in an offset that has none.
func isoTimestamp(text []byte) []byte {
	gap := bytes.IndexByte(text, ' ')
	if gap < 0 {
		return text
	}
	text[gap] = 'T'
	end := len(bytes.TrimSuffix(text, []byte(" BC")))
	if sign := text[end-len("+00")]; sign == '+' || sign == '-' {
		return slices.Insert(text, end, ':', '0', '0')
	}
	return text
}

func (w *jsonWriter) member(keyType, valueType *types.Type, key, value types.Value) {
	switch {
	case key.Null:
		w.fail(sqlerr.New(sqlerr.NullValueNotAllowed, "null value not allowed for object key"))
	case keyType.Elem != nil || keyType.IsRecord() || slices.Contains(jsonTypes, keyType):
		w.fail(errParameter("key value must be scalar, not array, composite, or json"))
	default:
		w.scalar(keyType, key, true)
		w.raw(" : ")
		w.value(valueType, value, ",")
	}
}
