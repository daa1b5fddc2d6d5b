package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// The functions behind the syntax of arrays. Subscripts and bounds are integers.
var (
	// MakeArray is ARRAY[a, b]. Its arguments all have the result's element
	// type, or all have the result's own type and become its sub-arrays.
	MakeArray = &expr.Function{Name: "ARRAY", TakesNulls: true, Kernel: ByRow(makeArray)}
	// Subscript is a[i][j]: it takes an array and its subscripts, and gives an
	// element. It also takes a name, whose bytes are "char" values numbered from 0.
	Subscript = &expr.Function{Name: "subscript", Kernel: ByRow(arrayElement)}
	// Slice is a[i:j][k:l]: it takes an array, then a lower and an upper bound for
	// each dimension. math.MinInt32 and math.MaxInt32 stand for those left out.
	Slice = &expr.Function{Name: "slice", Kernel: ByRow(arraySlice)}
)

// builtArray makes a kernel's result of items that were appended to its scratch buffer.
func builtArray(c *expr.Call, items []byte, shape types.Shape) (types.Value, error) {
	if err := shape.Check(); err != nil {
		return types.Value{}, err
	}
	return builtValue(c, shape.AppendTo(items))
}

// appendItem is Type.AppendItem within the limit on a value's size.
func appendItem(items []byte, t *types.Type, v types.Value) ([]byte, error) {
	if err := types.CheckValueGrowth(len(items), len(v.Str)); err != nil {
		return nil, err
	}
	return t.AppendItem(items, v), nil
}

// appendWithin appends s unless that would pass the limit on a value's size.
func appendWithin(dst []byte, s string) ([]byte, error) {
	if err := types.CheckValueGrowth(len(dst), len(s)); err != nil {
		return nil, err
	}
	return append(dst, s...), nil
}

func makeArray(c *expr.Call, args []types.Value) (_ types.Value, err error) {
	items := c.Scratch[:0]
	if len(args) == 0 || c.ArgTypes[0] != c.Result {
		for _, element := range args {
			if items, err = appendItem(items, c.Result.Elem, element); err != nil {
				return types.Value{}, err
			}
		}
		return builtArray(c, items, types.ListShape(len(args)))
	}
	var inner types.Shape
	for i := 0; i < len(args) && inner.Rank == 0; i++ {
		inner = c.Result.ReadArray(args[i].Str).Shape
	}
	shape, err := stackedShape(inner, len(args))
	if err != nil {
		return types.Value{}, err
	}
	for _, arg := range args {
		sub := c.Result.ReadArray(arg.Str)
		if sub.Shape != inner {
			return types.Value{}, sqlerr.New(sqlerr.ArraySubscriptError, "multidimensional arrays must have array expressions with matching dimensions")
		}
		if items, err = appendWithin(items, sub.Items); err != nil {
			return types.Value{}, err
		}
	}
	return builtArray(c, items, shape)
}

// stackedShape gives the shape of an array of count sub-arrays.
func stackedShape(inner types.Shape, count int) (types.Shape, error) {
	if inner.Rank == 0 {
		return inner, nil
	}
	shape := types.ListShape(count)
	shape.Rank += inner.Rank
	copy(shape.Dims[1:], inner.Dims[:])
	return shape, types.CheckRank(shape.Rank)
}

func arrayElement(c *expr.Call, args []types.Value) (types.Value, error) {
	if c.ArgTypes[0] == types.Name {
		name, at := args[0].Str, args[1].Int
		if len(args) != 2 || at < 0 || at > types.MaxNameLength {
			return types.Null, nil
		}
		return types.StrValue(name[min(int(at), len(name)):min(int(at)+1, len(name))]), nil
	}
	a, offset := c.ArgTypes[0].ReadArray(args[0].Str), 0
	if a.Rank != len(args)-1 {
		return types.Null, nil
	}
	for i, d := range a.Dims[:a.Rank] {
		at := args[i+1].Int - int64(d.Lower)
		if at < 0 || at >= int64(d.Length) {
			return types.Null, nil
		}
		offset = offset*int(d.Length) + int(at)
	}
	return a.At(offset), nil
}

func arraySlice(c *expr.Call, args []types.Value) (types.Value, error) {
	a, bounds := c.Result.ReadArray(args[0].Str), args[1:]
	if len(bounds) > 2*a.Rank {
		return builtArray(c, c.Scratch[:0], types.Shape{})
	}
	kept := a.Dims
	for i, d := range a.Dims[:len(bounds)/2] {
		lower, upper := max(bounds[2*i].Int, int64(d.Lower)), min(bounds[2*i+1].Int, int64(d.Upper()))
		kept[i] = types.Dim{Length: int32(max(upper-lower+1, 0)), Lower: int32(lower)}
	}
	return keepSlice(c, a, kept)
}

// keepSlice gives the part of a that lies within the kept dimensions, numbered from 1.
func keepSlice(c *expr.Call, a types.Array, kept [types.MaxRank]types.Dim) (types.Value, error) {
	shape, items := a.Shape, c.Scratch[:0]
	for i := range a.Rank {
		shape.Dims[i] = types.Dim{Length: kept[i].Length, Lower: 1}
	}
	if shape.Len() > 0 {
		items = appendSlice(items, a.Elem, a.Items, a.Len(), a.Dims[:a.Rank], kept[:a.Rank])
	}
	return builtArray(c, items, shape)
}

func appendSlice(dst []byte, elem *types.Type, items string, count int, dims, kept []types.Dim) []byte {
	if len(dims) == 0 {
		return append(dst, items...)
	}
	count /= int(dims[0].Length)
	_, items = elem.SplitItems(items, count*int(kept[0].Lower-dims[0].Lower))
	for range kept[0].Length {
		var sub string
		sub, items = elem.SplitItems(items, count)
		dst = appendSlice(dst, elem, sub, count, dims[1:], kept[1:])
	}
	return dst
}
