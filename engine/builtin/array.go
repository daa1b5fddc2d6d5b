package builtin

import (
	"math"
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	array, int4 := types.AnyArray, types.Int4
	function("cardinality", takes{array}, int4, try1(func(c *expr.Call, v string) (int64, error) {
		return int64(c.ArgTypes[0].ReadArray(v).Len()), nil
	}))
	function("array_ndims", takes{array}, int4, ofShape(func(_ *expr.Call, s types.Shape) (types.Value, error) {
		return types.IntValue(int64(s.Rank)), nil
	}))
	function("array_dims", takes{array}, types.Text, ofShape(func(c *expr.Call, s types.Shape) (types.Value, error) {
		return builtValue(c, s.AppendBounds(c.Scratch[:0]))
	}))
	function("array_length", takes{array, int4}, int4, ofDimension(func(d types.Dim) int32 { return d.Length }))
	function("array_lower", takes{array, int4}, int4, ofDimension(func(d types.Dim) int32 { return d.Lower }))
	function("array_upper", takes{array, int4}, int4, ofDimension(types.Dim.Upper))
	function("trim_array", takes{array, int4}, array, ByRow(trimArray))
	takesNulls(function("array_fill", takes{types.AnyElement, int4.Array}, array, ByRow(fillArray)))
	takesNulls(function("array_fill", takes{types.AnyElement, int4.Array, int4.Array}, array, ByRow(fillArray)))

	list, element := types.AnyCompatibleArray, types.AnyCompatible
	joining := func(name string, args takes, kernel expr.Kernel) {
		takesNulls(function(name, args, list, kernel))
		takesNulls(operator("||", args, list, kernel))
	}
	joining("array_append", takes{list, element}, ByRow(appendElement))
	joining("array_prepend", takes{element, list}, ByRow(prependElement))
	joining("array_cat", takes{list, list}, ByRow(concatArrays))

	function("unnest", takes{array}, types.AnyElement, nil).Rows = unnest
	function("generate_subscripts", takes{array, int4}, int4, nil).Rows = generateSubscripts
	function("generate_subscripts", takes{array, int4, types.Bool}, int4, nil).Rows = generateSubscripts

	minMax(array)
	takesNulls(aggregate("array_agg", takes{types.AnyNonArray}, array, expr.InOrder, newCollector(gatherElement, finishGathered)))
	takesNulls(aggregate("array_agg", takes{array}, array, expr.InOrder, newCollector(gatherSubarray, finishGathered)))
}

// emitter is what a set function passes its rows to.
type emitter = func(row ...types.Value) error

// ofShape adapts a function that gives NULL for an empty array.
func ofShape(f func(*expr.Call, types.Shape) (types.Value, error)) expr.Kernel {
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		if a := c.ArgTypes[0].ReadArray(args[0].Str); a.Rank > 0 {
			return f(c, a.Shape)
		}
		return types.Null, nil
	})
}

func ofDimension(f func(types.Dim) int32) expr.Kernel {
	return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		d := chosenDimension(c.ArgTypes[0], args)
		if d.Length == 0 {
			return types.Null, nil
		}
		return types.IntValue(int64(f(d))), nil
	})
}

// chosenDimension gives the dimension args[1] of the array args[0], or one of length 0.
func chosenDimension(t *types.Type, args []types.Value) types.Dim {
	if number := args[1].Int; number >= 1 && number <= types.MaxRank {
		return t.ReadArray(args[0].Str).Dims[number-1]
	}
	return types.Dim{}
}

func trimArray(c *expr.Call, args []types.Value) (types.Value, error) {
	a, count := c.Result.ReadArray(args[0].Str), int32(args[1].Int)
	kept := a.Dims
	if count < 0 || count > kept[0].Length {
		return types.Value{}, sqlerr.New(sqlerr.ArraySubscriptError, "number of elements to trim must be between 0 and %d", kept[0].Length)
	}
	kept[0].Length -= count
	return keepSlice(c, a, kept)
}

func fillArray(c *expr.Call, args []types.Value) (types.Value, error) {
	shape, err := filledShape(args[1:])
	if err != nil {
		return types.Value{}, err
	}
	item := c.Result.Elem.AppendItem(nil, args[0])
	if err := types.CheckValueSize(len(item) * shape.Len()); err != nil {
		return types.Value{}, err
	}
	return builtArray(c, slices.Repeat(item, shape.Len()), shape)
}

// filledShape reads an array of lengths and, if there is one, an array of lower bounds.
func filledShape(lists []types.Value) (shape types.Shape, err error) {
	if slices.Contains(lists, types.Null) {
		return shape, sqlerr.New(sqlerr.NullValueNotAllowed, "dimension array or low bound array cannot be null")
	}
	wrongCount := sqlerr.New(sqlerr.ArraySubscriptError, "wrong number of array subscripts")
	for which, list := range lists {
		a := types.Int4.Array.ReadArray(list.Str)
		if a.Rank > 1 {
			return shape, wrongCount.WithDetail("Dimension array must be one dimensional.")
		}
		for i, v := range a.All() {
			switch {
			case v.Null:
				return shape, sqlerr.New(sqlerr.NullValueNotAllowed, "dimension values cannot be null")
			case i >= types.MaxRank:
			case which == 0:
				shape.Dims[i] = types.Dim{Length: int32(v.Int), Lower: 1}
			default:
				shape.Dims[i].Lower = int32(v.Int)
			}
		}
		if which == 1 && a.Len() != shape.Rank {
			return shape, wrongCount.WithDetail("Low bound array has different size than dimensions array.")
		}
		shape.Rank = a.Len()
		if err := types.CheckRank(shape.Rank); err != nil {
			return shape, err
		}
	}
	return shape, shape.Check()
}

