package bind

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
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

// TempAlias stands for the session's own schema.
const TempAlias = "pg_temp"

// Schema returns the schema with a name, or nil.
func (env *Env) Schema(name string) *catalog.Schema {
	if name == TempAlias {
		schema, _ := env.Catalog.Object(env.TempSchema).(*catalog.Schema)
		return schema
	}
	return env.Catalog.Schema(name)
}

// FullPath returns the search path after the schemas that are searched without being named in it.
func (env *Env) FullPath() []types.OID {
	path := make([]types.OID, 0, len(env.SearchPath)+2)
	for _, implicit := range [...]types.OID{env.TempSchema, catalog.SystemSchema} {
		if implicit != 0 && !slices.Contains(env.SearchPath, implicit) {
			path = append(path, implicit)
		}
	}
	return append(path, env.SearchPath...)
}

// schemas returns where to look for a name, in order.
func (env *Env) schemas(name Relation) ([]types.OID, error) {
	switch {
	case name.Space != "" && name.Space != env.Space:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, `cross-database references are not implemented: "%s"`, name).At(name.Location)
	case name.Schema == "":
		return env.FullPath(), nil
	}
	switch schema := env.Schema(name.Schema); {
	case schema == nil:
		return nil, nil
	case schema.Temporary && schema.OID != env.TempSchema && !env.isPortable:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "cannot access temporary tables of other sessions")
	default:
		if err := env.checkUsage(schema); err != nil {
			return nil, sqlerr.Locate(err, name.Location)
		}
		return []types.OID{schema.OID}, nil
	}
}

// inSchema returns the object that holds a relation's name in one schema, or nil.
func (env *Env) inSchema(schema types.OID, name string) catalog.Object {
	key := catalog.Name{Namespace: catalog.RelationNames, Schema: schema, Name: name}
	if object := env.Catalog.Lookup(key); object != nil {
		return object
	}
	if system := env.System(key); system != nil {
		return system
	}
	return nil
}

// Lookup returns the object that holds a relation's name, or nil. An index's name is held by its table.
func (env *Env) Lookup(name Relation) (catalog.Object, error) {
	schemas, err := env.schemas(name)
	for _, schema := range schemas {
		if object := env.inSchema(schema, name.Name); object != nil && (name.Schema != "" || object.ID() != env.unseen) {
			return object, nil
		}
	}
	return nil, err
}

// Existing is Lookup that fails if nothing holds the name.
func (env *Env) Existing(name Relation) (catalog.Object, error) {
	object, err := env.Lookup(name)
	if object == nil && err == nil {
		err = sqlerr.New(sqlerr.UndefinedTable, `relation "%s" does not exist`, name).At(name.Location)
	}
	return object, err
}

// Table returns the table with a name.
func (env *Env) Table(name Relation) (*catalog.Table, error) {
	object, err := env.Existing(name)
	switch def := object.(type) {
	case nil:
		return nil, err
	case *plan.SystemRelation:
		return nil, errSystemRelation(name)
	case *catalog.View:
		return nil, sqlerr.Unsupported(`using view "%s" as a table`, name.Name).WithHint("A view can only be read.").At(name.Location)
	case *catalog.Table:
		if def.Name == name.Name {
			return def, nil
		}
		return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is an index`, name.Name).At(name.Location)
	}
	return nil, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a table`, name.Name).At(name.Location)
}

// CreationSchema returns the schema in which to create a relation.
func (env *Env) CreationSchema(name Relation) (types.OID, error) {
	schemas, err := env.unrestricted().schemas(name) // creating takes CREATE, and not USAGE
	if name.Schema == "" {
		schemas = env.SearchPath
	}
	switch {
	case err != nil:
		return 0, err
	case len(schemas) == 0 && name.Schema == "":
		return 0, sqlerr.New(sqlerr.InvalidSchemaName, "no schema has been selected to create in").At(name.Location)
	case len(schemas) == 0:
		return 0, ErrNoSchema(name.Schema).At(name.Location)
	case schemas[0] < catalog.FirstUserOID && schemas[0] != catalog.PublicSchema:
		return 0, sqlerr.New(sqlerr.InsufficientPrivilege, `permission denied to create "%s.%s"`, env.Catalog.SchemaName(schemas[0]), name.Name).
			WithDetail("System catalog modifications are currently disallowed.")
	}
	return schemas[0], nil
}

// ErrNoSchema says that no schema has a name.
func ErrNoSchema(name string) *sqlerr.Error {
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
		return "", ErrNoSchema(name.Schema).At(location)
	case schemas[0] == catalog.SystemSchema:
		return name.Name, nil
	}
	return name.String(), nil
}
