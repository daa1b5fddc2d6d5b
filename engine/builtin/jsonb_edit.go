package builtin

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// These functions write members in any order, and more than once: their text is normalized afterwards.
func init() {
	jsonb, path := types.JSONB, types.Text.Array
	jsonbOperator("||", "jsonb_concat", jsonb, jsonb, jsonKernel(writeConcatenation))
	for _, right := range (takes{types.Text, path, types.Int4}) {
		operator("-", takes{jsonb, right}, jsonb, jsonKernel(writeWithout))
	}
	jsonbOperator("#-", "jsonb_delete_path", path, jsonb, jsonKernel(func(w *jsonWriter, args []types.Value) {
		pathEdit{deletes: true}.write(w, args)
	}))
	set := function("jsonb_set", takes{jsonb, path, jsonb, types.Bool}, jsonb, jsonKernel(func(w *jsonWriter, args []types.Value) {
		pathEdit{value: args[2].Str, creates: args[3].Int == 1}.write(w, args)
	}))
	set.ArgNames, set.Defaults = []string{"jsonb_in", "path", "replacement", "create_if_missing"}, []*expr.Expr{expr.True}
	lax := takesNulls(function("jsonb_set_lax", takes{jsonb, path, jsonb, types.Bool, types.Text}, jsonb, setLax()))
	lax.ArgNames = append(slices.Clip(set.ArgNames), "null_value_treatment")
	lax.Defaults = []*expr.Expr{expr.True, expr.NewConstant(types.Text, types.StrValue("use_json_null"))}
	insert := function("jsonb_insert", set.Args, jsonb, jsonKernel(func(w *jsonWriter, args []types.Value) {
		pathEdit{value: args[2].Str, creates: true, inserts: true, after: args[3].Int == 1}.write(w, args)
	}))
	insert.ArgNames, insert.Defaults = []string{"jsonb_in", "path", "replacement", "insert_after"}, []*expr.Expr{expr.False}

	for _, t := range jsonTypes {
		function(t.Name+"_strip_nulls", takes{t}, t, jsonKernel(func(w *jsonWriter, args []types.Value) {
			var v jsontext.Value
			if v, w.err = readJSON(t, args[0].Str); w.err == nil {
				w.out = v.AppendWithoutNulls(w.out)
			}
		}))
	}
}

// setLax is jsonb_set with a choice of what a NULL replacement means.
func setLax() expr.Kernel {
	write := jsonKernel(writeLaxSet)
	return func(c *expr.Call) error {
		call := *c
		call.Sel = nil
		for _, row := range c.Sel {
			if c.Args[0].IsNull(row) || c.Args[1].IsNull(row) || c.Args[3].IsNull(row) {
				c.Out.SetNull(row)
			} else {
				call.Sel = append(call.Sel, row)
			}
		}
		return write(&call)
	}
}

func writeLaxSet(w *jsonWriter, args []types.Value) {
	switch edit, treatment := (pathEdit{value: args[2].Str, creates: args[3].Int == 1}), args[4]; {
	case !treatment.Null && !args[2].Null:
		edit.write(w, args)
	case treatment.Str == "use_json_null":
		edit.value = "null"
		edit.write(w, args)
	case treatment.Str == "delete_key":
		pathEdit{deletes: true}.write(w, args)
	case treatment.Str == "return_target":
		w.raw(args[0].Str)
	case treatment.Str == "raise_exception":
		w.fail(sqlerr.New(sqlerr.NullValueNotAllowed, "JSON value must not be null"))
	default:
		w.fail(errParameter(`null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"`))
	}
}

// startPart writes the comma, if one is due, and the key, if there is one, that go before a part.
func (w *jsonWriter) startPart(key jsontext.Value) {
	if w.err == nil && w.out[len(w.out)-1] != '[' && w.out[len(w.out)-1] != '{' {
		w.raw(",")
	}
	if key != "" {
		w.raw(string(key))
		w.raw(":")
	}
}

func (w *jsonWriter) part(key jsontext.Value, text string) {
	if text != "" {
		w.startPart(key)
		w.raw(text)
	}
}

