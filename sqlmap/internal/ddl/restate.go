package ddl

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// storedText is an expression in a table's definition.
type storedText struct {
	site bind.Site
	text *string
}

// textsOf points at the expressions of a table that may be changed.
func textsOf(def *catalog.Table) (texts []storedText) {
	add := func(role bind.Role, place int, text *string) {
		if *text != "" {
			texts = append(texts, storedText{bind.Site{Table: def, Role: role, Place: place}, text})
		}
	}
	for place := range def.Columns {
		add(bind.DefaultRole, place, &def.Columns[place].Default)
		add(bind.GeneratedRole, place, &def.Columns[place].Generated)
	}
	for i := range def.Checks {
		add(bind.CheckRole, 0, &def.Checks[i].Expression)
	}
	for i, index := range def.Indexes {
		if index.IsConstraint() {
			continue
		}
		declared := *index.Declared
		declared.Keys, def.Indexes[i].Declared = slices.Clone(declared.Keys), &declared
		add(bind.PredicateRole, 0, &declared.Predicate)
		for k := range declared.Keys {
			add(bind.IndexKeyRole, 0, &declared.Keys[k].Expression)
		}
	}
	return texts
}

// alterNames is alter for changes to names, of objects, columns or an enum's
// labels. It writes anew the texts that use them, so that they keep their meaning.
func (c *Context) alterNames(changes ...catalog.Change) error {
	for _, change := range changes {
		if err := c.Txn.Seize(c.Context, c.Catalog.Object(change.OID)); err != nil {
			return err
		}
	}
	from, to := c.Portable(c.Catalog), c.Portable(c.Catalog.With(changes...))
	var views []*catalog.View
	for _, oid := range c.usersOf(changes) {
		switch def := to.Catalog.Object(oid).(type) {
		case *catalog.Table:
			def, err := restateTable(def, from, to)
			if err != nil {
				return err
			}
			changes = append(changes, catalog.Put(def))
		case *catalog.View:
			def, err := from.RestateView(*def, to)
			if err != nil {
				return err
			}
			def.Columns = withCurrentTypes(def.Columns, to.Catalog)
			changes, views = append(changes, catalog.Put(def)), append(views, def)
		}
	}
	if err := c.alter(changes...); err != nil {
		return err
	}
	for _, view := range views {
		if _, err := c.Portable(c.Catalog).RestateView(*view, to); err != nil {
			return sqlerr.Unsupported(`a change of name that the query of view "%s" cannot follow`, view.Name).WithDetail("%s", sqlerr.From(err).Message)
		}
	}
	return nil
}

// usersOf lists the changed objects, and those whose texts may name them or what lies in them.
func (c *Context) usersOf(changes []catalog.Change) []types.OID {
	d := c.dependencies()
	var users []types.OID
	for _, change := range changes {
		users = append(users, change.OID)
		for _, user := range d[part{oid: change.OID}] {
			if users = append(users, user.oid); kindOf(change.Object) == parse.OBJECT_SCHEMA {
				for _, indirect := range d[user.part] {
					users = append(users, indirect.oid)
				}
			}
		}
		if sequence, ok := change.Object.(*catalog.Sequence); ok && sequence.IsIdentity {
			users = append(users, sequence.Owner.OID)
		}
	}
	slices.Sort(users)
	return slices.Compact(users)
}

func restateTable(def *catalog.Table, from, to *bind.Env) (*catalog.Table, error) {
	def = def.Clone()
	def.Columns = withCurrentTypes(def.Columns, to.Catalog)
	for _, stored := range textsOf(def) {
		stored.site.Table = from.Catalog.Table(def.OID)
		var err error
		if *stored.text, _, err = from.Restate(stored.site, *stored.text, to); err != nil {
			return nil, err
		}
	}
	return def, nil
}

func withCurrentTypes(columns []catalog.Column, c *catalog.Catalog) []catalog.Column {
	columns = slices.Clone(columns)
	for i, column := range columns {
		if column.Type.OID >= catalog.FirstUserOID {
			columns[i].Type = c.Type(column.Type.OID)
		}
	}
	return columns
}
