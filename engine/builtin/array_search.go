package builtin

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	list, element, int4 := types.AnyCompatibleArray, types.AnyCompatible, types.Int4
	takesNulls(function("array_position", takes{list, element}, int4, ByRow(firstPosition)))
	takesNulls(function("array_position", takes{list, element, int4}, int4, ByRow(firstPosition)))
	takesNulls(function("array_positions", takes{list, element}, int4.Array, ByRow(allPositions)))
	takesNulls(function("array_remove", takes{list, element}, list, ByRow(replaceElements)))
	takesNulls(function("array_replace", takes{list, element, element}, list, ByRow(replaceElements)))

	arrays := takes{types.AnyArray, types.AnyArray}
	operator("@>", arrays, types.Bool, nil).NewKernel = func() expr.Kernel { return newContainment(0, true) }
	operator("<@", arrays, types.Bool, nil).NewKernel = func() expr.Kernel { return newContainment(1, true) }
	operator("&&", arrays, types.Bool, nil).NewKernel = func() expr.Kernel { return newContainment(1, false) }
}

// elementKeys recasts values of one type so that == is IS NOT DISTINCT FROM.
type elementKeys struct {
	call    *expr.Call
	t       *types.Type
	scratch []byte
}

func keysOf(c *expr.Call, t *types.Type) (elementKeys, error) {
	return elementKeys{call: c, t: t}, checkComparable(expr.Equal, t, t)
}

func (k *elementKeys) of(v types.Value) types.Value {
	switch {
	case v.Null:
	case k.t.Rep == types.FloatRep:
		return types.IntValue(types.FloatKey(v.Float))
	case k.t.SortKey != nil:
		k.scratch = k.t.SortKey(k.scratch[:0], v.Str)
		return types.StrValue(k.call.Keep(k.scratch))
	}
	return v
}

// searchList passes found each subscript, from start on, at which the array
// args[0] holds args[1], for as long as it returns true.
func searchList(c *expr.Call, args []types.Value, start int64, found func(subscript int64) bool) error {
	a := c.ArgTypes[0].ReadArray(args[0].Str)
	if a.Rank > 1 {
		return sqlerr.New(sqlerr.FeatureNotSupported, "searching for elements in multidimensional arrays is not supported")
	}
	keys, err := keysOf(c, a.Elem)
	if err != nil || a.Rank == 0 {
		return err
	}
	sought := keys.of(args[1])
	for i, element := range a.All() {
		if at := int64(a.Dims[0].Lower) + int64(i); at >= start && keys.of(element) == sought && !found(at) {
			break
		}
	}
	return nil
}

func firstPosition(c *expr.Call, args []types.Value) (types.Value, error) {
	start, first := types.IntValue(math.MinInt32), types.Null
	if len(args) > 2 && !args[2].Null {
		start = args[2]
	}
	err := searchList(c, args, start.Int, func(at int64) bool {
		first = types.IntValue(at)
		return false
	})
	// PostgreSQL looks at the start only if the array may hold what is sought.
	mayHold := c.ArgTypes[0].ReadArray(args[0].Str).Rank > 0 && (!args[1].Null || !first.Null)
	if err == nil && len(args) > 2 && args[2].Null && mayHold {
		err = sqlerr.New(sqlerr.NullValueNotAllowed, "initial position must not be null")
	}
	return first, err
}

func allPositions(c *expr.Call, args []types.Value) (types.Value, error) {
	items, count := c.Scratch[:0], 0
	err := searchList(c, args, math.MinInt32, func(at int64) bool {
		items, count = types.Int4.AppendItem(items, types.IntValue(at)), count+1
		return true
	})
	if err != nil || args[0].Null {
		return types.Null, err
	}
	return builtArray(c, items, types.ListShape(count))
}

// replaceElements puts args[2], or nothing if there is none, for each args[1].
func replaceElements(c *expr.Call, args []types.Value) (types.Value, error) {
	a, removing := c.Result.ReadArray(args[0].Str), len(args) == 2
	switch {
	case a.Rank == 0:
		return args[0], nil
	case a.Rank > 1 && removing:
		return types.Value{}, sqlerr.New(sqlerr.FeatureNotSupported, "removing elements from multidimensional arrays is not supported")
	}
	keys, err := keysOf(c, a.Elem)
	if err != nil {
		return types.Value{}, err
	}
	sought, shape, items := keys.of(args[1]), a.Shape, c.Scratch[:0]
	for _, element := range a.All() {
		if keys.of(element) == sought {
			if removing {
				shape.Dims[0].Length--
				continue
			}
			element = args[2]
		}
		if items, err = appendItem(items, a.Elem, element); err != nil {
			return types.Value{}, err
		}
	}
	return builtArray(c, items, shape)
}

// newContainment tests whether the argument numbered container holds all, or
// any, of the other's elements. It sorts a container once for a run of rows.
func newContainment(container int, all bool) expr.Kernel {
	var sorted []types.Value
	var last string
	order := func(a, b types.Value) int { return cmp.Or(cmp.Compare(a.Int, b.Int), cmp.Compare(a.Str, b.Str)) }
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		t := c.ArgTypes[0]
		keys, err := keysOf(c, t.Elem)
		if err != nil {
			return types.Value{}, err
		}
		if args[container].Str != last {
			last, sorted = args[container].Str, sorted[:0]
			for _, element := range t.ReadArray(last).All() {
				if !element.Null {
					sorted = append(sorted, keys.of(element))
				}
			}
			slices.SortFunc(sorted, order)
		}
		for _, element := range t.ReadArray(args[1-container].Str).All() {
			if _, found := slices.BinarySearchFunc(sorted, keys.of(element), order); (found && !element.Null) != all {
				return types.BoolValue(!all), nil
			}
		}
		return types.BoolValue(all), nil
	})
}
