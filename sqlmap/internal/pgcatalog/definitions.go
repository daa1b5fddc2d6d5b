package pgcatalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

// The kinds of pg_node_tree. A value names the kind, a table, and a position among its columns, checks or indexes.
const (
	defaultTree = iota
	checkTree
	keysTree
	predicateTree
)

const treeFormat = "{EXPRESSION %d %d %d }"

func nodeTree(kind int, t *catalog.Table, at int) types.Value {
	return str(fmt.Sprintf(treeFormat, kind, t.OID, at))
}

// writer writes the parts of a table's definition as SQL. It keeps its first error.
type writer struct {
	*bind.Env
	table  *catalog.Table
	pretty bool
	err    error
}

func (w *writer) expression(role bind.Role, place int, text string) string {
	if w.err == nil {
		text, w.err = w.Deparse(bind.Site{Table: w.table, Role: role, Place: place}, text, w.pretty)
	}
	return text
}

func (w *writer) result(text string) (types.Value, error) { return strOrNull(text), w.err }

func isPretty(args []types.Value, at int) bool { return len(args) > at && args[at].Int == 1 }

func expressionText(env *bind.Env, args []types.Value) (types.Value, error) {
	var kind, at int
	var oid types.OID
	if _, err := fmt.Sscanf(args[0].Str, treeFormat, &kind, &oid, &at); err != nil {
		return types.Null, sqlerr.New(sqlerr.InvalidParameterValue, "input is a query rather than an expression")
	}
	t := withLabelCheck(env.Catalog.Table(oid))
	w := &writer{Env: env, table: t, pretty: isPretty(args, 2)}
	switch {
	case t == nil:
	case kind == defaultTree && at < len(t.Columns) && hasDefault(&t.Columns[at]):
		c := t.Columns[at]
		return w.result(w.expression(when(c.Generated != "", bind.GeneratedRole, bind.DefaultRole), at, when(c.Generated != "", c.Generated, c.Default)))
	case kind == checkTree && at < len(t.Checks):
		return w.result(w.expression(bind.CheckRole, 0, t.Checks[at].Expression))
	case kind < keysTree || at >= len(t.Indexes) || t.Indexes[at].Declared == nil:
	case kind == keysTree:
		keys := slices.DeleteFunc(slices.Clone(t.Indexes[at].Declared.Keys), func(k catalog.IndexKey) bool { return k.Expression == "" })
		return w.result(strings.Join(each(keys, func(k catalog.IndexKey) string { return w.expression(bind.IndexKeyRole, 0, k.Expression) }), ", "))
	case t.Indexes[at].Declared.Predicate != "":
		return w.result(w.expression(bind.PredicateRole, 0, t.Indexes[at].Declared.Predicate))
	}
	return types.Null, nil
}

func columnList(t *catalog.Table, places []int) string {
	return "(" + strings.Join(each(t.ColumnNames(places), builtin.QuoteIdent), ", ") + ")"
}

func includeClause(t *catalog.Table, x *catalog.Index) string {
	return when(len(x.Included) > 0, " INCLUDE "+columnList(t, x.Included), "")
}

func (w *writer) key(k catalog.IndexKey) string {
	if k.Expression == "" {
		return builtin.QuoteIdent(w.table.Columns[k.Place].Name)
	}
	text := w.expression(bind.IndexKeyRole, 0, k.Expression)
	return when(bind.IsCall(text), text, "("+text+")")
}

func (w *writer) orderedKey(k catalog.IndexKey) string {
	text := w.key(k) + when(k.Descending, " DESC", "")
	return text + when(k.NullsFirst == k.Descending, "", when(k.NullsFirst, " NULLS FIRST", " NULLS LAST"))
}

