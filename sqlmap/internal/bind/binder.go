// Package bind resolves the names and types in a parse tree, by PostgreSQL's
// rules, and builds the plan that says what the statement means. How to run it
// well is the optimiser's business.
package bind

import (
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Env is what the meaning of a statement depends on.
type Env struct {
	Catalog *catalog.Catalog
	Space   string
	// Roles is the catalog that holds them.
	Roles *catalog.Catalog
	// Actor is whose privileges count. It is nil for a text of the system's own.
	Actor *access.Actor
	// SearchPath lists the schemas that exist, without the implicit pg_catalog.
	SearchPath []types.OID
	Style      *types.Style
	// System returns the system relation with a name, or nil.
	System      func(catalog.Name) *plan.SystemRelation
	SystemByOID func(types.OID) *plan.SystemRelation
	// Procs names the built-in functions, for regproc.
	Procs types.Names
	// TempSchema is the session's own schema, or 0 if it has none yet.
	TempSchema types.OID
	// CreatesTemporary says that the search path starts with that schema, though it is yet to be made.
	CreatesTemporary bool

	storedText
}

// Parameters says what $1, $2 and so on are.
type Parameters struct {
	// Types is nil where a type is to be inferred.
	Types []*types.Type
	// Open allows more parameters than Types has.
	Open bool
}

// Query is a bound statement.
type Query struct {
	Root *plan.Project
	// Command is the start of the command tag.
	Command string
	// Fields describes the result. It is nil if the statement gives no rows.
	Fields []Field
	Params []*types.Type
	// Momentary says that the plan holds the time at which it was bound, as from 'now'.
	Momentary bool
	// Needs is to be checked before each run. It is empty for a superuser, but for what other roles' views read.
	Needs []Need
	// UsesRoles says that the plan holds only for the state of the roles that it was bound under.
	UsesRoles bool
}

// Field describes a column of a result.
type Field struct {
	Name string
	Type *types.Type
	Mod  int32
	// Table and Number, from 1, identify the stored column that the field shows, or are 0.
	Table  types.OID
	Number int16
}

type binder struct {
	*Env
	params Parameters
	// locations holds where each expression was written, for errors that are found later.
	locations map[*expr.Expr]int32
	// subqueryNames holds the name of the column of each scalar subquery.
	subqueryNames map[*parse.SubLink]string
	// correlations holds the arguments of subqueries that stand for their references to outer columns.
	correlations map[*expr.Expr]bool
	// entries lists the relations of the queries being bound, whether or not they are in scope.
	entries   []*relation
	relations int
	// callsSets says that a set function has been bound, so that it is worth looking for one.
	callsSets bool
	momentary bool
	effects   effects
	needs     needs
}

func (env *Env) newBinder(params Parameters) *binder {
	params.Types = append([]*types.Type(nil), params.Types...)
	return &binder{
		Env: env, params: params, locations: map[*expr.Expr]int32{}, subqueryNames: map[*parse.SubLink]string{}, correlations: map[*expr.Expr]bool{},
	}
}

// IsQuery reports whether a statement is one that Statement binds.
func IsQuery(tree parse.Syntax) bool {
	switch tree.(type) {
	case *parse.SelectStmt, *parse.InsertStmt, *parse.UpdateStmt, *parse.DeleteStmt, *parse.MergeStmt:
		return true
	}
	return false
}

// Statement binds a statement that runs as a plan.
func (env *Env) Statement(tree parse.Syntax, params Parameters) (*Query, error) {
	b := env.newBinder(params)
	var rows *rowSource
	var err error
	query := &Query{}
	if n, ok := tree.(interface{ GetWithClause() *parse.WithClause }); ok {
		b.effects.topWith = n.GetWithClause()
	}
	switch n := tree.(type) {
	case *parse.SelectStmt:
		query.Command, query.Fields = "SELECT", []Field{}
		rows, err = b.query(n, nil)
	default:
		query.Command, rows, err = b.write(tree, nil)
	}
	if err != nil {
		return nil, err
	}
	return b.finish(query, rows)
}

// maxFields is PostgreSQL's limit on the width of a result.
const maxFields = 1664

func (b *binder) finish(query *Query, rows *rowSource) (*Query, error) {
	if len(rows.columns) > maxFields {
		return nil, sqlerr.New(sqlerr.TooManyColumns, "target lists can have at most %d entries", maxFields)
	}
	if err := b.resolveUnknowns(rows); err != nil {
		return nil, err
	}
	for _, column := range rows.columns {
		query.Fields = append(query.Fields, Field{column.name, column.value.Type, column.value.Mod, column.table, column.number})
	}
	for i, t := range b.params.Types {
		if t == nil {
			return nil, errUntypedParameter(i)
		}
	}
	query.Root, query.Params, query.Momentary = b.effects.holdResult(rows.project()), b.params.Types, b.momentary
	query.Needs, query.UsesRoles = b.needs.list, b.needs.usesRoles
	return query, nil
}

func errUntypedParameter(index int) *sqlerr.Error {
	return sqlerr.New(sqlerr.IndeterminateDatatype, "could not determine data type of parameter $%d", index+1)
}

// at returns where an expression was written, or -1.
func (b *binder) at(e *expr.Expr) int32 {
	if location, ok := b.locations[e]; ok {
		return location
	}
	if len(e.Args) > 0 {
		return b.at(e.Args[0])
	}
	return -1
}
