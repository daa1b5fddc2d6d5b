package builtin

import (
	"iter"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	text := types.Text
	for _, args := range []takes{{text, text}, {text, text, text}} {
		takesNulls(function("string_to_array", args, text.Array, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
			if args[0].Null {
				return types.Null, nil
			}
			return textArray(c, splitFields(args))
		})))
		takesNulls(function("string_to_table", args, text, nil)).Rows = func(_ expr.Signature, args []types.Value, emit emitter) error {
			return emitEach(splitFields(args), emit)
		}
	}
	function("split_part", takes{text, text, types.Int4}, text, ByRow(splitPart))
	stable(function("array_to_string", takes{types.AnyArray, text}, text, ByRow(joinElements)))
	takesNulls(stable(function("array_to_string", takes{types.AnyArray, text, text}, text, ByRow(joinElements))))
}

// textArray makes a kernel's result of a sequence of texts.
func textArray(c *expr.Call, texts iter.Seq[types.Value]) (_ types.Value, err error) {
	items, count := c.Scratch[:0], 0
	for text := range texts {
		if items, err = appendItem(items, types.Text, text); err != nil {
			return types.Value{}, err
		}
		count++
	}
	return builtArray(c, items, types.ListShape(count))
}

// emitEach makes a row of each value.
func emitEach(values iter.Seq[types.Value], emit emitter) error {
	row := make([]types.Value, 1)
	for row[0] = range values {
		if err := emit(row...); err != nil {
			return err
		}
	}
	return nil
}

// splitFields splits args[0] at each args[1], or into characters if that is NULL. A field equal to args[2] is NULL.
func splitFields(args []types.Value) iter.Seq[types.Value] {
	s, delimiter := args[0].Str, args[1]
	return func(yield func(types.Value) bool) {
		fields := strings.SplitSeq(s, delimiter.Str)
		switch {
		case s == "":
			return
		case delimiter == types.StrValue(""):
			fields = slices.Values([]string{s})
		}
		for field := range fields {
			v := types.StrValue(field)
			if len(args) > 2 && v == args[2] {
				v = types.Null
			}
			if !yield(v) {
				return
			}
		}
	}
}

func splitPart(_ *expr.Call, args []types.Value) (types.Value, error) {
	s, delimiter, number := args[0].Str, args[1].Str, args[2].Int
	switch {
	case number == 0:
		return types.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "field position must not be zero")
	case delimiter == "" && (number == 1 || number == -1):
		return args[0], nil
	case delimiter == "":
		return types.StrValue(""), nil
	case number < 0:
		number += int64(strings.Count(s, delimiter)) + 2
	}
	for field := range strings.SplitSeq(s, delimiter) {
		if number--; number == 0 {
			return types.StrValue(field), nil
		}
	}
	return types.StrValue(""), nil
}

func joinElements(c *expr.Call, args []types.Value) (_ types.Value, err error) {
	if args[0].Null || args[1].Null {
		return types.Null, nil
	}
	a, built, separator := c.ArgTypes[0].ReadArray(args[0].Str), c.Scratch[:0], ""
	for _, element := range a.All() {
		t := a.Elem
		if element.Null && len(args) > 2 {
			t, element = types.Text, args[2]
		}
		if element.Null {
			continue
		}
		if built, err = appendWithin(built, separator); err != nil {
			return types.Value{}, err
		}
		built, separator = t.Format(c.Env.Style, built, element), args[1].Str
	}
	return builtValue(c, built)
}
