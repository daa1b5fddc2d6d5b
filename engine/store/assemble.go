package store

import (
	"cmp"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// assembly is rows in any order, to be sorted into a run.
type assembly struct {
	def  *catalog.Table
	rows int
	// The rows are the live ones of parts, or if there are none those of
	// vectors, which holds their ids and then a vector for each place.
	parts   []Part
	vectors []vector.Vector
}

// run sorts the rows, and also returns where each position's row came from.
func (a assembly) run() (*Run, []uint32) {
	keys := a.sortKeys()
	order := keys.Origins
	if slices.IsSorted(order) {
		order = nil
	}
	columns := make([]*Column, 1+len(a.def.Columns))
	bulk.Each(bulk.Workers(a.rows), len(columns), func(_, i int) {
		switch place := i + catalog.RowID; {
		case place >= 0 && a.def.Columns[place].Dropped:
			columns[i] = nullColumn
		case slices.Index(a.def.Ends(), place) == 0:
			columns[i] = vertexColumn(keys.Near)
		case slices.Index(a.def.Ends(), place) == 1:
			columns[i] = vertexColumn(keys.Far)
		default:
			columns[i] = a.column(place, order)
		}
	})
	return newRun(a.def, a.rows, columns[0], columns[1:]), keys.Origins
}

func vertexColumn(vertices []uint32) *Column {
	return arrayColumn(numberArray(arrow.PrimitiveTypes.Uint32, vertices, nil))
}

func (a assembly) sortKeys() csr.Pairs {
	switch a.def.Kind {
	case catalog.Plain:
		return csr.Pairs{Origins: a.orderOfIDs()}
	case catalog.Tag:
		return csr.SortPairs(a.vertices(0), nil)
	}
	var ends [2][]uint32
	bulk.Each(bulk.Workers(a.rows), len(ends), func(_, end int) { ends[end] = a.vertices(end) })
	keys, rank := csr.SortPairs(ends[0], ends[1]), a.def.Key[catalog.Rank]
	if a.constant(rank) != nil {
		return keys
	}
	var ranks []int64
	for start, end := 0, 1; start < a.rows; start, end = end, end+1 {
		for end < a.rows && keys.Near[end] == keys.Near[start] && keys.Far[end] == keys.Far[start] {
			end++
		}
		if end-start == 1 {
			continue
		}
		if ranks == nil {
			ranks = a.values(rank).Ints
		}
		slices.SortStableFunc(keys.Origins[start:end], func(x, y uint32) int { return cmp.Compare(ranks[y], ranks[x]) })
	}
	return keys
}

func (a assembly) orderOfIDs() []uint32 {
	if a.constant(catalog.RowID) != nil {
		return Consecutive(nil, 0, a.rows)
	}
	keys, ids := bulk.Make[uint64](a.rows), a.values(catalog.RowID)
	for row, id := range ids.Ints {
		// Rows that have no id yet will get greater ones than all the others.
		if keys[row] = uint64(id); ids.IsNull(int32(row)) {
			keys[row] = 1 << 63
		}
	}
	return csr.Sort(keys, nil)
}

// vertices returns one end of all rows.
func (a assembly) vertices(end int) []uint32 {
	if a.parts == nil {
		return narrow[uint32](a.values(a.def.Ends()[end]).Ints)
	}
	return joinIntegers[uint32](a, a.def.Ends()[end])
}

// column stores one column of the rows in some order, or in that of their arrival if order is nil.
func (a assembly) column(place int, order []uint32) *Column {
	if column := a.constant(place); column != nil {
		return column
	}
	if column := a.narrowColumn(place, order); column != nil {
		return column
	}
	values := a.values(place)
	if order != nil {
		values = &vector.Vector{
			Rep:  values.Rep,
			Ints: pick(values.Ints, order), Floats: pick(values.Floats, order), Strs: pick(values.Strs, order),
			Nulls: pick(values.Nulls, order),
		}
	}
	return encode(a.def.StoredType(place), values)
}

// constant returns the column that all parts have at a place, if it is one constant.
func (a assembly) constant(place int) (constant *Column) {
	for _, part := range a.parts {
		column := part.Run.Column(a.def, place)
		if !column.isConstant() || constant != nil && !column.constant.Identical(constant.constant) {
			return nil
		}
		constant = column
	}
	return constant
}

// narrowColumn is column for many integers with no NULL. It moves them at their
// stored width, which is often an eighth of a vector's. It returns nil for any others.
func (a assembly) narrowColumn(place int, order []uint32) *Column {
	if a.rows < chunkRows || a.def.StoredType(place).Rep != types.IntRep {
		return nil
	}
	bounds := NoRange
	for _, part := range a.parts {
		column := part.Run.Column(a.def, place)
		if column.validity != nil || column.constant.Null {
			return nil
		}
		bounds = bounds.Union(column.bounds)
	}
	switch widthOf(bounds.Min, bounds.Max) {
	case 1:
		return pickIntegers(arrow.PrimitiveTypes.Int8, joinIntegers[int8](a, place), order)
	case 2:
		return pickIntegers(arrow.PrimitiveTypes.Int16, joinIntegers[int16](a, place), order)
	case 4:
		return pickIntegers(arrow.PrimitiveTypes.Int32, joinIntegers[int32](a, place), order)
	}
	return pickIntegers(arrow.PrimitiveTypes.Int64, joinIntegers[int64](a, place), order)
}

func pickIntegers[T storedInteger](kind arrow.DataType, values []T, order []uint32) *Column {
	if order != nil {
		values = pick(values, order)
	}
	if isCounting(values) {
		return countingColumn(int64(values[0]), len(values))
	}
	return arrayColumn(numberArray(kind, values, nil))
}

// joinIntegers returns the live values of a column of integers that all fit in T.
func joinIntegers[T storedInteger](a assembly, place int) []T {
	joined := bulk.Make[T](a.rows)[:0]
	var positions []uint32
	var wide []int64
	for _, part := range a.parts {
		column := part.Run.Column(a.def, place)
		if same, ok := column.ints.(packed[T]); ok && part.Deleted == nil {
			joined = append(joined, same...)
			continue
		}
		for start := 0; start < part.Run.rows; start += vector.MaxBatch {
			positions = Consecutive(positions, start, min(start+vector.MaxBatch, part.Run.rows))
			values := vector.Vector{Ints: wide[:0]}
			column.AppendTo(&values, part.Deleted.Filter(positions))
			for _, value := range values.Ints {
				joined = append(joined, T(value))
			}
			wide = values.Ints
		}
	}
	return joined
}

func pick[T any](values []T, origins []uint32) []T {
	if len(values) == 0 {
		return nil
	}
	picked := bulk.Make[T](len(origins))
	for i, origin := range origins {
		picked[i] = values[origin]
	}
	return picked
}

// values returns one column at full width, in a vector that the caller may change.
func (a assembly) values(place int) *vector.Vector {
	if a.parts == nil {
		return &a.vectors[place-catalog.RowID]
	}
	values := vector.New(a.def.StoredType(place))
	values.Reset(a.rows)
	values.Reset(0)
	var positions []uint32
	for _, part := range a.parts {
		column := part.Run.Column(a.def, place)
		for start := 0; start < part.Run.rows; start += vector.MaxBatch {
			positions = Consecutive(positions, start, min(start+vector.MaxBatch, part.Run.rows))
			column.AppendTo(values, part.Deleted.Filter(positions))
		}
	}
	return values
}