// writeConcatenation merges two objects. Otherwise it joins arrays, and anything else is an array of itself.
func writeConcatenation(w *jsonWriter, args []types.Value) {
	kind, brackets := jsontext.Array, "[]"
	if args[0].Str[0] == '{' && args[1].Str[0] == '{' {
		kind, brackets = jsontext.Object, "{}"
	}
	w.raw(brackets[:1])
	for _, arg := range args {
		if v := jsontext.Value(arg.Str); v.Kind() == kind {
			w.part("", v.Inner())
		} else {
			w.part("", arg.Str)
		}
	}
	w.raw(brackets[1:])
}

// writeWithout leaves out an index, or the keys and string elements that are among some names.
func writeWithout(w *jsonWriter, args []types.Value) {
	v, index, names := jsontext.Value(args[0].Str), -1, map[string]bool{}
	switch w.ArgTypes[1] {
	case types.Text:
		names[args[1].Str] = true
	case types.Int4:
		if index = int(args[1].Int); index < 0 {
			index += v.Len()
		}
		if v.Kind() == jsontext.Object {
			w.fail(errParameter("cannot delete from object using integer index"))
		}
	default:
		for _, name := range w.textList(args[1]) {
			names[name.Str] = names[name.Str] || !name.Null
		}
	}
	if v.Kind().IsScalar() {
		w.fail(errParameter("cannot delete from scalar"))
	}
	w.raw(string(v[:1]))
	i := 0
	for key, part := range v.Parts() {
		name := key
		if key == "" {
			name = part
		}
		if i != index && (name.Kind() != jsontext.String || !names[name.Text()]) {
			w.part(key, string(part))
		}
		i++
	}
	w.raw(string(v[len(v)-1:]))
}

func (w *jsonWriter) textList(list types.Value) []types.Value {
	a := types.Text.Array.ReadArray(list.Str)
	if a.Rank > 1 {
		w.fail(errSubscriptCount())
	}
	return textElements(a)
}

// pathEdit is a change at the end of a path. Without deletes or inserts, value replaces what is there.
type pathEdit struct {
	path                             []types.Value
	value                            string
	deletes, creates, inserts, after bool
}

func (e pathEdit) write(w *jsonWriter, args []types.Value) {
	v := jsontext.Value(args[0].Str)
	switch e.path = w.textList(args[1]); {
	case v.Kind().IsScalar() && e.deletes:
		w.fail(errParameter("cannot delete path in scalar"))
	case v.Kind().IsScalar():
		w.fail(errParameter("cannot set path in scalar"))
	case len(e.path) == 0 || v.Inner() == "" && !e.creates:
		w.raw(string(v))
	default:
		e.descend(w, v, 0)
	}
}

func (e pathEdit) descend(w *jsonWriter, v jsontext.Value, level int) {
	step, last := e.path[level], level == len(e.path)-1
	if step.Null {
		w.fail(sqlerr.New(sqlerr.NullValueNotAllowed, "path element at position %d is null", level+1))
	}
	if v.Kind().IsScalar() {
		w.raw(string(v))
		return
	}
	index, isIndex := jsonIndex(step.Str)
	if v.Kind() == jsontext.Array && !isIndex {
		w.fail(sqlerr.New(sqlerr.InvalidTextRepresentation, `path element at position %d is not an integer: "%s"`, level+1, step.Str))
	} else if index < 0 {
		index += v.Len()
	}
	w.raw(string(v[:1]))
	missing := last && e.creates
	if missing && v.Kind() == jsontext.Array && index < 0 {
		w.part("", e.value)
		missing = false
	}
	for key, part := range v.Parts() {
		switch index--; {
		case key == "" && index != -1 || key != "" && key.Text() != step.Str:
			w.part(key, string(part))
		case last:
			e.apply(w, key, string(part))
			missing = false
		default:
			w.startPart(key)
			e.descend(w, part, level+1)
		}
	}
	if missing && v.Kind() == jsontext.Array {
		w.part("", e.value)
	} else if missing {
		w.part(jsontext.Value(jsontext.AppendString(nil, step.Str)), e.value)
	}
	w.raw(string(v[len(v)-1:]))
}

// apply writes what takes the place of the part that the path ends at.
func (e pathEdit) apply(w *jsonWriter, key jsontext.Value, old string) {
	switch {
	case !e.inserts:
		w.part(key, e.value)
	case key != "":
		w.fail(errParameter("cannot replace existing key").WithHint("Try using the function jsonb_set to replace key value."))
	case e.after:
		w.part("", old)
		w.part("", e.value)
	default:
		w.part("", e.value)
		w.part("", old)
	}
}
