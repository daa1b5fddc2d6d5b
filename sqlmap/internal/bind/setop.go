package bind

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (b *binder) setOperation(n *parse.SelectStmt, outer *scope) (*rowSource, error) {
	left, err := b.query(n.Larg, outer)
	if err != nil {
		return nil, err
	}
	right, err := b.query(n.Rarg, outer)
	if err != nil {
		return nil, err
	}
	written := left.values()
	rows, err := b.combine(n, left, right)
	for i := 0; err == nil && i < len(written); i++ {
		b.locations[rows.columns[i].value] = b.at(written[i])
	}
	return rows, err
}

func (b *binder) combine(n *parse.SelectStmt, left, right *rowSource) (*rowSource, error) {
	columns, err := b.align(n, left, right)
	if err != nil {
		return nil, err
	}
	if n.Op != parse.SETOP_UNION {
		return left.over(&plan.SetOp{Left: left.project(), Right: right.project(), Cols: columns, Except: n.Op == parse.SETOP_EXCEPT, All: n.All}), nil
	}
	union := &plan.Append{Branches: []plan.Node{left.project(), right.project()}, Cols: columns}
	if n.All {
		return left.over(union), nil
	}
	distinct := &plan.Aggregate{Input: union}
	for _, column := range columns {
		distinct.Keys = append(distinct.Keys, plan.Name(column.Ref()))
	}
	return left.over(distinct), nil
}

// align converts both sides of a set operation to common types, and returns columns for its result.
func (b *binder) align(n *parse.SelectStmt, left, right *rowSource) ([]*expr.Column, error) {
	construct := strings.TrimPrefix(n.Op.String(), "SETOP_")
	if len(left.columns) != len(right.columns) {
		err := sqlerr.New(sqlerr.SyntaxError, "each %s query must have the same number of columns", construct)
		if targets := n.Rarg.TargetList; len(targets) > 0 {
			return nil, err.At(parse.Location(targets[0]))
		}
		return nil, err
	}
	columns := make([]*expr.Column, len(left.columns))
	for i := range columns {
		values, err := b.unify(construct, left.columns[i].value, right.columns[i].value)
		if err == nil && (n.Op != parse.SETOP_UNION || !n.All) {
			err = b.checkEquality(values[0])
		}
		if err != nil {
			return nil, err
		}
		left.columns[i].value, right.columns[i].value = values[0], values[1]
		columns[i] = &expr.Column{Name: left.columns[i].name, Type: values[0].Type, Mod: commonMod(values)}
	}
	return columns, nil
}
