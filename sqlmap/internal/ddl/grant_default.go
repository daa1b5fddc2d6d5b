package ddl

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// defaultKinds gives the kind of object for each letter of DefaultGrants.Kind.
var defaultKinds = map[string]*access.Kind{"r": access.Tables, "S": access.Sequences, "n": access.Schemas, "T": access.Types, "f": access.Functions}

// defaults returns what a role's new objects of a kind get, in a schema or in all. Its OID is 0 if that has not been changed.
func (c *Context) defaults(role, schema types.OID, kind *access.Kind) catalog.DefaultGrants {
	unchanged := catalog.DefaultGrants{Role: role, Schema: schema, Kind: "r"} // views count as tables
	for letter, other := range defaultKinds {
		if other == kind {
			unchanged.Kind = letter
		}
	}
	if stored, ok := c.Catalog.Lookup(unchanged.Names()[0]).(*catalog.DefaultGrants); ok {
		return *stored
	}
	unchanged.Grants = usualGrants(unchanged)
	return unchanged
}

func usualGrants(d catalog.DefaultGrants) []catalog.Grant {
	if d.Schema != 0 {
		return nil
	}
	return defaultKinds[d.Kind].Default(d.Role)
}

// firstAccess returns the Access of a new object.
func (c *Context) firstAccess(object catalog.Object, owner types.OID) catalog.Access {
	kind := access.KindOf(object)
	grants := c.defaults(owner, 0, kind).Grants
	if member, ok := object.(catalog.Member); ok {
		schema, _ := member.Path()
		grants = access.With(grants, c.defaults(owner, schema, kind).Grants...)
	}
	if access.Same(grants, kind.Default(owner)) {
		grants = nil
	}
	return catalog.Access{Owner: owner, Grants: byGrantee(grants)}
}

// byGrantee sorts default grants in place, as PostgreSQL keeps them.
func byGrantee(grants []catalog.Grant) []catalog.Grant {
	slices.SortFunc(grants, func(a, b catalog.Grant) int { return cmp.Compare(a.Grantee, b.Grantee) })
	return grants
}

// putDefaults stores default grants only while they differ from the usual ones.
func (c *Context) putDefaults(d catalog.DefaultGrants, grants []catalog.Grant) error {
	switch isUsual := access.Same(grants, usualGrants(d)); {
	case isUsual && d.OID == 0:
		return nil
	case isUsual:
		return c.alter(catalog.Drop(&d))
	case d.OID == 0:
		d.OID = c.Txn.NewOID()
	}
	d.Grants = byGrantee(grants)
	return cmp.Or(c.rely(&d, catalog.Use{OID: d.Schema}), c.alter(catalog.Put(&d)))
}

func (c *Context) alterDefaultPrivileges(n *parse.AlterDefaultPrivilegesStmt) error {
	options, err := readOptions(n.Options)
	if err != nil {
		return err
	}
	change, err := c.readGrant(n.Action)
	kind := grantKinds[n.Action.Objtype]
	if err := cmp.Or(err, errInapplicable(change.named, kind)); err != nil {
		return err
	}
	roles, schemas := []types.OID{c.Actor.OID}, []types.OID{0}
	if given := options["roles"]; given != nil {
		if roles, err = c.roleOIDs(given.Arg.GetList().Items, false); err != nil {
			return err
		}
	}
	if given := options["schemas"]; given != nil {
		if schemas = nil; kind == access.Schemas {
			return sqlerr.New(sqlerr.InvalidGrantOperation, "cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS")
		}
		for _, name := range parse.Names(given.Arg.GetList().Items) {
			schema, err := c.grantableSchema(name)
			if err != nil {
				return err
			}
			schemas = append(schemas, schema.OID)
		}
	}
	for _, role := range roles {
		if err := c.Actor.CheckMayBecome(c.Actor.As(role).Role); err != nil {
			return err
		}
		for _, schema := range schemas {
			old := c.defaults(role, schema, kind)
			if err := c.putDefaults(old, change.apply(old.Grants, role, cmp.Or(change.named, kind.All))); err != nil {
				return err
			}
		}
	}
	return nil
}
