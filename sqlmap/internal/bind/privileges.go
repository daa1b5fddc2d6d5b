package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Need is a privilege without which a plan must not run.
type Need struct {
	// Actor is the statement's role or, for what a view reads, the view's owner.
	Actor     *access.Actor
	Object    catalog.Object
	Privilege catalog.Privileges
}

// needs collects what a statement asks of the roles.
type needs struct {
	list []Need
	// targets has the scans of the tables being written. Only reading their columns takes SELECT.
	targets   []*plan.Scan
	usesRoles bool
}

// isRestricted is false for a superuser, and for texts of the system's own.
func (env *Env) isRestricted() bool { return env.Actor != nil && !env.Actor.Superuser }

func (b *binder) need(privilege catalog.Privileges, object catalog.Object) {
	if need := (Need{b.Actor, object, privilege}); b.isRestricted() && !slices.Contains(b.needs.list, need) {
		b.needs.list = append(b.needs.list, need)
	}
}

// noteReads takes columns that the statement has named.
func (b *binder) noteReads(columns ...attribute) {
	for _, target := range b.needs.targets {
		if slices.ContainsFunc(columns, func(a attribute) bool { return a.value.Reads(target.Cols) }) {
			b.need(catalog.Select, target.Table)
		}
	}
}

// actAsOwner makes the binder's environment, which must be its own, that of a view's owner.
func (b *binder) actAsOwner(view *catalog.View, reader *access.Actor) {
	if reader != nil {
		b.Actor = reader.As(view.Access.Owner)
		b.needs.usesRoles = b.needs.usesRoles || view.Access.Owner != catalog.FirstRole
	}
}

// storedExpr binds a part of a table's definition, whose names were its author's to use.
func (b *binder) storedExpr(bind func() (*expr.Expr, error)) (*expr.Expr, error) {
	defer func(outer *Env) { b.Env = outer }(b.Env)
	b.Env = b.unrestricted()
	return bind()
}

// unrestricted returns an environment in which names mean the same, and all may be used.
func (env *Env) unrestricted() *Env {
	if !env.isRestricted() {
		return env
	}
	free := new(*env)
	free.Actor, free.Style = nil, new(*env.Style)
	free.Style.Names = free
	return free
}

// checkUsage fails if names may not be looked up in a schema. A view's names were looked up when it was made.
func (env *Env) checkUsage(schema *catalog.Schema) error {
	if !env.isRestricted() || env.isPortable || schema.Temporary {
		return nil
	}
	return env.Actor.Check(catalog.Usage, schema)
}

// checkLabelled fails if a tag or an edge type is hidden from the role.
func (env *Env) checkLabelled(def *catalog.Table) error {
	if !env.isRestricted() {
		return nil
	}
	return env.Actor.CheckLabel(env.Catalog, def)
}

// Shown returns those of some tags and edge types that the role may read.
func (env *Env) Shown(tables []*catalog.Table) []*catalog.Table {
	return slices.DeleteFunc(tables, func(def *catalog.Table) bool { return env.checkLabelled(def) != nil })
}

// readable is Shown for tables that the plan may then read.
func (b *binder) readable(tables []*catalog.Table) []*catalog.Table {
	tables = b.Shown(tables)
	for _, def := range tables {
		b.need(catalog.Select, def)
	}
	return tables
}

// CheckCopy fails if the role may not copy the relation that a COPY names. Any other fault is left to Copy.
func (env *Env) CheckCopy(n *parse.CopyStmt) error {
	if !env.isRestricted() || n.Relation == nil || n.Filename != "" {
		return nil
	}
	privilege, resolve := catalog.Select, env.Table
	if n.IsFrom {
		privilege, resolve = catalog.Insert, env.insertTable
	}
	if def, _ := resolve(RelationOf(n.Relation)); def != nil {
		return env.Actor.Check(privilege, def)
	}
	return nil
}
