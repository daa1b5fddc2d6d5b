package builtin

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// SetElement is SET a[i][j] = x. It takes an array, its subscripts and an element, and gives the changed array.
var SetElement = &expr.Function{Name: "set_element", TakesNulls: true, Kernel: ByRow(setElement)}

func setElement(c *expr.Call, args []types.Value) (_ types.Value, err error) {
	subscripts, element := args[1:len(args)-1], args[len(args)-1]
	if slices.ContainsFunc(subscripts, func(v types.Value) bool { return v.Null }) {
		return types.Null, sqlerr.New(sqlerr.NullValueNotAllowed, "array subscript in assignment must not be null")
	}
	if args[0].Null {
		args[0].Str = ""
	}
	old := c.ArgTypes[0].ReadArray(args[0].Str)
	shape, err := shapeHolding(old.Shape, subscripts)
	if err != nil {
		return types.Null, err
	}
	target := 0
	for i, dim := range shape.Dims[:shape.Rank] {
		target = target*int(dim.Length) + int(subscripts[i].Int) - int(dim.Lower)
	}
	items, count := c.Scratch[:0], 0
	add := func(value types.Value) {
		if count == target {
			value = element
		}
		if count++; err == nil {
			items, err = appendItem(items, old.Elem, value)
		}
	}
	for old.Rank > 0 && count < int(old.Dims[0].Lower-shape.Dims[0].Lower) {
		add(types.Null)
	}
	for _, value := range old.All() {
		add(value)
	}
	for length := shape.Len(); count < length; {
		add(types.Null)
	}
	if err != nil {
		return types.Null, err
	}
	return builtArray(c, items, shape)
}

// shapeHolding returns a shape grown to hold an element, as only an empty array or a list can be.
func shapeHolding(shape types.Shape, subscripts []types.Value) (types.Shape, error) {
	if err := types.CheckRank(len(subscripts)); err != nil {
		return shape, err
	}
	if shape.Rank > 0 && shape.Rank != len(subscripts) {
		return shape, sqlerr.New(sqlerr.ArraySubscriptError, "wrong number of array subscripts")
	}
	for i, subscript := range subscripts {
		switch dim, at := &shape.Dims[i], int32(subscript.Int); {
		case shape.Rank == 0:
			*dim = types.Dim{Length: 1, Lower: at}
		case shape.Rank == 1:
			lower := min(dim.Lower, at)
			*dim = types.Dim{Length: int32(min(int64(max(dim.Upper(), at))-int64(lower), types.MaxArrayLength) + 1), Lower: lower}
		case at < dim.Lower || at > dim.Upper():
			return shape, sqlerr.New(sqlerr.ArraySubscriptError, "array subscript out of range")
		}
	}
	shape.Rank = len(subscripts)
	return shape, shape.Check()
}
