package bind

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// patternEdge is an edge of a pattern: the UNION ALL of each type that it may be, in each way that it may point.
type patternEdge struct {
	name   string
	tables []*catalog.Table
	arms   []edgeArm
	// union is nil if there is just one arm.
	union *plan.Append
	// ends holds the vertex on the left of the pattern and the one on the right.
	ends       [2]*expr.Expr
	id         *expr.Expr
	properties map[string]*expr.Expr
}

type edgeArm struct {
	scan    *plan.Scan
	columns []attribute
	// left is the end of the stored edge that is on the left: catalog.Src or catalog.Dst.
	left int
}

func (a edgeArm) end(end int) *expr.Expr { return a.scan.At(a.scan.Table.Key[end]).Ref() }

func (m *match) newEdge(term *parse.Term) (*patternEdge, error) {
	if err := m.checkLabel(term.Label, catalog.Edge); err != nil {
		return nil, err
	}
	m.edges++
	e := &patternEdge{name: cmp.Or(term.Variable.Name, fmt.Sprintf("e%d", m.edges)), properties: map[string]*expr.Expr{}}
	e.tables = m.readable(slices.DeleteFunc(m.Catalog.Labelled(catalog.Edge), func(def *catalog.Table) bool { return !accepts(term.Label, def.Label) }))
	for _, def := range e.tables {
		for left, isAllowed := range [...]bool{catalog.Src: term.Rightwards, catalog.Dst: term.Leftwards} {
			if !isAllowed {
				continue
			}
			arm := edgeArm{left: left}
			arm.scan, arm.columns = m.scanWithPartition(def, e.name)
			if left == catalog.Dst && term.Rightwards { // a self-loop matches once
				arm.scan.Filter = expr.NewTest(expr.NotEqual, arm.end(catalog.Src), arm.end(catalog.Dst))
			}
			e.arms = append(e.arms, arm)
		}
	}
	if len(e.arms) != 1 {
		e.union = &plan.Append{}
		for _, arm := range e.arms {
			e.union.Branches = append(e.union.Branches, plan.NewProject(arm.scan))
		}
	}
	for side, name := range [...]string{"left", "right"} {
		e.ends[side] = e.column(name, types.Vertex, e.each(func(arm edgeArm) *expr.Expr { return arm.end(arm.left ^ side) }))
	}
	e.id = e.column("_uuid", types.Int8, e.each(func(arm edgeArm) *expr.Expr { return arm.scan.At(catalog.RowID).Ref() }))
	return e, m.countRelations(len(e.arms))
}

func (e *patternEdge) each(value func(edgeArm) *expr.Expr) []*expr.Expr {
	values := make([]*expr.Expr, len(e.arms))
	for i, arm := range e.arms {
		values[i] = value(arm)
	}
	return values
}

// column returns an expression that has each arm's value for that arm's edges.
func (e *patternEdge) column(name string, t *types.Type, values []*expr.Expr) *expr.Expr {
	if e.union == nil {
		return values[0]
	}
	column := &expr.Column{Name: e.name + "." + name, Type: t, Mod: types.NoMod}
	for i, branch := range e.union.Branches {
		project := branch.(*plan.Project)
		project.Cols, project.Values, column.Mod = append(project.Cols, expr.NewColumn("", values[i])), append(project.Values, values[i]), commonMod(values)
	}
	e.union.Cols = append(e.union.Cols, column)
	return column.Ref()
}

func (e *patternEdge) node() plan.Node {
	switch len(e.arms) {
	case 0:
		return &plan.Values{Cols: e.union.Cols}
	case 1:
		return e.arms[0].scan
	}
	return e.union
}

// mayBe reports whether two edges of a pattern could be the same edge.
func (e *patternEdge) mayBe(other *patternEdge) bool {
	return slices.ContainsFunc(e.tables, func(def *catalog.Table) bool { return slices.Contains(other.tables, def) })
}

// edgeProperty returns a property that is NULL for the types that lack it, or nil if all do.
func (m *match) edgeProperty(e *patternEdge, name string) (*expr.Expr, error) {
	if name == "_uuid" {
		return e.id, nil
	}
	if name == partitionColumn && len(e.arms) == 0 {
		return expr.NewConstant(types.Int4, types.Null), nil
	}
	has := func(def *catalog.Table) bool { return def.Column(name) >= 0 || name == partitionColumn }
	if known := e.properties[name]; known != nil || !slices.ContainsFunc(e.tables, has) {
		return known, nil
	}
	values, err := m.unify(`property "`+name+`"`, e.each(func(arm edgeArm) *expr.Expr {
		if column, _ := findAttribute(arm.columns, name, -1); column != nil {
			return column.value
		}
		return expr.NewConstant(types.Unknown, types.Null)
	})...)
	if err != nil {
		return nil, err
	}
	e.properties[name] = e.column(name, values[0].Type, values)
	return e.properties[name], nil
}

func (e *patternEdge) labels() *expr.Expr {
	return e.column("labels", types.Text.Array, e.each(func(arm edgeArm) *expr.Expr {
		return expr.NewCall(builtin.MakeArray, types.Text.Array, expr.NewConstant(types.Text, types.StrValue(arm.scan.Table.Label)))
	}))
}
