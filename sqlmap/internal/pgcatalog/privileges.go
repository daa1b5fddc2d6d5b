package pgcatalog

import (
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

// privilegeCheck is one family of has_*_privilege. The only role is a superuser, so what is left to check is that the arguments name something.
type privilegeCheck struct {
	privileges string
	// object is the reg* type of the first argument, or nil for a space.
	object *types.Type
}

func init() {
	const ofColumns = "select insert update references"
	for name, check := range map[string]privilegeCheck{
		"has_table_privilege": {ofColumns + " delete truncate trigger rule", types.Regclass}, "has_any_column_privilege": {ofColumns, types.Regclass},
		"has_column_privilege": {ofColumns, types.Regclass}, "has_sequence_privilege": {"usage select update", types.Regclass},
		"has_schema_privilege": {"create usage", types.Regnamespace}, "has_database_privilege": {"create connect temporary temp", nil},
		"has_type_privilege": {"usage", types.Regtype}, "has_function_privilege": {"execute", types.Regproc}, "pg_has_role": {"member usage", types.Regrole},
	} {
		columns := when(name == "has_column_privilege", []takes{{types.Text}, {types.Int2}}, []takes{nil})
		for _, role := range []takes{nil, {types.Name}, {types.Oid}} {
			for _, object := range (takes{when(check.object == types.Regrole, types.Name, types.Text), types.Oid}) {
				for _, column := range columns {
					register(name, slices.Concat(role, takes{object}, column, takes{types.Text}), types.Bool, func(c *expr.Call, args []types.Value) (types.Value, error) {
						if slices.Contains(role, types.Name) {
							if _, err := naming(c.Env).Resolve(types.Regrole, quoted(args[0].Str)); err != nil {
								return types.Null, err
							}
						}
						return check.run(c, c.ArgTypes[len(role):], args[len(role):])
					})
				}
			}
		}
	}
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func (p privilegeCheck) run(c *expr.Call, argTypes takes, args []types.Value) (types.Value, error) {
	oid, err := p.find(c, argTypes[0], args[0])
	if err != nil {
		return types.Null, err
	}
	for word := range strings.SplitSeq(args[len(args)-1].Str, ",") {
		word = strings.TrimSpace(word)
		plain := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(word), " with grant option"), " with admin option")
		if !slices.Contains(strings.Fields(p.privileges), plain) {
			return types.Null, sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized privilege type: "%s"`, word)
		}
	}
	if oid == 0 || len(args) == 2 {
		return when(oid == 0, types.Null, flag(true)), nil
	}
	env := naming(c.Env)
	columns := bind.ColumnsOf(env.Catalog.Object(oid))
	if system := ByOID(oid); system != nil {
		columns = system.Columns
	}
	for place, column := range columns {
		if !column.Dropped && when(argTypes[1] == types.Text, column.Name == args[1].Str, columnNumber(place) == args[1]) {
			return flag(true), nil
		}
	}
	if _, name := env.RelationPath(oid); argTypes[1] == types.Text {
		return types.Null, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, args[1].Str, name)
	}
	return types.Null, nil
}

// find fails for a name that no object has, and gives 0 for such an OID.
func (p privilegeCheck) find(c *expr.Call, t *types.Type, arg types.Value) (types.OID, error) {
	switch names, oid := c.Env.Style.Names, types.OID(arg.Int); {
	case p.object == nil:
		return findSpace(c, t, arg)
	case t == types.Oid:
		return when(names.NameOf(p.object, oid) == "", 0, oid), nil
	default:
		return names.Resolve(p.object, when(p.object == types.Regnamespace || p.object == types.Regrole, quoted(arg.Str), arg.Str))
	}
}

func findSpace(c *expr.Call, t *types.Type, arg types.Value) (types.OID, error) {
	for space := range c.Env.Session.(Session).Snapshot().Spaces {
		if when(t == types.Oid, num(space.OID()), str(space.Name())) == arg {
			return space.OID(), nil
		}
	}
	if t == types.Oid {
		return 0, nil
	}
	return 0, sqlerr.New(sqlerr.InvalidCatalogName, `database "%s" does not exist`, arg.Str)
}
