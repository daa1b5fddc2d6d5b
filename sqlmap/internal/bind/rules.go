package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// declaredRow returns a relation of a table's live columns in their declared types, which no plan gives.
func declaredRow(def *catalog.Table, name string) *rowSource {
	node, r := &plan.Values{}, &relation{name: name}
	for _, place := range def.Live() {
		declared := &def.Columns[place]
		column := &expr.Column{Name: name + "." + declared.Name, Type: declared.Type, Mod: declared.Mod}
		node.Cols, r.columns = append(node.Cols, column), append(r.columns, attribute{name: declared.Name, value: column.Ref()})
	}
	return &rowSource{node: node, columns: r.columns, relations: []*relation{r}}
}

// insertRules binds what a table asks of each row that is written to it.
func (b *binder) insertRules(def *catalog.Table) (*plan.Rules, error) {
	row := declaredRow(def, def.Name)
	rules := &plan.Rules{Table: def, Row: row.node.Columns(), Generated: make([]*expr.Expr, len(row.columns))}
	stored := func(text string, column *catalog.Column) (*expr.Expr, error) {
		node, err := parse.Expression(text)
		if err != nil {
			return nil, err
		}
		value, err := b.storedExpr(func() (*expr.Expr, error) { return b.expr(node, &scope{from: row, clause: "check constraints"}) })
		if err != nil {
			return nil, err
		}
		return b.assign(value, column, "expression")
	}
	for i, place := range def.Live() {
		if column := &def.Columns[place]; column.Generated != "" {
			var err error
			if rules.Generated[i], err = stored(column.Generated, column); err != nil {
				return nil, err
			}
		}
	}
	for _, check := range def.Checks {
		test, err := stored(check.Expression, &catalog.Column{Name: check.Name, Type: types.Bool, Mod: types.NoMod})
		if err != nil {
			return nil, err
		}
		rules.Checks = append(rules.Checks, test)
	}
	return rules, nil
}

// modifyRules is insertRules with the keys that refer to the table, and the rules of all tables that their actions reach.
func (b *binder) modifyRules(def *catalog.Table) (*plan.Rules, error) {
	if rules := b.effects.rules[def]; rules != nil {
		return rules, nil
	}
	rules, err := b.insertRules(def)
	if err != nil {
		return nil, err
	}
	if b.effects.rules == nil {
		b.effects.rules = map[*catalog.Table]*plan.Rules{}
	}
	b.effects.rules[def] = rules
	for _, reference := range b.Catalog.ReferencesTo(def.OID) {
		referrer := &plan.Referrer{Reference: reference}
		if max(reference.Key.OnDelete, reference.Key.OnUpdate) >= catalog.Cascade {
			if err := b.keyActions(referrer, def); err != nil {
				return nil, err
			}
		}
		rules.Referrers = append(rules.Referrers, referrer)
	}
	return rules, nil
}

func (b *binder) keyActions(r *plan.Referrer, parent *catalog.Table) (err error) {
	var old, newKey []attribute
	r.Old, old = scanOf(r.Child, r.Child.Name)
	r.NewKey, newKey = scanOf(parent, parent.Name)
	live := r.Child.Live()
	nextRow := func(action catalog.Action, places []int) (row []*expr.Expr, err error) {
		row = (&rowSource{columns: old[:len(live)]}).values()
		for i := 0; err == nil && i < len(places); i++ {
			switch value, column := &row[slices.Index(live, places[i])], &r.Child.Columns[places[i]]; action {
			case catalog.SetNull:
				*value = expr.NewConstant(column.Type, types.Null)
			case catalog.SetDefault:
				*value, err = b.defaultOf(column)
			default:
				*value, err = b.assign(newKey[slices.Index(parent.Live(), r.Key.Referenced[i])].value, column, "expression")
			}
		}
		return row, err
	}
	if places := r.Key.SetOnDelete; r.Key.OnDelete > catalog.Cascade {
		if len(places) == 0 {
			places = r.Key.Columns
		}
		r.OnDelete, err = nextRow(r.Key.OnDelete, places)
	}
	if err == nil && r.Key.OnUpdate >= catalog.Cascade {
		r.OnUpdate, err = nextRow(r.Key.OnUpdate, r.Key.Columns)
	}
	if err == nil {
		r.Rules, err = b.modifyRules(r.Child)
	}
	return err
}