func indexText(env *bind.Env, args []types.Value) (types.Value, error) {
	t, at := env.Catalog.IndexWithOID(types.OID(args[0].Int))
	if t == nil {
		return types.Null, nil
	}
	x, w := &t.Indexes[at], &writer{Env: env, table: t, pretty: isPretty(args, 2)}
	if len(args) > 1 && args[1].Int != 0 {
		keys := slices.Concat(indexKeys(x), indexKeys(&catalog.Index{Columns: x.Included}))
		if number := args[1].Int; number > 0 && number <= int64(len(keys)) {
			return w.result(w.key(keys[number-1]))
		}
		return str(""), nil
	}
	text := fmt.Sprintf("CREATE %sINDEX %s ON %s USING %s (%s)%s", when(x.Unique, "UNIQUE ", ""), builtin.QuoteIdent(x.Name),
		when(w.pretty, env.RelationName(t.Schema, t.Name), bind.Qualified(env.Catalog, t)), when(indexMethod(x) == hashMethod, "hash", "btree"),
		strings.Join(each(indexKeys(x), w.orderedKey), ", "), includeClause(t, x))
	if x.Declared != nil && x.Declared.Predicate != "" {
		text += " WHERE " + w.expression(bind.PredicateRole, 0, x.Declared.Predicate)
	}
	return w.result(text)
}

func constraintText(env *bind.Env, args []types.Value) (types.Value, error) {
	oid := types.OID(args[0].Int)
	t := tableWithConstraint(env.Catalog, oid)
	if t == nil {
		return types.Null, nil
	}
	w := &writer{Env: env, table: t, pretty: isPretty(args, 1)}
	for _, x := range t.Indexes {
		if x.OID == oid && x.IsConstraint() {
			return w.result(when(x.Primary, "PRIMARY KEY ", "UNIQUE ") + columnList(t, x.Columns) + includeClause(t, &x))
		}
	}
	for _, check := range t.Checks {
		if check.OID == oid {
			return w.result("CHECK (" + w.expression(bind.CheckRole, 0, check.Expression) + ")" + when(check.NotValid, " NOT VALID", ""))
		}
	}
	for _, key := range t.ForeignKeys {
		if key.OID == oid {
			return w.result(w.foreignKey(&key))
		}
	}
	return types.Null, nil
}

func (w *writer) foreignKey(key *catalog.ForeignKey) string {
	action := func(event string, a catalog.Action) string {
		names := [...]string{catalog.Restrict: "RESTRICT", catalog.Cascade: "CASCADE", catalog.SetNull: "SET NULL", catalog.SetDefault: "SET DEFAULT"}
		return when(a == catalog.NoAction, "", " ON "+event+" "+names[a])
	}
	parent := w.Catalog.Table(key.Parent)
	return "FOREIGN KEY " + columnList(w.table, key.Columns) + " REFERENCES " + w.RelationName(parent.Schema, parent.Name) + columnList(parent, key.Referenced) +
		when(key.MatchFull, " MATCH FULL", "") + action("UPDATE", key.OnUpdate) + action("DELETE", key.OnDelete) +
		when(len(key.SetOnDelete) > 0, " "+columnList(w.table, key.SetOnDelete), "") + when(key.NotValid, " NOT VALID", "")
}

func viewText(env *bind.Env, args []types.Value) (types.Value, error) {
	oid := types.OID(args[0].Int)
	if view, ok := env.Catalog.Object(oid).(*catalog.View); ok {
		text, err := env.ViewText(view)
		return str(" " + text + ";"), err
	}
	if system := ByOID(oid); system != nil && system.View != "" {
		return str(" " + strings.TrimSpace(system.View)), nil
	}
	return types.Null, nil
}

func ruleText(env *bind.Env, args []types.Value) (types.Value, error) {
	view, ok := env.Catalog.Object(types.OID(args[0].Int)).(*catalog.View)
	if !ok {
		return types.Null, nil
	}
	query, err := viewText(env, args)
	return str(`CREATE RULE "_RETURN" AS` + "\n    ON SELECT TO " + bind.Qualified(env.Catalog, view) + " DO INSTEAD " + query.Str), err
}
