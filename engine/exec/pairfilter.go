package exec

import (
	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// pairFilter spares a search for the edges between two vertices the pairs that have none.
//
// The rows that close a cycle mostly come in stretches that share one of the two.
// That vertex's neighbours are marked once, and each row then tests one bit.
type pairFilter struct {
	table     *store.Table
	direction csr.Direction
	limit     int // of the vertices

	marks    csr.Set
	rowsSeen int
	kept     []int32
}

// marksPerSeek is how many neighbours can be marked and unmarked in the time that one search takes.
const marksPerSeek = 16

// keep returns the rows of sel that may have an edge from their first key to their second.
func (f *pairFilter) keep(keys []*vector.Vector, sel []int32) []int32 {
	if f.rowsSeen += len(sel); f.rowsSeen*verticesPerMarkedRow < f.limit {
		return sel
	}
	steady, other, direction := keys[0].Ints, keys[1].Ints, f.direction
	changes, otherChanges := countChanges(steady, sel), countChanges(other, sel)
	if otherChanges < changes {
		steady, other, direction, changes = other, steady, direction.Reversed(), otherChanges
	}
	if 2*changes > len(sel) {
		return sel
	}
	if f.marks == nil {
		f.marks = csr.NewSet(f.limit)
	}
	f.kept = vector.Resize(f.kept, len(sel))
	kept, n := f.kept, 0
	for len(sel) > 0 {
		vertex, length := steady[sel[0]], 1
		for length < len(sel) && steady[sel[length]] == vertex {
			length++
		}
		if f.degree(direction, vertex) > length*marksPerSeek {
			n += copy(kept[n:], sel[:length])
		} else {
			f.eachList(direction, vertex, f.marks.AddAll)
			for _, row := range sel[:length] {
				kept[n] = row
				n += int(f.marks.Bit(uint32(other[row])))
			}
			f.eachList(direction, vertex, f.marks.RemoveAll)
		}
		sel = sel[length:]
	}
	return kept[:n]
}

func (f *pairFilter) degree(direction csr.Direction, vertex int64) (degree int) {
	f.eachList(direction, vertex, func(neighbors []uint32) { degree += len(neighbors) })
	return degree
}

// eachList visits a vertex's neighbours in each run. Deleted edges are among them, which only lets more rows pass.
func (f *pairFilter) eachList(direction csr.Direction, vertex int64, visit func(neighbors []uint32)) {
	for _, part := range f.table.Parts {
		visit(part.Run.Adjacency(direction).Of(uint32(vertex)))
	}
}

// countChanges says how many selected rows have another value than the one before.
func countChanges(values []int64, sel []int32) int {
	var changes int64
	for i := 1; i < len(sel); i++ {
		changes += types.BoolInt(values[sel[i]] != values[sel[i-1]])
	}
	return int(changes)
}
