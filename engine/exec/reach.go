package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) vertices(out *output) error {
	return q.morsels(q.snapshot.Vertices().Limit(), out, func(next sink) func(start, end int) error {
		batch := vector.NewBatch([]*types.Type{types.Vertex})
		return func(start, end int) error {
			batch.Columns[0].Reset(end - start)
			for i := range batch.Columns[0].Ints {
				batch.Columns[0].Ints[i] = int64(start + i)
			}
			batch.SetLen(end - start)
			return next(batch)
		}
	})
}

// reach runs the step once for each level of a breadth-first search, on all cores.
func (q *query) reach(n *plan.Reach, out *output) error {
	frontier, err := q.reachSeeds(n, out)
	if err != nil {
		return err
	}
	step, seenNull := n.Step.(*plan.Project), false
	search := q.newLevelSearch(n.Frontier, step.Input, step.Values[0])
	shown := out.through(func(next sink) sink {
		return q.projecting([]*expr.Expr{n.Vertex.Ref(), expr.NewConstant(n.Stray.Type, types.Null)}, []*expr.Column{n.Vertex}, next)
	})
	for {
		frontier.hasNull, seenNull = frontier.hasNull && !seenNull, seenNull || frontier.hasNull
		vertices := search.visit(frontier)
		if vertices.Len() == 0 {
			return nil
		}
		// The strays, which have been given already, go on as one NoVertex.
		known := vertices.Slice(int(types.BoolInt(frontier.hasUnknown)), vertices.Len())
		if err := q.emit(&buffer{columns: []*vector.Vector{&known}, rows: known.Len()}, shown); err != nil {
			return err
		}
		if frontier, err = search.stepFrom(frontier, vertices); err != nil {
			return err
		}
	}
}

// reachSeeds gives the seed's strays, and returns its vertices.
func (q *query) reachSeeds(n *plan.Reach, out *output) (*vertexSet, error) {
	memory := new(reservation)
	defer memory.Release()
	vid := n.Seed.Columns()
	seeds, strays := &vertexSet{limit: q.snapshot.Vertices().Limit()}, newRowSet(vid, memory)
	show := q.projecting([]*expr.Expr{expr.NewConstant(types.Vertex, types.Null), vid[0].Ref()}, vid, out.sink(0))
	find := q.env.Evaluator(expr.New(expr.VertexOf, types.Vertex, vid[0].Ref()), vid)
	return seeds, q.run(n.Seed, serially(func(b *vector.Batch) error {
		vertices, err := find.Eval(b, b.Sel)
		if err != nil {
			return err
		}
		unknown := *b
		unknown.Sel = slices.DeleteFunc(slices.Clone(b.Sel), func(row int32) bool {
			return vertices.IsNull(row) || uint64(vertices.Ints[row]) < uint64(seeds.limit)
		})
		if err := strays.add(&unknown); err != nil {
			return err
		}
		if unknown.Sel = strays.fresh; len(unknown.Sel) > 0 {
			if err := show(&unknown); err != nil {
				return err
			}
		}
		return seeds.add(&vector.Batch{Columns: []*vector.Vector{vertices}, Len: b.Len, Sel: b.Sel})
	}))
}
