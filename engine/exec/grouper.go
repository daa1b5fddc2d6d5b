package exec

import (
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// grouper numbers the groups of an aggregate. It hashes their keys, except that
// many groups of one vertex each are found in an array, by dense id.
type grouper struct {
	table *vector.KeyTable
	// limit is the number of vertices if the key is one, and otherwise 0.
	limit int
	// byVertex holds each group's number plus one, at vertexSlot.
	byVertex []int32
}

// verticesPerHashedGroup is the share of all vertices from which the array is smaller than a hash table.
const verticesPerHashedGroup = 64

func (q *query) newGrouper(keys []*types.Type) *grouper {
	g := &grouper{table: vector.NewKeyTable(keys)}
	if len(keys) == 1 && keys[0] == types.Vertex {
		g.limit = q.snapshot.Vertices().Limit()
	}
	return g
}

// vertexSlot leaves room for NULL and NoVertex. A vertex too new to be in the snapshot counts as the latter.
func vertexSlot(vertices *vector.Vector, row int32, limit int) int64 {
	switch vertex := vertices.Ints[row]; {
	case vertices.IsNull(row):
		return 0
	case uint64(vertex) >= uint64(limit):
		return 1
	default:
		return vertex + 2
	}
}

// add is KeyTable.Add. groups holds the keys that have been numbered so far.
func (g *grouper) add(keys []*vector.Vector, sel, ids, fresh []int32, groups *buffer) []int32 {
	if g.byVertex == nil {
		if g.limit == 0 || groups.rows*verticesPerHashedGroup < g.limit {
			return g.table.Add(keys, sel, ids, fresh)
		}
		g.table, g.byVertex = nil, make([]int32, g.limit+2)
		for group := range int32(groups.rows) {
			g.byVertex[vertexSlot(groups.columns[0], group, g.limit)] = group + 1
		}
	}
	for _, row := range sel {
		number := &g.byVertex[vertexSlot(keys[0], row, g.limit)]
		if *number == 0 {
			fresh = append(fresh, row)
			*number = int32(groups.rows + len(fresh))
		}
		ids[row] = *number - 1
	}
	return fresh
}
