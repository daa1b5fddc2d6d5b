package optimize

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
)

// groupProbe is a relation that groups by a vertex, narrowed to the groups of one outer vertex.
type groupProbe struct {
	equality *expr.Expr
	node     *plan.Aggregate
}

// probeGroups returns what a lateral join would compute for each row in place of a whole
// grouped relation, such as a table of degrees, or nil. That pays when there are few rows.
func (p *joinPlanner) probeGroups(r *relation, conditions []*expr.Expr) *plan.Aggregate {
	whole, ok := r.node.(*plan.Aggregate)
	if _, isWritten := p.needs[r.node]; !ok || !isWritten || r.lateral || whole.Ordered || plan.IsVolatile(whole) {
		return nil
	}
	for _, b := range bindingsOf(r.columns, conditions) {
		at := slices.IndexFunc(whole.Keys, func(key plan.Named) bool { return key.Column == r.columns[b.column] })
		if b.op != expr.Equal || at < 0 || b.value.Type != types.Vertex || hasSubquery(b.value) || hasSubquery(whole.Keys[at].Value) {
			continue
		}
		equality := expr.NewTest(expr.Equal, whole.Keys[at].Value, b.value)
		for _, known := range p.groupProbes[whole] {
			if known.equality.Same(equality) {
				return known.node
			}
		}
		narrowed := *whole
		narrowed.Estimate, narrowed.Input = plan.Estimate{}, &plan.Filter{Input: whole.Input, Condition: equality}
		p.needs[narrowed.Input] = p.needs[whole.Input]
		p.groupProbes[whole] = append(p.groupProbes[whole], groupProbe{equality, &narrowed})
		return &narrowed
	}
	return nil
}
