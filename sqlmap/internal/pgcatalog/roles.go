package pgcatalog

import (
	"fmt"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

func (s *state) actor() *access.Actor { return naming(s.Env).Actor }

// aclValue gives NULL for the default grants.
func aclValue(roles *catalog.Catalog, grants []catalog.Grant) types.Value {
	if grants == nil {
		return types.Null
	}
	return types.ArrayValue(types.ACLItem, each(grants, func(g catalog.Grant) types.Value { return str(access.Item(roles, g)) })...)
}

// ownerAndACL takes nil for an object of the system's.
func (s *state) ownerAndACL(object catalog.Object) (owner, acl types.Value) {
	if own := catalog.AccessOf(object); own != nil {
		return num(own.Owner), aclValue(s.actor().Roles, own.Grants)
	}
	return num(catalog.FirstRole), types.Null
}

const roleClass types.OID = 1260

func init() {
	provide("pg_authid", "oid rolname rolsuper rolinherit rolcreaterole rolcreatedb rolcanlogin rolreplication rolbypassrls rolconnlimit rolpassword rolvaliduntil",
		func(s *state) {
			for _, r := range s.actor().Roles.Roles() {
				s.add(num(r.OID), str(r.Name), flag(r.Superuser), flag(r.Inherit), flag(r.CreateRole), flag(r.CreateSpace), flag(r.Login),
					flag(r.Replication), flag(r.BypassRLS), num(r.ConnectionLimit), strOrNull(r.Verifier), r.ValidUntil)
			}
		})
	provide("pg_auth_members", "roleid member grantor admin_option", func(s *state) {
		for _, r := range s.actor().Roles.Roles() {
			for _, m := range r.MemberOf {
				s.add(num(m.Role), num(r.OID), num(m.Grantor), flag(m.Admin))
			}
		}
	})
	provide("pg_db_role_setting", "setdatabase setrole setconfig", roleSettingRows)
	provide("pg_shdescription", "objoid classoid description", func(s *state) {
		for _, r := range s.actor().Roles.Roles() {
			if r.Comment != "" {
				s.add(num(r.OID), num(roleClass), str(r.Comment))
			}
		}
	})
	provide("pg_default_acl", "oid defaclrole defaclnamespace defaclobjtype defaclacl", func(s *state) {
		for _, d := range catalog.All[*catalog.DefaultGrants](s.Catalog()) {
			s.add(num(d.OID), num(d.Role), num(d.Schema), str(d.Kind), aclValue(s.actor().Roles, d.Grants))
		}
	})
	define(&plan.SystemRelation{OID: catalog.GraphRolesOID, Name: "graph_roles", Rows: graphRoles, Columns: []catalog.Column{
		column("space", types.Text), column("grantee", types.Text), column("role", types.Text),
	}})

	function("shobj_description", types.Text, func(env *bind.Env, args []types.Value) (types.Value, error) {
		if role := env.Roles.Role(types.OID(args[0].Int)); role != nil && args[1].Str == "pg_authid" {
			return strOrNull(role.Comment), nil
		}
		return types.Null, nil
	}, takes{types.Oid, types.Name})
	function("pg_get_userbyid", types.Name, func(env *bind.Env, args []types.Value) (types.Value, error) {
		if role := env.Roles.Role(types.OID(args[0].Int)); role != nil {
			return str(role.Name), nil
		}
		return str(fmt.Sprintf("unknown (OID=%d)", args[0].Int)), nil
	}, takes{types.Oid})
	function("acldefault", types.ACLItem.Array, defaultACL, takes{types.Char, types.Oid})
	builtin.Register(&expr.Function{Name: "aclexplode", Args: takes{types.ACLItem.Array}, Result: explodedItem, Volatility: expr.Stable, Rows: explodeACL})
}

func roleSettingRows(s *state) {
	spaces := []*catalog.SpaceAccess{{}}
	for space := range s.Spaces {
		spaces = append(spaces, access.OfSpace(s.actor().Roles, space))
	}
	for _, r := range s.actor().Roles.Roles() {
		for _, space := range spaces {
			var items []types.Value
			for _, setting := range r.Settings {
				if setting.Space == space.OID {
					items = append(items, str(setting.Name+"="+setting.Value))
				}
			}
			for _, given := range space.Levels {
				if given.Role == r.OID && s.actor().May(catalog.Connect, space) {
					items = append(items, str(catalog.LevelSetting+"="+catalog.LevelNames[given.Level]))
				}
			}
			if items != nil {
				s.add(num(space.OID), num(r.OID), types.ArrayValue(types.Text, items...))
			}
		}
	}
}

// graphRoles lists what GRANT ROLE has given, in the spaces that the reader may connect to.
func graphRoles(state plan.SystemState, emit emitter) error {
	actor := naming(state.Env).Actor
	for space := range state.Spaces {
		record := access.OfSpace(actor.Roles, space)
		for i := 0; i < len(record.Levels) && actor.May(catalog.Connect, record); i++ {
			given := record.Levels[i]
			if err := emit(str(record.Name), str(access.RoleName(actor.Roles, given.Role)), str(catalog.LevelNames[given.Level])); err != nil {
				return err
			}
		}
	}
	return nil
}

func defaultACL(env *bind.Env, args []types.Value) (types.Value, error) {
	owner := types.OID(args[1].Int)
	switch kind := map[string]*access.Kind{
		"r": access.Tables, "s": access.Sequences, "d": access.Spaces, "f": access.Functions, "n": access.Schemas, "T": access.Types, "l": access.Types,
		"L": {All: catalog.Select | catalog.Update}, "t": {All: catalog.Create}, "F": {All: catalog.Usage}, "S": {All: catalog.Usage},
	}[args[0].Str]; {
	case kind != nil:
		return aclValue(env.Roles, kind.Default(owner)), nil
	case args[0].Str == "c":
		return types.ArrayValue(types.ACLItem), nil
	case args[0].Str == "p": // a parameter's SET and ALTER SYSTEM, which no Grant can hold
		item := access.Item(env.Roles, catalog.Grant{Grantee: owner})
		return types.ArrayValue(types.ACLItem, str(strings.TrimSuffix(item, "/")+"sA/"+strings.TrimSuffix(item, "=/"))), nil
	}
	return types.Null, sqlerr.New(sqlerr.InvalidParameterValue, "unrecognized object type abbreviation: %s", args[0].Str)
}

var explodedItem = types.RecordOf([]types.Field{
	{Name: "grantor", Type: types.Oid}, {Name: "grantee", Type: types.Oid}, {Name: "privilege_type", Type: types.Text}, {Name: "is_grantable", Type: types.Bool},
})

func explodeACL(call expr.Signature, args []types.Value, emit emitter) error {
	for _, item := range types.ACLItem.Array.ReadArray(args[0].Str).All() {
		g, err := access.ParseItem(naming(call.Env).Roles, item.Str)
		if err != nil {
			return err
		}
		for privilege, name := range access.Each(g.Privileges) {
			if err := emit(explodedItem.RecordValue(num(g.Grantor), num(g.Grantee), str(name), flag(g.Options&privilege != 0))); err != nil {
				return err
			}
		}
	}
	return nil
}
