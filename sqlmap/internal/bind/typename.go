package bind

import (
	"cmp"
	"slices"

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

// Type resolves the name of a type, and its modifier.
func (env *Env) Type(n *parse.TypeName) (*types.Type, int32, error) {
	name, err := env.builtinName(n.Names, n.Location)
	if err != nil {
		return nil, 0, err
	}
	t := types.ByName(cmp.Or(typeAliases[name], name))
	switch {
	case t == nil && slices.Contains(absentTypes, name):
		return nil, 0, sqlerr.Unsupported("type %s", name).At(n.Location)
	case t != nil && t.IsPolymorphic() || n.Setof || n.PctType:
		return nil, 0, sqlerr.Unsupported("type %s in this place", name).At(n.Location)
	case len(n.ArrayBounds) > 0 && t != nil && t.Elem == nil:
		t, name = t.Array, name+"[]"
	}
	if t == nil {
		return nil, 0, sqlerr.New(sqlerr.UndefinedObject, `type "%s" does not exist`, name).At(n.Location)
	}
	mod, err := packModifier(t, name, n.Typmods)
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
