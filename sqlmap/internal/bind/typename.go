package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// typeAliases maps NebulaGraph's type names to PostgreSQL's.
var typeAliases = map[string]string{
	"string": "text", "fixed_string": "varchar", "int16": "int2", "int32": "int4", "int64": "int8",
	"double": "float8", "datetime": "timestamp", "duration": "interval",
}

// absentTypes are built into PostgreSQL and not into Edgewire.
var absentTypes = []string{
	"point", "line", "lseg", "box", "path", "polygon", "circle", "tsvector", "tsquery", "xml", "money", "bit", "varbit",
	"inet", "cidr", "macaddr", "macaddr8", "jsonpath", "pg_lsn", "int4range", "int8range", "numrange", "daterange", "tsrange", "tstzrange",
	"int4multirange", "int8multirange", "nummultirange", "datemultirange", "tsmultirange", "tstzmultirange",
}

// LookupType returns the type with a name, or nil. A built-in type is never hidden by another.
func (env *Env) LookupType(name Relation) (*types.Type, error) {
	schemas, err := env.schemas(name)
	if err == nil && len(schemas) == 0 {
		err = ErrNoSchema(name.Schema).At(name.Location)
	}
	isBuiltin := slices.Contains(schemas, catalog.SystemSchema)
	if t := types.ByName(name.Name); t != nil && isBuiltin {
		return t, nil
	}
	for _, schema := range schemas {
		if enum, ok := env.Catalog.Lookup(catalog.Name{Namespace: catalog.TypeNames, Schema: schema, Name: name.Name}).(*catalog.Enum); ok {
			return enum.Type, nil
		}
	}
	if isBuiltin {
		return types.ByName(typeAliases[name.Name]), nil
	}
	return nil, err
}

// Type resolves the name of a type that has values, and its modifier.
func (env *Env) Type(n *parse.TypeName) (*types.Type, int32, error) {
	t, mod, err := env.anyType(n)
	if err == nil && (t.IsPolymorphic() || n.Setof || n.PctType) {
		return nil, 0, sqlerr.Unsupported("type %s in this place", t.Name).At(n.Location)
	}
	return t, mod, err
}

func (env *Env) anyType(n *parse.TypeName) (*types.Type, int32, error) {
	name, err := RelationFrom(parse.Names(n.Names), n.Location)
	if err != nil {
		return nil, 0, err
	}
	t, err := env.LookupType(name)
	if name.Schema == "pg_catalog" {
		name.Schema = ""
	}
	written := name.String()
	switch {
	case err != nil:
		return nil, 0, err
	case t == nil && slices.Contains(absentTypes, written):
		return nil, 0, sqlerr.Unsupported("type %s", written).At(n.Location)
	case len(n.ArrayBounds) > 0:
		if written += "[]"; t != nil && t.Elem == nil {
			t = t.Array
		}
	}
	if t == nil {
		if holder, _ := env.Lookup(name); holder != nil {
			return nil, 0, sqlerr.Unsupported(`the row type of "%s"`, name.Name).At(n.Location)
		}
		return nil, 0, sqlerr.New(sqlerr.UndefinedObject, `type "%s" does not exist`, written).At(n.Location)
	}
	env.mentions.noteType(t, n.Location)
	mod, err := packModifier(t, written, n.Typmods)
	return t, mod, sqlerr.Locate(err, n.Location)
}

func packModifier(t *types.Type, name string, nodes []*parse.Node) (int32, error) {
	if len(nodes) == 0 {
		return types.NoMod, nil
	}
	if t.Modifier == nil {
		return 0, sqlerr.New(sqlerr.SyntaxError, `type modifier is not allowed for type "%s"`, name)
	}
	args := make([]int32, len(nodes))
	for i, node := range nodes {
		text, ok := parse.ValueText(node)
		if !ok {
			return 0, sqlerr.New(sqlerr.SyntaxError, "type modifiers must be simple constants or identifiers")
		}
		arg, err := types.Int4.Parse(nil, text)
		if err != nil {
			return 0, err
		}
		args[i] = int32(arg.Int)
	}
	return t.Modifier.Pack(args)
}
