package bind

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Relation is the name of a table or the like, as it was written.
type Relation struct {
	Space, Schema, Name string
	Location            int32
}

// RelationOf returns the name in a parse node.
func RelationOf(n *parse.RangeVar) Relation {
	return Relation{n.Catalogname, n.Schemaname, n.Relname, n.Location}
}

// RelationFrom returns the name that has up to three parts.
func RelationFrom(parts []string, location int32) (Relation, error) {
	if len(parts) > 3 {
		return Relation{}, sqlerr.New(sqlerr.SyntaxError, "improper qualified name (too many dotted names): %s", strings.Join(parts, ".")).At(location)
	}
	parts = append(make([]string, 3-len(parts)), parts...)
	return Relation{parts[0], parts[1], parts[2], location}, nil
}

func (r Relation) String() string {
	return strings.Join(slices.DeleteFunc([]string{r.Space, r.Schema, r.Name}, func(part string) bool { return part == "" }), ".")
}

// schemas returns where to look for a name, in order.
func (env *Env) schemas(name Relation) ([]types.OID, error) {
	switch {
	case name.Space != "" && name.Space != env.Space:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, `cross-database references are not implemented: "%s"`, name).At(name.Location)
	case name.Schema == "" && slices.Contains(env.SearchPath, catalog.SystemSchema):
		return env.SearchPath, nil
	case name.Schema == "":
		return append([]types.OID{catalog.SystemSchema}, env.SearchPath...), nil
	}
	if schema := env.Catalog.Schema(name.Schema); schema != nil {
		return []types.OID{schema.OID}, nil
	}
	return nil, nil
}

// Lookup returns the object that holds a relation's name, or nil.
func (env *Env) Lookup(name Relation) (catalog.Object, error) {
	schemas, err := env.schemas(name)
	for _, schema := range schemas {
		key := catalog.Name{Namespace: catalog.RelationNames, Schema: schema, Name: name.Name}
		if object := env.Catalog.Lookup(key); object != nil {
			return object, nil
		}
		if system := env.System(key); system != nil {
			return system, nil
		}
	}
	return nil, err
}

// Table returns the table with a name.
func (env *Env) Table(name Relation) (*catalog.Table, error) {
	object, err := env.Lookup(name)
	switch table, isTable := object.(*catalog.Table); {
	case err != nil:
		return nil, err
	case object == nil:
		return nil, sqlerr.New(sqlerr.UndefinedTable, `relation "%s" does not exist`, name).At(name.Location)
	case !isTable && env.systemRelation(name) != nil:
		return nil, errSystemRelation(name)
	case !isTable || table.Name != name.Name:
		return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a table`, name.Name).At(name.Location)
	default:
		return table, nil
	}
}

// CreationSchema returns the schema in which to create a relation.
func (env *Env) CreationSchema(name Relation) (types.OID, error) {
	schemas, err := env.schemas(name)
	if name.Schema == "" {
		schemas = env.SearchPath
	}
	switch {
	case err != nil:
		return 0, err
	case len(schemas) == 0 && name.Schema == "":
		return 0, sqlerr.New(sqlerr.InvalidSchemaName, "no schema has been selected to create in").At(name.Location)
	case len(schemas) == 0:
		return 0, errNoSchema(name.Schema).At(name.Location)
	case schemas[0] == catalog.SystemSchema:
		return 0, sqlerr.New(sqlerr.InsufficientPrivilege, `permission denied to create "pg_catalog.%s"`, name.Name).
			WithDetail("System catalog modifications are currently disallowed.")
	}
	return schemas[0], nil
}

func errNoSchema(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidSchemaName, `schema "%s" does not exist`, name)
}

// builtinName returns the name under which a function, operator or type may be built in.
// One in another schema keeps its qualifier, and so is found nowhere.
func (env *Env) builtinName(parts []*parse.Node, location int32) (string, error) {
	name, err := RelationFrom(parse.Names(parts), location)
	if err != nil || name.Schema == "" {
		return name.Name, err
	}
	switch schemas, err := env.schemas(name); {
	case err != nil:
		return "", err
	case len(schemas) == 0:
		return "", errNoSchema(name.Schema).At(location)
	case schemas[0] == catalog.SystemSchema:
		return name.Name, nil
	}
	return name.String(), nil
}
