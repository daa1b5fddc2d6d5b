package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// onConflict adds the ON CONFLICT clause of an INSERT to its node.
func (b *binder) onConflict(node *plan.Insert, alias *parse.Alias, n *parse.OnConflictClause, outer *scope) error {
	if n.Action == parse.ONCONFLICT_UPDATE && n.Infer == nil {
		return sqlerr.New(sqlerr.SyntaxError, "ON CONFLICT DO UPDATE requires inference specification or constraint name").
			WithHint("For example, ON CONFLICT (column_name).").At(n.Location)
	}
	scan, existing, err := b.scanAs(node.Target(), alias)
	if err != nil {
		return err
	}
	def, clause := scan.Table, &plan.OnConflict{}
	if node.OnConflict = clause; n.Infer != nil {
		b.need(catalog.Select, def)
	}
	if clause.Arbiters, err = b.arbiters(def, n.Infer, &scope{from: existing, clause: "index predicates"}); err != nil || n.Action != parse.ONCONFLICT_UPDATE {
		return err
	}
	excluded := declaredRow(def, "excluded")
	clause.Existing, clause.Excluded = scan, excluded.node.Columns()
	s := &scope{parent: outer, from: &rowSource{
		columns: slices.Concat(existing.columns, excluded.columns), relations: slices.Concat(existing.relations, excluded.relations),
	}}
	if clause.Values, err = b.assignments(def, existing, n.TargetList, s, inPlace); err != nil {
		return err
	}
	if n.WhereClause != nil {
		if clause.Condition, err = b.condition(n.WhereClause, s.in("WHERE"), "WHERE"); err != nil {
			return err
		}
	}
	node.Rules, err = b.modifyRules(def)
	return err
}

func inPlace(e *expr.Expr) *expr.Expr { return e }

// arbiters returns the unique indexes that a conflict target names, or all if there is none.
func (b *binder) arbiters(def *catalog.Table, n *parse.InferClause, s *scope) (indexes []*catalog.Index, err error) {
	if n.GetConname() != "" {
		return namedArbiter(def, n.Conname)
	}
	places, err := b.inferredPlaces(def, n, s)
	if err != nil {
		return nil, err
	}
	for i := range def.Indexes {
		index := &def.Indexes[i]
		if index.Unique && (n == nil || slices.Equal(places, slices.Compact(slices.Sorted(slices.Values(index.Columns))))) {
			indexes = append(indexes, index)
		}
	}
	if n != nil && len(indexes) == 0 {
		return nil, sqlerr.New(sqlerr.InvalidColumnReference, "there is no unique or exclusion constraint matching the ON CONFLICT specification")
	}
	return indexes, nil
}

func namedArbiter(def *catalog.Table, name string) ([]*catalog.Index, error) {
	if at := slices.IndexFunc(def.Indexes, func(x catalog.Index) bool { return x.Name == name && x.IsConstraint() }); at >= 0 {
		return []*catalog.Index{&def.Indexes[at]}, nil
	}
	if slices.ContainsFunc(def.Checks, func(c catalog.Check) bool { return c.Name == name }) ||
		slices.ContainsFunc(def.ForeignKeys, func(k catalog.ForeignKey) bool { return k.Name == name }) {
		return nil, sqlerr.New(sqlerr.WrongObjectType, "constraint in ON CONFLICT clause has no associated index")
	}
	return nil, sqlerr.New(sqlerr.UndefinedObject, `constraint "%s" for table "%s" does not exist`, name, def.Name)
}

// inferredPlaces returns the set of columns in a conflict target, with -1 for any other expression.
func (b *binder) inferredPlaces(def *catalog.Table, n *parse.InferClause, s *scope) (places []int, err error) {
	for _, node := range n.GetIndexElems() {
		element, place := node.GetIndexElem(), -1
		switch {
		case element.Ordering != parse.SORTBY_DEFAULT:
			err = sqlerr.New(sqlerr.InvalidColumnReference, "ASC/DESC is not allowed in ON CONFLICT clause").At(n.Location)
		case element.NullsOrdering != parse.SORTBY_NULLS_DEFAULT:
			err = sqlerr.New(sqlerr.InvalidColumnReference, "NULLS FIRST/LAST is not allowed in ON CONFLICT clause").At(n.Location)
		case len(element.Collation)+len(element.Opclass) > 0:
			err = sqlerr.Unsupported("a collation or operator class in ON CONFLICT").At(n.Location)
		case element.Expr != nil:
			var value *expr.Expr
			if value, err = b.expr(element.Expr, s); err == nil {
				if at := slices.IndexFunc(visible(s.from.columns), func(a attribute) bool { return a.value.Same(value) }); at >= 0 {
					place = def.Live()[at]
				}
			}
		default:
			if place = def.Column(element.Name); place < 0 {
				err = s.errNoColumn(`"`+element.Name+`"`, element.Name, n.Location)
			}
		}
		if err != nil {
			return nil, err
		}
		places = append(places, place)
	}
	if n.GetWhereClause() != nil { // every unique index covers all rows, and so fits any predicate
		_, err = b.expr(n.WhereClause, s)
	}
	slices.Sort(places)
	return slices.Compact(places), err
}
