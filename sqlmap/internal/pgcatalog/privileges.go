package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

// privilegeCheck is one family of has_*_privilege.
type privilegeCheck struct {
	privileges catalog.Privileges
	// object is the reg* type of the first argument, or nil for a space.
	object *types.Type
}

func init() {
	const ofColumns = catalog.Select | catalog.Insert | catalog.Update | catalog.References
	for name, check := range map[string]privilegeCheck{
		"has_table_privilege": {access.Tables.All, types.Regclass}, "has_any_column_privilege": {ofColumns, types.Regclass},
		"has_column_privilege": {ofColumns, types.Regclass}, "has_sequence_privilege": {access.Sequences.All, types.Regclass},
		"has_schema_privilege": {access.Schemas.All, types.Regnamespace}, "has_database_privilege": {access.Spaces.All, nil},
		"has_type_privilege": {access.Types.All, types.Regtype}, "has_function_privilege": {access.Functions.All, types.Regproc}, "pg_has_role": {0, types.Regrole},
	} {
		columns := when(name == "has_column_privilege", []takes{{types.Text}, {types.Int2}}, []takes{nil})
		for _, role := range []takes{nil, {types.Name}, {types.Oid}} {
			for _, object := range (takes{when(check.object == types.Regrole, types.Name, types.Text), types.Oid}) {
				for _, column := range columns {
					register(name, slices.Concat(role, takes{object}, column, takes{types.Text}), types.Bool, func(c *expr.Call, args []types.Value) (types.Value, error) {
						actor, err := askedOf(naming(c.Env).Actor, role, args[0])
						if err != nil {
							return types.Null, err
						}
						return check.run(c, actor, c.ArgTypes[len(role):], args[len(role):])
					})
				}
			}
		}
	}
}

// askedOf returns the role that an optional first argument names.
func askedOf(current *access.Actor, argType takes, arg types.Value) (*access.Actor, error) {
	switch {
	case argType == nil:
		return current, nil
	case argType[0] == types.Oid:
		return current.As(types.OID(arg.Int)), nil
	case arg.Str == "public":
		return current.As(catalog.Public), nil
	}
	role, err := access.FindRole(current.Roles, arg.Str)
	if err != nil {
		return nil, err
	}
	return current.As(role.OID), nil
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func (p privilegeCheck) run(c *expr.Call, actor *access.Actor, argTypes takes, args []types.Value) (types.Value, error) {
	oid, err := p.find(c, argTypes[0], args[0])
	if err != nil {
		return types.Null, err
	}
	hasAny := false
	for word := range strings.SplitSeq(args[len(args)-1].Str, ",") {
		has, isKnown := p.has(c, actor, oid, strings.ToLower(strings.TrimSpace(word)))
		if hasAny = hasAny || has; !isKnown {
			return types.Null, sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized privilege type: "%s"`, strings.TrimSpace(word))
		}
	}
	env := naming(c.Env)
	switch _, isSequence := env.Catalog.Object(oid).(*catalog.Sequence); {
	case oid == 0 && p.object != types.Regrole:
		return types.Null, nil
	case p.privileges == access.Sequences.All && !isSequence:
		_, name := env.RelationPath(oid)
		return types.Null, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a sequence`, name)
	case len(args) == 2:
		return flag(hasAny), nil
	}
	exists, err := hasColumn(env, oid, argTypes[1], args[1])
	return when(exists, flag(hasAny), types.Null), err
}

// has answers for one item of a list of privileges.
func (p privilegeCheck) has(c *expr.Call, actor *access.Actor, oid types.OID, word string) (has, isKnown bool) {
	word, withOption := strings.CutSuffix(word, " with grant option")
	if p.object == types.Regrole {
		word, withAdmin := strings.CutSuffix(word, " with admin option")
		if isKnown = word == "member" || word == "usage"; withOption || withAdmin {
			return actor.Administers(oid), isKnown
		}
		return when(word == "member", actor.MayBecome, actor.Inherits)(oid), isKnown
	}
	wanted := access.Named(word) & p.privileges
	held, options := catalog.Execute|catalog.Usage, when(actor.Superuser, wanted, 0) // on what is built in
	if object := p.objectOf(c, oid); object != nil {
		held, options = actor.Held(object)
	}
	return actor.Superuser && wanted != 0 || when(withOption, options, held)&wanted != 0, wanted != 0 || word == "rule" && p.privileges == access.Tables.All
}

// objectOf returns nil for a type or a function that is built in.
func (p privilegeCheck) objectOf(c *expr.Call, oid types.OID) catalog.Object {
	env := naming(c.Env)
	switch p.object {
	case nil:
		for space := range c.Env.Session.(Session).Snapshot().Spaces {
			if space.OID() == oid {
				return access.OfSpace(env.Roles, space)
			}
		}
	case types.Regnamespace:
		return env.Catalog.Object(oid)
	case types.Regtype:
		if t := env.Catalog.Type(oid); t != nil && oid >= catalog.FirstUserOID {
			return env.Catalog.Object(cmp.Or(t.Elem, t).OID)
		}
	case types.Regclass:
		if def, _ := env.Catalog.IndexWithOID(oid); def != nil {
			return def
		} else if system := ByOID(oid); system != nil && oid != catalog.GraphVerticesOID {
			return system
		}
		return env.Catalog.Object(oid)
	}
	return nil
}

// hasColumn fails for a name that no column has, and is false for such a number.
func hasColumn(env *bind.Env, relation types.OID, t *types.Type, arg types.Value) (bool, error) {
	columns := bind.ColumnsOf(env.Catalog.Object(relation))
	if system := ByOID(relation); system != nil {
		columns = system.Columns
	}
	for place, column := range columns {
		if !column.Dropped && when(t == types.Text, column.Name == arg.Str, columnNumber(place) == arg) {
			return true, nil
		}
	}
	if _, name := env.RelationPath(relation); t == types.Text {
		return false, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, arg.Str, name)
	}
	return false, nil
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
