package bind

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Resolve implements types.Names.
func (env *Env) Resolve(t *types.Type, text string) (types.OID, error) {
	if t == types.Regtype {
		return env.typeOID(text)
	}
	parts, err := builtin.SplitName(text)
	switch {
	case err != nil:
		return 0, err
	case t == types.Regclass:
		return env.relationOID(parts)
	case t == types.Regproc:
		return env.Procs.Resolve(t, text)
	case len(parts) > 1:
		return 0, sqlerr.New(sqlerr.InvalidName, "invalid name syntax")
	case t == types.Regrole:
		role, err := access.FindRole(env.Roles, parts[0])
		if err != nil {
			return 0, err
		}
		return role.OID, nil
	}
	if schema := env.Catalog.Schema(parts[0]); schema != nil {
		return schema.OID, nil
	}
	return 0, ErrNoSchema(parts[0])
}

func (env *Env) typeOID(text string) (types.OID, error) {
	name, err := parse.Type(text)
	if err != nil {
		return 0, err
	}
	t, _, err := env.anyType(name)
	if err != nil {
		return 0, err
	}
	return t.OID, nil
}

func (env *Env) relationOID(parts []string) (types.OID, error) {
	name, err := RelationFrom(parts, -1)
	if err != nil {
		return 0, err
	}
	if name.Schema != "" && env.Schema(name.Schema) == nil {
		return 0, ErrNoSchema(name.Schema)
	}
	object, err := env.Existing(name)
	if err != nil {
		return 0, err
	}
	if def, ok := object.(*catalog.Table); ok && def.Name != name.Name {
		return def.Indexes[def.Index(name.Name)].OID, nil
	}
	return object.ID(), nil
}

// NameOf implements types.Names.
func (env *Env) NameOf(t *types.Type, oid types.OID) string {
	switch t {
	case types.Regclass:
		if schema, name := env.RelationPath(oid); name != "" {
			return env.RelationName(schema, name)
		}
	case types.Regtype:
		if found := env.Catalog.Type(oid); found != nil {
			return env.TypeName(found, types.NoMod)
		}
	case types.Regproc:
		return env.Procs.NameOf(t, oid)
	case types.Regnamespace:
		if schema, ok := env.Catalog.Object(oid).(*catalog.Schema); ok {
			return builtin.QuoteIdent(schema.Name)
		}
	case types.Regrole:
		if role := env.Roles.Role(oid); role != nil {
			return builtin.QuoteIdent(role.Name)
		}
	}
	return ""
}

// RelationPath returns the schema and name of the relation or index with an OID. The name is empty if there is none.
func (env *Env) RelationPath(oid types.OID) (schema types.OID, name string) {
	switch object := env.Catalog.Object(oid).(type) {
	case *catalog.Enum:
		return 0, ""
	case catalog.Member:
		return object.Path()
	}
	if system := env.SystemByOID(oid); system != nil {
		return system.Schema, system.Name
	}
	if def, at := env.Catalog.IndexWithOID(oid); def != nil {
		return def.Schema, def.Indexes[at].Name
	}
	return 0, ""
}

// RelationName writes a relation's name, with its schema if the search path would not find it.
func (env *Env) RelationName(schema types.OID, name string) string {
	if found, _ := env.Lookup(Relation{Name: name}); found != nil && found == env.inSchema(schema, name) {
		return builtin.QuoteIdent(name)
	}
	return qualify(env.Catalog, schema, name)
}

// TypeName writes a type's name, with its schema if the search path would not find it.
func (env *Env) TypeName(t *types.Type, mod int32) string {
	if t.OID < catalog.FirstUserOID {
		return t.Describe(mod)
	}
	if t.Elem != nil {
		return env.TypeName(t.Elem, mod) + "[]"
	}
	enum, exists := env.Catalog.Object(t.OID).(*catalog.Enum)
	if found, _ := env.LookupType(Relation{Name: t.Name}); !exists || found == enum.Type {
		return t.SQLName
	}
	return Qualified(env.Catalog, enum)
}

// Qualified writes an object's name with its schema.
func Qualified(c *catalog.Catalog, member catalog.Member) string {
	schema, name := member.Path()
	return qualify(c, schema, name)
}

func qualify(c *catalog.Catalog, schema types.OID, name string) string {
	return builtin.QuoteIdent(c.SchemaName(schema)) + "." + builtin.QuoteIdent(name)
}
