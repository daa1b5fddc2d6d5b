package exec

import (
	"math"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/csr/algo"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
)

// input describes the call's subgraph as it is in the statement's snapshot.
func (c *algorithmCall) input() algo.Input {
	vertices := c.snapshot.Vertices()
	in := algo.Input{Limit: vertices.Limit(), Compare: vertices.Compare}
	if c.subgraph.Tag != nil {
		if in.Within = c.snapshot.Table(c.subgraph.Tag).MemberSet(); in.Within == nil {
			in.Within = csr.Set{}
		}
	}
	for _, stored := range c.snapshot.Table(c.subgraph.Edges).Parts {
		run := stored.Run
		part := algo.Part{Ends: [2][]uint32{run.Vertices(csr.Out), run.Vertices(csr.In)}, Adjacency: run.Adjacency}
		if stored.Deleted.Len() > 0 {
			part.Deleted = stored.Deleted.Has
		}
		if c.subgraph.Weight != nil {
			part.Weights = c.weightReader(run)
		}
		in.Parts = append(in.Parts, part)
	}
	return in
}

// weightReader returns the algo.Part.Weights of a run.
func (c *algorithmCall) weightReader(run *store.Run) func([]uint32) ([]float64, error) {
	scan := c.subgraph.Weights
	column, batch, convert := run.Column(scan.Table, scan.Places[0]), newBatch(scan.Cols), c.env.Evaluator(c.subgraph.Weight, scan.Cols)
	return func(positions []uint32) ([]float64, error) {
		batch.Clear()
		column.AppendTo(batch.Columns[0], positions)
		batch.SetLen(len(positions))
		weights, err := convert.Eval(batch, batch.Sel)
		if err != nil {
			return nil, err
		}
		for _, row := range batch.Sel {
			switch weight := weights.Floats[row]; {
			case weights.IsNull(row):
				return nil, c.errWeight("null", run, positions[row])
			case weight < 0:
				return nil, c.errWeight("negative", run, positions[row])
			case math.IsNaN(weight) || math.IsInf(weight, 1):
				return nil, c.errWeight("infinite or NaN", run, positions[row])
			}
		}
		return weights.Floats[:len(positions)], nil
	}
}

func (c *algorithmCall) errWeight(fault string, run *store.Run, position uint32) error {
	def := c.subgraph.Edges
	end := func(direction csr.Direction) string {
		vid := c.snapshot.Vertices().VID(run.Vertices(direction)[position])
		return def.Columns[def.Key[direction]].Type.Text(c.env.Style, vid)
	}
	return sqlerr.New(sqlerr.InvalidParameterValue, "weight of an edge must not be %s", fault).
		WithDetail(`Column "%s" of table "%s" has such a value for an edge from %s to %s.`,
			def.Columns[c.subgraph.Weights.Places[0]].Name, def.Name, end(csr.Out), end(csr.In))
}
