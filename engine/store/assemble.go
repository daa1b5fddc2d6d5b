package store

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// source gives all values of one column of some rows, in a vector that the caller may change.
type source func(place int) *vector.Vector

// assemble sorts rows into a run, a column at a time so that only one is ever
// held at full width. It also returns where each position's row came from.
func assemble(def *catalog.Table, rows int, read source) (*Run, []uint32) {
	origins := keyOrder(def, rows, read)
	reordered := !slices.IsSorted(origins)
	store := func(place int) *Column {
		values := read(place)
		if reordered {
			values = permute(values, origins)
		}
		return encode(def.StoredType(place), values)
	}
	columns := make([]*Column, len(def.Columns))
	for place, column := range def.Columns {
		if column.Dropped {
			columns[place] = constantColumn(types.Null)
		} else {
			columns[place] = store(place)
		}
	}
	return newRun(def, rows, store(catalog.RowID), columns), origins
}

func keyOrder(def *catalog.Table, rows int, read source) []uint32 {
	keys := make([]uint64, rows)
	if def.Kind == catalog.Plain {
		// Rows that have no id yet will get greater ones than all the others.
		ids := read(catalog.RowID)
		for row, id := range ids.Ints {
			if keys[row] = uint64(id); ids.IsNull(int32(row)) {
				keys[row] = 1 << 63
			}
		}
		return csr.Sort(keys)
	}
	for _, place := range def.Ends() {
		for row, vertex := range read(place).Ints {
			keys[row] = keys[row]<<32 | uint64(vertex)
		}
	}
	origins := csr.Sort(keys)
	if def.Kind == catalog.Tag {
		return origins
	}
	var ranks []int64
	forEachTie(keys, func(start, end int) {
		if ranks == nil {
			ranks = read(def.Key[catalog.Rank]).Ints
		}
		slices.SortStableFunc(origins[start:end], func(a, b uint32) int { return cmp.Compare(ranks[b], ranks[a]) })
	})
	return origins
}

// forEachTie visits each stretch of two or more equal keys.
func forEachTie(sorted []uint64, visit func(start, end int)) {
	for start, end := range csr.Stretches(sorted) {
		if end-start > 1 {
			visit(start, end)
		}
	}
}

func permute(values *vector.Vector, origins []uint32) *vector.Vector {
	if !values.HasNulls() && isConstant(values) || values.HasNulls() && !slices.Contains(values.Nulls, false) {
		return values
	}
	return &vector.Vector{
		Rep:  values.Rep,
		Ints: pick(values.Ints, origins), Floats: pick(values.Floats, origins), Strs: pick(values.Strs, origins),
		Nulls: pick(values.Nulls, origins),
	}
}

func pick[T any](values []T, origins []uint32) []T {
	if len(values) == 0 {
		return nil
	}
	picked := make([]T, len(origins))
	for i, origin := range origins {
		picked[i] = values[origin]
	}
	return picked
}

// concatenate reads one column of the live rows of some parts, with room for spare more.
func concatenate(def *catalog.Table, parts []Part, place, spare int) *vector.Vector {
	values := vector.New(def.StoredType(place))
	values.Reset(liveRows(parts) + spare)
	values.Reset(0)
	var positions []uint32
	for _, part := range parts {
		column := part.Run.Column(def, place)
		for start := 0; start < part.Run.rows; start += vector.MaxBatch {
			positions = Consecutive(positions, start, min(start+vector.MaxBatch, part.Run.rows))
			column.AppendTo(values, part.Deleted.Filter(positions))
		}
	}
	return values
}
