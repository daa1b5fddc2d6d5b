package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// vertexSet collects distinct vertices. It is a plain list while it is short,
// so that a small query does not pay for a bit for every vertex of the space.
type vertexSet struct {
	limit int
	list  []uint32
	bits  csr.Set
	// hasNull and hasUnknown record the two values that are not vertices.
	hasNull, hasUnknown bool
	rows                []int32
}

// bitsPerListed is how many bits cost as much to clear and scan as one vertex does to list and sort.
const bitsPerListed = 1024

func (s *vertexSet) add(b *vector.Batch) error {
	vertices := b.Columns[0]
	sel := vertices.NotNull(b.Sel, &s.rows)
	s.hasNull = s.hasNull || len(sel) < len(b.Sel)
	if s.bits == nil && (len(s.list)+len(sel))*bitsPerListed > s.limit {
		s.flatten()
	} else if s.bits == nil {
		s.list = slices.Grow(s.list, len(sel))
	}
	for _, row := range sel {
		switch vertex := vertices.Ints[row]; {
		case uint64(vertex) >= uint64(s.limit): // NoVertex, or one too new to be in the snapshot
			s.hasUnknown = true
		case s.bits != nil:
			s.bits.Add(uint32(vertex))
		default:
			s.list = append(s.list, uint32(vertex))
		}
	}
	return nil
}

func (s *vertexSet) flatten() csr.Set {
	if s.bits == nil {
		s.bits = csr.NewSet(s.limit + 1)
		s.bits.AddAll(s.list)
		s.list = nil
	}
	return s.bits
}

func (s *vertexSet) absorb(other *vertexSet) {
	s.hasNull, s.hasUnknown = s.hasNull || other.hasNull, s.hasUnknown || other.hasUnknown
	s.flatten().Union(other.flatten())
}

// sorted lists the values in ascending order, which is the order in which a CSR is quickest to walk.
func (s *vertexSet) sorted() *vector.Vector {
	s.list = slices.Compact(csr.SortedVertices(s.list))
	values := &vector.Vector{Ints: make([]int64, 0, len(s.list)+s.bits.Len()+2)}
	if s.hasUnknown {
		values.Ints = append(values.Ints, types.NoVertex)
	}
	for _, vertex := range s.list {
		values.Ints = append(values.Ints, int64(vertex))
	}
	for vertex := range s.bits.All() {
		values.Ints = append(values.Ints, int64(vertex))
	}
	if s.hasNull {
		values.Append(types.Null)
	}
	return values
}

// collectVertices returns the values of one vertex expression over a node's rows.
func (q *query) collectVertices(input plan.Node, vertex *expr.Expr) (*vertexSet, error) {
	limit := q.snapshot.Vertices().Limit()
	var parts []*vertexSet
	out := perWorker(&parts, false, func() (*vertexSet, sink) {
		part := &vertexSet{limit: limit}
		return part, part.add
	})
	out.sink(0)
	if err := q.project(input, []*expr.Expr{vertex}, out); err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		parts[0].absorb(part)
	}
	return parts[0], nil
}

// vertexBits is collectVertices for testing many vertices. A whole tag has its bitmap ready.
func (q *query) vertexBits(input plan.Node, vertex *expr.Expr, reusable bool) (csr.Set, error) {
	if scan, ok := input.(*plan.Scan); ok && scan.Table.Kind == catalog.Tag && scan.Filter == nil && len(scan.Bounds) == 0 &&
		vertex.Op == expr.ColumnRef && vertex.Column == scan.At(scan.Table.Key[catalog.VID]) {
		return q.snapshot.Table(scan.Table).MemberSet(), nil
	}
	bits, _, err := prepared(q, input, reusable, func(*reservation) (csr.Set, error) {
		if union, ok := input.(*plan.Append); ok && len(union.Cols) == 1 && vertex.Column == union.Cols[0] {
			return q.unionBits(union)
		}
		set, err := q.collectVertices(input, vertex)
		if err != nil {
			return nil, err
		}
		return set.flatten(), nil
	})
	return bits, err
}

func (q *query) unionBits(union *plan.Append) (all csr.Set, err error) {
	for _, branch := range union.Branches {
		project := branch.(*plan.Project)
		bits, err := q.vertexBits(project.Input, project.Values[0], false)
		if err != nil {
			return nil, err
		}
		all = vector.Extend(all, len(bits))
		all.Union(bits)
	}
	return all, nil
}

// distinctVertices is DISTINCT on one vertex column: the frontier of a search.
func (q *query) distinctVertices(n *plan.Aggregate, out *output) error {
	set, err := q.collectVertices(n.Input, n.Keys[0].Value)
	if err != nil {
		return err
	}
	values := set.sorted()
	return q.emit(&buffer{columns: []*vector.Vector{values}, rows: values.Len()}, out)
}

// vertexSetJoin is a semi or anti join on one vertex, for which a bitset is the hash table.
func (q *query) vertexSetJoin(n *plan.Join, out *output) error {
	bits, err := q.vertexBits(n.Right, n.RightKeys[0], n.Reusable)
	if err != nil {
		return err
	}
	left, result := n.Left.Columns(), n.Columns()
	return q.run(n.Left, out.through(func(next sink) sink {
		j, keys := q.newMatcher(&n.Matching, left, nil, result, next), q.newKeyReader(n.LeftKeys, left)
		return func(b *vector.Batch) error {
			sel, err := keys.read(b)
			if err != nil {
				return err
			}
			j.begin(b)
			vertices := keys.values[0].Ints
			for _, row := range sel {
				j.counts[row] = int64(bits.Bit(uint32(vertices[row])))
			}
			return j.end()
		}
	}))
}
