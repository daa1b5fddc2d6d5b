package builtin

import (
	"math"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

var jsonTypes = takes{types.JSON, types.JSONB}

func init() {
	text := types.Text
	for _, t := range jsonTypes {
		// Each way to take a part has a twin that gives it as text.
		for _, twin := range []struct {
			result        *types.Type
			arrow, suffix string
		}{{t, ">", ""}, {text, ">>", "_text"}} {
			for _, way := range []struct {
				symbol, name string
				key          *types.Type
				find         jsonFinder
			}{{"-", "_object_field", text, findMember}, {"-", "_array_element", types.Int4, findElement}, {"#", "", text.Array, findPath}} {
				operator(way.symbol+twin.arrow, takes{t, way.key}, twin.result, way.find.kernel())
				if way.name != "" {
					function(t.Name+way.name+twin.suffix, takes{t, way.key}, twin.result, way.find.kernel())
				}
			}
			variadic(function(t.Name+"_extract_path"+twin.suffix, takes{t, text}, twin.result, jsonFinder(findSteps).kernel()))
			jsonRows(t, t.Name+"_each"+twin.suffix, jsontext.Object, expr.Column{Name: "key", Type: text}, expr.Column{Name: "value", Type: twin.result})
			jsonRows(t, t.Name+"_array_elements"+twin.suffix, jsontext.Array, expr.Column{Name: "value", Type: twin.result})
		}
		jsonRows(t, t.Name+"_object_keys", jsontext.Object, expr.Column{Name: t.Name + "_object_keys", Type: text})
		function(t.Name+"_typeof", takes{t}, text, map1(func(s string) string { return jsontext.Of(s).Kind().String() }))
		function(t.Name+"_array_length", takes{t}, types.Int4, try1(jsonArrayLength))
	}
}

// readJSON gives the value of a json or jsonb whose strings may be needed as text.
func readJSON(t *types.Type, s string) (jsontext.Value, error) {
	if t == types.JSONB {
		return jsontext.Value(s), nil
	}
	return jsontext.Of(s), jsontext.CheckEscapes(s)
}

// jsonPart gives a part, which is "" if there is none, as JSON or as text.
func jsonPart(part jsontext.Value, as *types.Type) types.Value {
	switch {
	case part == "" || as == types.Text && part.Kind() == jsontext.Null:
		return types.Null
	case as == types.Text:
		return types.StrValue(part.Text())
	}
	return types.StrValue(string(part))
}

// A jsonFinder gives the part of v that the arguments after it name, or "".
type jsonFinder func(c *expr.Call, v jsontext.Value, keys []types.Value) jsontext.Value

func (find jsonFinder) kernel() expr.Kernel {
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		v, err := readJSON(c.ArgTypes[0], args[0].Str)
		if err != nil {
			return types.Value{}, err
		}
		return jsonPart(find(c, v, args[1:]), c.Result), nil
	})
}

func findMember(_ *expr.Call, v jsontext.Value, keys []types.Value) jsontext.Value {
	return v.Member(keys[0].Str)
}

func findElement(c *expr.Call, v jsontext.Value, keys []types.Value) jsontext.Value {
	// To PostgreSQL a jsonb scalar is also an array of itself.
	if index := keys[0].Int; c.ArgTypes[0] == types.JSONB && v.Kind().IsScalar() && (index == 0 || index == -1) {
		return v
	}
	return v.Element(int(keys[0].Int))
}

func findPath(c *expr.Call, v jsontext.Value, keys []types.Value) jsontext.Value {
	for _, step := range c.ArgTypes[1].ReadArray(keys[0].Str).All() {
		v = jsonStep(v, step)
	}
	return v
}

func findSteps(_ *expr.Call, v jsontext.Value, steps []types.Value) jsontext.Value {
	for _, step := range steps {
		v = jsonStep(v, step)
	}
	return v
}

func jsonStep(v jsontext.Value, step types.Value) jsontext.Value {
	switch {
	case v == "" || step.Null:
		return ""
	case v.Kind() != jsontext.Array:
		return v.Member(step.Str)
	}
	index, ok := jsonIndex(step.Str)
	if !ok {
		index = math.MaxInt32
	}
	return v.Element(index)
}

func jsonIndex(step string) (index int, ok bool) {
	i, err := strconv.ParseInt(strings.TrimLeft(step, " \t\n\r\v\f"), 10, 32)
	return int(i), err == nil
}

func jsonArrayLength(_ *expr.Call, s string) (int64, error) {
	switch v := jsontext.Of(s); v.Kind() {
	case jsontext.Array:
		return int64(v.Len()), nil
	case jsontext.Object:
		return 0, errParameter("cannot get array length of a non-array")
	}
	return 0, errParameter("cannot get array length of a scalar")
}

// jsonRows registers a set function with a row for each part of a container:
// its key if it has one, and its value if a column is left for that.
func jsonRows(t *types.Type, name string, container jsontext.Kind, out ...expr.Column) {
	fields := make([]types.Field, len(out))
	for i, column := range out {
		out[i].Mod, fields[i] = types.NoMod, types.Field{Name: column.Name, Type: column.Type}
	}
	last := out[len(out)-1].Type
	f := function(name, takes{t}, last, nil)
	if len(out) > 1 {
		f.Result = types.RecordOf(fields)
	}
	if out[0].Name != name {
		f.Out = out
	}
	f.Rows = func(_ expr.Signature, args []types.Value, emit emitter) error {
		v, err := readJSON(t, args[0].Str)
		switch {
		case err != nil && (container == jsontext.Object || last == types.Text):
			return err
		case v.Kind() != container:
			return errJSONContainer(name, v.Kind().IsScalar())
		}
		row := make([]types.Value, 0, 2)
		for key, part := range v.Parts() {
			if row = row[:0]; key != "" {
				row = append(row, types.StrValue(key.Text()))
			}
			if len(row) < len(out) {
				row = append(row, jsonPart(part, last))
			}
			if err := emit(row...); err != nil {
				return err
			}
		}
		return nil
	}
}

// errJSONContainer has each set function's words for a scalar, or for the wrong kind of container.
func errJSONContainer(name string, scalar bool) error {
	call, otherwise, ofScalar := "cannot call "+name+" on ", "an array", "a scalar"
	switch strings.TrimSuffix(name, "_text") {
	case "json_each":
		call, otherwise = "cannot deconstruct ", "an array as an object"
	case "jsonb_each":
		otherwise, ofScalar = "a non-object", "a non-object"
	case "json_array_elements":
		otherwise = "a non-array"
	case "jsonb_array_elements":
		call, otherwise = "cannot extract elements from ", "an object"
	}
	if scalar {
		return errParameter("%s%s", call, ofScalar)
	}
	return errParameter("%s%s", call, otherwise)
}
