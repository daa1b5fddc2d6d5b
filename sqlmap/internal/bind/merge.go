package bind

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// merge joins the source with the target, numbers each row by the first WHEN
// clause that applies to it, and lets that number choose each new value.
func (b *binder) merge(n *parse.MergeStmt, outer *scope) (*rowSource, error) {
	if err := checkMerge(n); err != nil {
		return nil, err
	}
	found, err := b.mergeSearch(n, outer)
	if err != nil {
		return nil, err
	}
	b.need(catalog.Select, found.def) // even DO NOTHING tells which rows match
	chosen := &expr.Column{Name: "clause", Type: types.Int4, Mod: types.NoMod}
	var values []*expr.Expr // a CASE for each live column, and one that says whether to delete
	for _, column := range declaredRow(found.def, "").node.Columns() {
		values = append(values, expr.New(expr.Case, column.Type))
	}
	values = append(values, expr.New(expr.Case, types.Bool))
	choices := map[bool][]*expr.Expr{} // the arguments of a CASE, for matched rows and for the others
	for i, node := range n.MergeWhenClauses {
		clause, number := node.GetMergeWhenClause(), integer(int64(i+1))
		condition, row, err := b.mergeClause(clause, found)
		if err != nil {
			return nil, err
		}
		if clause.CommandType == parse.CMD_NOTHING {
			number = integer(0)
		}
		choices[clause.Matched] = append(choices[clause.Matched], condition, number)
		for k, value := range row {
			values[k].Args = append(values[k].Args, expr.NewTest(expr.Equal, chosen.Ref(), number), value)
		}
		if deletes := values[len(values)-1]; clause.CommandType == parse.CMD_DELETE {
			deletes.Args = append(deletes.Args, expr.NewTest(expr.Equal, chosen.Ref(), number), expr.True)
		}
	}
	for i, value := range values[:len(values)-1] {
		values[i] = caseOf(value.Args, expr.NewConstant(value.Type, types.Null))
	}
	values[len(values)-1] = caseOf(values[len(values)-1].Args, expr.False)
	choice := caseOf(choices[true], integer(0))
	if len(choices[false]) > 0 {
		found.node.(*plan.Join).Kind = plan.Left
		choice = caseOf([]*expr.Expr{expr.NewTest(expr.IsNull, found.ref), caseOf(choices[false], integer(0))}, choice)
	}
	found.node = &plan.Compute{Input: found.node, Cols: []*expr.Column{chosen}, Values: []*expr.Expr{choice}}
	found.node = plan.Where(found.node, expr.NewTest(expr.NotEqual, chosen.Ref(), integer(0)))
	return b.modify(plan.Merge, found, values, nil)
}

func caseOf(branches []*expr.Expr, otherwise *expr.Expr) *expr.Expr {
	if len(branches) == 0 {
		return otherwise
	}
	return expr.New(expr.Case, otherwise.Type, append(branches, otherwise)...)
}

func checkMerge(n *parse.MergeStmt) error {
	if n.WithClause.GetRecursive() {
		return sqlerr.New(sqlerr.SyntaxError, "WITH RECURSIVE is not supported for MERGE statement")
	}
	isExhausted := map[bool]bool{}
	for _, node := range n.MergeWhenClauses {
		clause := node.GetMergeWhenClause()
		if isExhausted[clause.Matched] {
			return sqlerr.New(sqlerr.SyntaxError, "unreachable WHEN clause specified after unconditional WHEN clause")
		}
		isExhausted[clause.Matched] = clause.Condition == nil
	}
	return nil
}

func (b *binder) mergeSearch(n *parse.MergeStmt, outer *scope) (*search, error) {
	found, err := b.search(n.WithClause, n.Relation, []*parse.Node{n.SourceRelation}, nil, outer)
	if sqlerr.Is(err, sqlerr.DuplicateAlias) && found != nil && found.others != nil {
		return nil, sqlerr.New(sqlerr.DuplicateAlias, `name "%s" specified more than once`, found.target.relations[0].name).
			WithDetail("The name is used both as MERGE target table and data source.")
	} else if err != nil {
		return nil, err
	}
	condition, err := b.condition(n.JoinCondition, found.scope.in("JOIN conditions"), "JOIN/ON")
	found.node = plan.NewJoin(plan.Inner, found.others.node, found.target.node, condition)
	return found, err
}

// mergeClause returns a WHEN clause's condition, and the row that it writes if it writes one.
func (b *binder) mergeClause(n *parse.MergeWhenClause, found *search) (condition *expr.Expr, row []*expr.Expr, err error) {
	s := found.scope
	if !n.Matched {
		s = &scope{parent: s.parent, from: found.others}
	}
	if condition = expr.True; n.Condition != nil {
		if condition, err = b.condition(n.Condition, s.in("MERGE WHEN conditions"), "WHEN"); err != nil {
			return nil, nil, err
		}
	}
	switch n.CommandType {
	case parse.CMD_UPDATE:
		row, err = b.assignments(found.def, found.target, n.TargetList, s, inPlace)
	case parse.CMD_DELETE:
		b.need(catalog.Delete, found.def)
	case parse.CMD_INSERT:
		row, err = b.mergeInsert(n, found, s.in("VALUES"))
	}
	return condition, row, err
}

func (b *binder) mergeInsert(n *parse.MergeWhenClause, found *search, s *scope) ([]*expr.Expr, error) {
	target, err := newInsertTarget(found.def, n.TargetList, n.Override)
	if err != nil {
		return nil, err
	}
	values, err := b.insertRow(target, n.Values, s)
	if err != nil {
		return nil, err
	}
	return b.fullRow(found.def, target.places[:len(values)], values)
}