// grownList gives the shape of a with one more element.
func grownList(a types.Array) (types.Shape, error) {
	switch a.Rank {
	case 0:
		return types.ListShape(1), nil
	case 1:
		a.Dims[0].Length++
		return a.Shape, nil
	}
	return a.Shape, sqlerr.New(sqlerr.DataException, "argument must be empty or one-dimensional array")
}

func appendElement(c *expr.Call, args []types.Value) (types.Value, error) {
	a := c.Result.ReadArray(args[0].Str)
	shape, err := grownList(a)
	if err != nil {
		return types.Value{}, err
	}
	items, err := appendItem(append(c.Scratch[:0], a.Items...), a.Elem, args[1])
	if err != nil {
		return types.Value{}, err
	}
	return builtArray(c, items, shape)
}

func prependElement(c *expr.Call, args []types.Value) (types.Value, error) {
	a := c.Result.ReadArray(args[1].Str)
	shape, err := grownList(a)
	if err != nil {
		return types.Value{}, err
	}
	if shape.Dims[0].Lower == math.MinInt32 {
		return types.Value{}, errInt4Range()
	}
	items, err := appendWithin(a.Elem.AppendItem(c.Scratch[:0], args[0]), a.Items)
	if err != nil {
		return types.Value{}, err
	}
	return builtArray(c, items, shape)
}

// concatArrays joins two arrays of one rank, or adds a sub-array to either end of an array.
func concatArrays(c *expr.Call, args []types.Value) (types.Value, error) {
	a, b := c.Result.ReadArray(args[0].Str), c.Result.ReadArray(args[1].Str)
	switch {
	case b.Rank == 0 && !args[0].Null:
		return args[0], nil
	case a.Rank == 0:
		return args[1], nil
	}
	shape, added := a.Shape, b.Shape
	if b.Rank > a.Rank {
		shape, added = added, shape
	}
	detail, inner, count := "Arrays with differing dimensions", added.Dims[:added.Rank], int32(1)
	switch shape.Rank - added.Rank {
	case 0:
		detail, inner, count = "Arrays with differing element dimensions", inner[1:], inner[0].Length
	case 1:
	default:
		return types.Value{}, errIncompatibleArrays().WithDetail("Arrays of %d and %d dimensions are not compatible for concatenation.", a.Rank, b.Rank)
	}
	if !slices.Equal(shape.Dims[1:shape.Rank], inner) {
		return types.Value{}, errIncompatibleArrays().WithDetail("%s are not compatible for concatenation.", detail)
	}
	shape.Dims[0].Length += count
	items, err := appendWithin(append(c.Scratch[:0], a.Items...), b.Items)
	if err != nil {
		return types.Value{}, err
	}
	return builtArray(c, items, shape)
}

func errIncompatibleArrays() *sqlerr.Error {
	return sqlerr.New(sqlerr.ArraySubscriptError, "cannot concatenate incompatible arrays")
}

func unnest(call expr.Signature, args []types.Value, emit emitter) error {
	row := make([]types.Value, 1)
	for _, row[0] = range call.ArgTypes[0].ReadArray(args[0].Str).All() {
		if err := emit(row...); err != nil {
			return err
		}
	}
	return nil
}

func generateSubscripts(call expr.Signature, args []types.Value, emit emitter) error {
	d := chosenDimension(call.ArgTypes[0], args)
	row, step := []types.Value{types.IntValue(int64(d.Lower))}, int64(1)
	if len(args) > 2 && args[2].Int == 1 {
		row[0].Int, step = int64(d.Upper()), -1
	}
	for range d.Length {
		if err := emit(row...); err != nil {
			return err
		}
		row[0].Int += step
	}
	return nil
}

// gathered is the state of array_agg: a number of elements, or of sub-arrays of one shape.
type gathered struct {
	items []byte
	count int
	inner *types.Shape
}

func gatherElement(call expr.Signature, state *gathered, args []types.Value) (err error) {
	state.count++
	state.items, err = appendItem(state.items, call.ArgTypes[0], args[0])
	return err
}

func gatherSubarray(call expr.Signature, state *gathered, args []types.Value) (err error) {
	sub := call.Result.ReadArray(args[0].Str)
	switch {
	case args[0].Null:
		return sqlerr.New(sqlerr.NullValueNotAllowed, "cannot accumulate null arrays")
	case state.inner == nil && sub.Rank == 0:
		return sqlerr.New(sqlerr.ArraySubscriptError, "cannot accumulate empty arrays")
	case state.inner == nil:
		if err := types.CheckRank(sub.Rank + 1); err != nil {
			return err
		}
		state.inner = new(sub.Shape)
	case *state.inner != sub.Shape:
		return sqlerr.New(sqlerr.ArraySubscriptError, "cannot accumulate arrays of different dimensionality")
	}
	state.count++
	state.items, err = appendWithin(state.items, sub.Items)
	return err
}

func finishGathered(_ expr.Signature, state *gathered) (_ types.Value, err error) {
	if state.count == 0 {
		return types.Null, nil
	}
	shape := types.ListShape(state.count)
	if state.inner != nil {
		if shape, err = stackedShape(*state.inner, state.count); err != nil {
			return types.Value{}, err
		}
	}
	return types.StrValue(string(shape.AppendTo(state.items))), shape.Check()
}
