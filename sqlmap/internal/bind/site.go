package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Site is a place in a table's definition that holds an expression.
type Site struct {
	Table *catalog.Table
	Role  Role
	// Place is that of the column, for a default or a generated value.
	Place int
}

// Role says what an expression in a table's definition is for.
type Role uint8

// The roles.
const (
	DefaultRole Role = iota
	GeneratedRole
	CheckRole
	IndexKeyRole
	PredicateRole
)

var roleNames = [...]struct{ one, many, mutable string }{
	DefaultRole:   {},
	GeneratedRole: {"column generation expression", "column generation expressions", "generation expression is not immutable"},
	CheckRole:     {"check constraint", "check constraints", ""},
	IndexKeyRole:  {"index expression", "index expressions", "functions in index expression must be marked IMMUTABLE"},
	PredicateRole: {"index predicate", "index predicates", "functions in index predicate must be marked IMMUTABLE"},
}

// rowScope returns a scan of a table, and a scope in which its declared columns can be named.
func (b *binder) rowScope(def *catalog.Table, clause string) (*plan.Scan, *scope) {
	scan := &plan.Scan{Table: def, Alias: def.Name}
	var columns []attribute
	for _, place := range def.Live() {
		columns = append(columns, attribute{name: def.Columns[place].Name, value: scan.Read(place), table: def.OID, number: int16(place + 1)})
	}
	own := &relation{name: def.Name, columns: columns, schema: b.Catalog.SchemaName(def.Schema)}
	return scan, &scope{from: &rowSource{node: scan, columns: columns, relations: []*relation{own}}, clause: clause}
}

func (b *binder) siteExpr(site Site, node *parse.Node) (*expr.Expr, error) {
	if site.Role == DefaultRole {
		return b.defaultExpr(node, &site.Table.Columns[site.Place])
	}
	names := roleNames[site.Role]
	scan, s := b.rowScope(site.Table, names.many)
	b.site = &site
	e, err := b.expr(node, s)
	switch {
	case err != nil:
		return nil, err
	case names.mutable != "" && e.Contains(isMutable):
		return nil, sqlerr.New(sqlerr.InvalidObjectDefinition, "%s", names.mutable)
	case site.Role == CheckRole:
		return b.argumentOf("CHECK", e, types.Bool)
	case site.Role == PredicateRole:
		return b.argumentOf("WHERE", e, types.Bool)
	case site.Role == IndexKeyRole:
		return b.typed(e)
	}
	for _, read := range e.Columns() {
		if place, _ := scan.Place(read); place == site.Place || site.Table.Columns[place].Generated != "" {
			return nil, ErrGeneratedInGenerated(site.Table.Columns[place].Name)
		}
	}
	return b.assign(e, &site.Table.Columns[site.Place], "default expression")
}

// ErrGeneratedInGenerated says that one generated column reads another.
func ErrGeneratedInGenerated(column string) error {
	return sqlerr.New(sqlerr.InvalidObjectDefinition, `cannot use generated column "%s" in column generation expression`, column).
		WithDetail("A generated column cannot reference another generated column.")
}

func hasSubquery(e *expr.Expr) bool {
	return e.Contains(func(e *expr.Expr) bool { return e.Op == expr.Nested })
}

// isMutable reports whether a call's result depends on more than its arguments. A cast or an
// operator that goes through text forms counts as stable for all types, but is so only for some.
func isMutable(e *expr.Expr) bool {
	if e.Op != expr.Apply || e.Function.Volatility == expr.Immutable {
		return false
	}
	return e.Function.Volatility == expr.Volatile || e.Function.Syntax == expr.CallSyntax ||
		slices.ContainsFunc(append(expr.Types(e.Args), e.Type), func(t *types.Type) bool {
			return !strings.ContainsRune("BNSUX", rune(t.Category)) || slices.Contains(types.RegTypes, t)
		})
}

// CheckExpr binds an expression of the client's statement, for its errors.
func (env *Env) CheckExpr(site Site, node *parse.Node) (*expr.Expr, error) {
	return env.recording().siteExpr(site, node)
}

const expressionPrefix = "SELECT "

// Restate writes an expression's text so that it means under target what it
// means under env, and lists what it uses. The target's catalog has the same objects, perhaps renamed.
func (env *Env) Restate(site Site, text string, target *Env) (string, []catalog.Use, error) {
	statement, err := parse.One(expressionPrefix + text)
	if err != nil {
		return "", nil, unlocated(err)
	}
	b := env.recording()
	_, err = b.siteExpr(site, statement.Tree.(*parse.SelectStmt).TargetList[0].GetResTarget().Val)
	if err = cmp.Or(err, b.mentions.err); err != nil {
		return "", nil, unlocated(err)
	}
	return b.mentions.rewrite(statement, target)[len(expressionPrefix):], b.mentions.uses, nil
}

// NewValue says how a column is filled when its table is rewritten.
type NewValue struct {
	Place int
	// Column is the column as it is to be.
	Column *catalog.Column
	// Using is an expression on the old row, or nil for the old value.
	Using *parse.Node
}

// Rewrite returns the query that gives each row of a table: its id, and then the stored value of each live column.
func (env *Env) Rewrite(def *catalog.Table, changes []NewValue) (*Query, error) {
	b := env.newBinder(Parameters{})
	scan, s := b.rowScope(def, "transform expressions")
	values := expr.Refs(scan.Cols)
	for _, change := range changes {
		at := slices.Index(scan.Places, change.Place)
		value, err := b.newValue(change, s.from.columns[at].value, s)
		if err != nil {
			return nil, err
		}
		values[at] = value
	}
	id := &expr.Column{Name: "id", Type: types.Int8, Mod: types.NoMod}
	scan.Cols, scan.Places = append(scan.Cols, id), append(scan.Places, catalog.RowID)
	return &Query{Root: plan.NewProject(scan, append([]*expr.Expr{id.Ref()}, values...)...)}, nil
}

func (b *binder) newValue(change NewValue, value *expr.Expr, s *scope) (_ *expr.Expr, err error) {
	if change.Using != nil {
		if value, err = b.expr(change.Using, s); err != nil {
			return nil, err
		}
	}
	if hasSubquery(value) {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "cannot use subquery in transform expression")
	}
	column := change.Column
	converted, err := b.coerce(value, column.Type, column.Mod, builtin.Assignment)
	switch {
	case converted != nil || err != nil:
		return converted, err
	case change.Using != nil:
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, `result of USING clause for column "%s" cannot be cast automatically to type %s`, column.Name, column.Type).
			WithHint("You might need to add an explicit cast.")
	}
	return nil, sqlerr.New(sqlerr.DatatypeMismatch, `column "%s" cannot be cast automatically to type %s`, column.Name, column.Type).
		WithHint(`You might need to specify "USING %s::%s".`, builtin.QuoteIdent(column.Name), column.Type.Describe(column.Mod))
}

// InsertInto returns the statement that fills a new table from a query, which does not see that table.
func (env *Env) InsertInto(def *catalog.Table, places []int, query *parse.Node, params Parameters) (*Query, error) {
	blind := *env
	blind.unseen = def.OID
	insert := &parse.InsertStmt{Relation: &parse.RangeVar{Schemaname: env.Catalog.SchemaName(def.Schema), Relname: def.Name, Inh: true, Location: -1}, SelectStmt: query}
	for _, name := range def.ColumnNames(places) {
		insert.Cols = append(insert.Cols, parse.Target(name))
	}
	return blind.Statement(insert, params)
}
