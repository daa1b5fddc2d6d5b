package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	for _, t := range jsonTypes {
		stable(function("to_"+t.Name, takes{types.AnyElement}, t, jsonKernel(writeDocument)))
		for name, write := range map[string]func(*jsonWriter, []types.Value){"_build_array": writeArguments, "_build_object": writePairs} {
			stable(function(t.Name+name, nil, t, jsonKernel(write)))
			variadic(takesNulls(stable(function(t.Name+name, takes{types.Any}, t, jsonKernel(write)))))
		}
		function(t.Name+"_object", takes{types.Text.Array}, t, jsonKernel(writeTextPairs))
		function(t.Name+"_object", takes{types.Text.Array, types.Text.Array}, t, jsonKernel(writeZippedPairs))
		takesNulls(stable(aggregate(t.Name+"_agg", takes{types.AnyElement}, t, expr.InOrder, newJSONCollector(addJSONElement, "[", "]"))))
		takesNulls(stable(aggregate(t.Name+"_object_agg", takes{types.Any, types.Any}, t, expr.InOrder, newJSONCollector(addJSONMember, "{ ", " }"))))
	}
	for name, t := range map[string]*types.Type{"row_to_json": types.Record, "array_to_json": types.AnyArray} {
		stable(function(name, takes{t}, types.JSON, jsonKernel(writeDocument)))
		stable(function(name, takes{t, types.Bool}, types.JSON, jsonKernel(writeDocument)))
	}
}

// writeDocument writes args[0], with a line for each of its parts if args[1] is true.
func writeDocument(w *jsonWriter, args []types.Value) {
	separator := ","
	if len(args) > 1 && args[1].Int == 1 {
		separator = ",\n "
	}
	w.value(w.ArgTypes[0], args[0], separator)
}

func writeArguments(w *jsonWriter, args []types.Value) {
	w.raw("[")
	for i, arg := range args {
		w.separate(i, ", ")
		w.value(w.ArgTypes[i], arg, ",")
	}
	w.raw("]")
}

func writePairs(w *jsonWriter, args []types.Value) {
	if len(args)%2 != 0 {
		w.fail(errParameter("argument list must have even number of elements").
			WithHint("The arguments of %s_build_object() must consist of alternating keys and values.", w.Result))
	}
	w.raw("{")
	for i := 0; i+1 < len(args); i += 2 {
		if args[i].Null && w.Result == types.JSONB {
			w.fail(errParameter("argument %d: key must not be null", i+1))
		} else if args[i].Null {
			w.fail(errParameter("argument %d cannot be null", i+1).WithHint("Object keys should be text."))
		}
		w.separate(i, ", ")
		w.member(w.ArgTypes[i], w.ArgTypes[i+1], args[i], args[i+1])
	}
	w.raw("}")
}

func errSubscriptCount() error {
	return sqlerr.New(sqlerr.ArraySubscriptError, "wrong number of array subscripts")
}

func textElements(a types.Array) (elements []types.Value) {
	for _, element := range a.All() {
		elements = append(elements, element)
	}
	return elements
}

func writeTextPairs(w *jsonWriter, args []types.Value) {
	a := types.Text.Array.ReadArray(args[0].Str)
	switch {
	case a.Rank == 1 && a.Len()%2 != 0:
		w.fail(sqlerr.New(sqlerr.ArraySubscriptError, "array must have even number of elements"))
	case a.Rank == 2 && a.Dims[1].Length != 2:
		w.fail(sqlerr.New(sqlerr.ArraySubscriptError, "array must have two columns"))
	case a.Rank > 2:
		w.fail(errSubscriptCount())
	default:
		elements := textElements(a)
		w.textObject(len(elements)/2, func(i int) (key, value types.Value) { return elements[2*i], elements[2*i+1] })
	}
}

func writeZippedPairs(w *jsonWriter, args []types.Value) {
	a, b := types.Text.Array.ReadArray(args[0].Str), types.Text.Array.ReadArray(args[1].Str)
	switch {
	case a.Rank > 1 || a.Rank != b.Rank:
		w.fail(errSubscriptCount())
	case a.Len() != b.Len():
		w.fail(sqlerr.New(sqlerr.ArraySubscriptError, "mismatched array dimensions"))
	default:
		keys, values := textElements(a), textElements(b)
		w.textObject(len(keys), func(i int) (key, value types.Value) { return keys[i], values[i] })
	}
}

func (w *jsonWriter) textObject(count int, pair func(i int) (key, value types.Value)) {
	w.raw("{")
	for i := range count {
		key, value := pair(i)
		w.separate(i, ", ")
		w.member(types.Text, types.Text, key, value)
	}
	w.raw("}")
}

// newJSONCollector makes an aggregate whose state is the text between its brackets.
func newJSONCollector(add func(*jsonWriter, []types.Value), opening, closing string) func(expr.Signature) expr.Accumulator {
	return func(call expr.Signature) expr.Accumulator {
		w := &jsonWriter{Signature: call}
		return newCollector(func(_ expr.Signature, state *[]byte, args []types.Value) error {
			w.out = *state
			w.separate(len(w.out), ", ")
			add(w, args)
			*state = w.out
			return w.err
		}, func(_ expr.Signature, state *[]byte) (types.Value, error) {
			text := opening + string(*state) + closing
			switch {
			case len(*state) == 0:
				return types.Null, nil
			case call.Result == types.JSONB:
				return types.JSONB.Parse(nil, text)
			}
			return types.StrValue(text), nil
		})(call)
	}
}

func addJSONElement(w *jsonWriter, args []types.Value) {
	t := w.ArgTypes[0]
	if !args[0].Null && (t.Elem != nil || t.IsRecord()) {
		w.separate(len(w.out), "\n ")
	}
	w.value(t, args[0], ",")
}

func addJSONMember(w *jsonWriter, args []types.Value) {
	if args[0].Null {
		w.fail(errParameter("field name must not be null"))
	}
	w.member(w.ArgTypes[0], w.ArgTypes[1], args[0], args[1])
}
