package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// subgraphNames resolves the arguments of an algorithm that are names. They may
// have no value until it runs, so a plan keeps this and not the binder.
type subgraphNames struct {
	catalog *catalog.Catalog
	written plan.AlgorithmArgs[int32]
}

// chooseSubgraph sets node.Resolve and node.Reads, and checks the names that are constants.
func (b *binder) chooseSubgraph(node *plan.Algorithm, written plan.AlgorithmArgs[int32]) error {
	names := subgraphNames{b.Catalog, written}
	node.Resolve = names.resolve
	for _, p := range []plan.AlgorithmParameter{plan.EdgeParameter, plan.TagParameter} {
		tables := b.Catalog.Labelled(labelKinds[p])
		if label := node.Args[p]; label.Op == expr.Constant {
			def, err := names.table(p, label.Value)
			if err != nil {
				return err
			} else if def == nil {
				continue
			}
			tables = []*catalog.Table{def}
		}
		for _, def := range tables {
			node.Reads = append(node.Reads, &plan.Scan{Table: def, Alias: def.Name})
		}
	}
	if edge, weight := node.Args[plan.EdgeParameter], node.Args[plan.WeightParameter]; weight != nil &&
		edge.Op == expr.Constant && !edge.Value.Null && weight.Op == expr.Constant {
		_, err := names.resolve(edge.Value, types.Null, weight.Value)
		return err
	}
	return nil
}

var labelKinds = [...]catalog.Kind{plan.EdgeParameter: catalog.Edge, plan.TagParameter: catalog.Tag}

// table returns the edge type or tag with a label, or nil for NULL.
func (n subgraphNames) table(p plan.AlgorithmParameter, label types.Value) (*catalog.Table, error) {
	if label.Null {
		return nil, nil
	}
	var labels []string
	for _, def := range n.catalog.Labelled(labelKinds[p]) {
		if def.Label == label.Str {
			return def, nil
		}
		labels = append(labels, def.Label)
	}
	return nil, hintNearest(sqlerr.New(sqlerr.UndefinedObject, `%s label "%s" does not exist`, p, label.Str).At(n.written[p]), label.Str, labels)
}

func (n subgraphNames) resolve(edge, tag, weight types.Value) (g plan.Subgraph, err error) {
	if g.Edges, err = n.table(plan.EdgeParameter, edge); err != nil {
		return g, err
	}
	if g.Tag, err = n.table(plan.TagParameter, tag); err != nil || weight.Null {
		return g, err
	}
	def, location := g.Edges, n.written[plan.WeightParameter]
	place := def.Column(weight.Str)
	if place < 0 {
		missing := sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, weight.Str, def.Name).At(location)
		return g, hintNearest(missing, weight.Str, def.ColumnNames(def.Live()))
	}
	g.Weights = &plan.Scan{Table: def, Alias: def.Name}
	if g.Weight = builtin.Cast(g.Weights.Read(place), types.Float8, types.NoMod, builtin.Implicit); g.Weight == nil {
		return g, sqlerr.New(sqlerr.DatatypeMismatch, `weight column "%s" must be of a numeric type, not type %s`, weight.Str, def.Columns[place].Type).At(location)
	}
	return g, nil
}

// hintNearest adds a hint at the name that is spelled most like one that was not found.
func hintNearest(err *sqlerr.Error, written string, names []string) error {
	const longestCompared = 128
	if len(names) == 0 || len(written) > longestCompared {
		return err
	}
	return err.WithHint(`Perhaps you meant "%s".`, slices.MinFunc(names, func(a, b string) int { return editDistance(written, a) - editDistance(written, b) }))
}
