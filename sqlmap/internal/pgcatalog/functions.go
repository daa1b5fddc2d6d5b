package pgcatalog

import (
	"cmp"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

// Namer is what the catalog's functions need of a statement's types.Names.
type Namer interface{ Naming() *bind.Env }

type (
	takes = []*types.Type
	// lookup is a function of the catalog and the search path.
	lookup = func(env *bind.Env, args []types.Value) (types.Value, error)
)

const informationPrefix = "information_schema."

var encodings = map[int64]string{0: "SQL_ASCII", 6: "UTF8", 8: "LATIN1"}

func naming(env *expr.Env) *bind.Env { return env.Style.Names.(Namer).Naming() }

func register(name string, args takes, result *types.Type, f func(*expr.Call, []types.Value) (types.Value, error)) *expr.Function {
	return builtin.Register(&expr.Function{Name: name, Args: args, Result: result, Volatility: expr.Stable, Kernel: builtin.ByRow(f)})
}

func function(name string, result *types.Type, f lookup, overloads ...takes) {
	for _, args := range overloads {
		register(name, args, result, func(c *expr.Call, args []types.Value) (types.Value, error) { return f(naming(c.Env), args) })
	}
}

func always(v types.Value) lookup {
	return func(*bind.Env, []types.Value) (types.Value, error) { return v, nil }
}

// byName adapts a function whose first argument is a relation's OID to take its name.
func byName(f lookup) lookup {
	return func(env *bind.Env, args []types.Value) (types.Value, error) {
		oid, err := env.Resolve(types.Regclass, args[0].Str)
		if err != nil {
			return types.Null, err
		}
		return f(env, append([]types.Value{num(oid)}, args[1:]...))
	}
}

func init() {
	oid, text, boolean, int4 := types.Oid, types.Text, types.Bool, types.Int4
	register("format_type", takes{oid, int4}, text, formatType).TakesNulls = true
	function("pg_get_expr", text, expressionText, takes{types.NodeTree, oid}, takes{types.NodeTree, oid, boolean})
	function("pg_get_indexdef", text, indexText, takes{oid}, takes{oid, int4, boolean})
	function("pg_get_constraintdef", text, constraintText, takes{oid}, takes{oid, boolean})
	function("pg_get_viewdef", text, viewText, takes{oid}, takes{oid, boolean}, takes{oid, int4})
	function("pg_get_viewdef", text, byName(viewText), takes{text}, takes{text, boolean})
	function("pg_get_ruledef", text, ruleText, takes{oid}, takes{oid, boolean})
	function("pg_get_function_result", text, ofProc(procResult), takes{oid})
	function("pg_get_function_arguments", text, ofProc(procArguments), takes{oid})
	function("pg_get_function_identity_arguments", text, ofProc(procArguments), takes{oid})
	function("pg_get_functiondef", text, func(_ *bind.Env, args []types.Value) (types.Value, error) {
		if findProc(types.OID(args[0].Int)) != nil {
			return types.Null, sqlerr.Unsupported("the definition of a built-in function")
		}
		return types.Null, nil
	}, takes{oid})

	// These give NULL for an OID that is of no such object, and no such object can be created.
	function("pg_get_triggerdef", text, always(types.Null), takes{oid}, takes{oid, boolean})
	for _, name := range []string{"partkeydef", "statisticsobjdef", "statisticsobjdef_columns", "partition_constraintdef", "function_sqlbody"} {
		function("pg_get_"+name, text, always(types.Null), takes{oid})
	}
	for _, name := range []string{"statistics_obj", "conversion", "ts_config", "ts_dict", "ts_parser", "ts_template", "opfamily"} {
		function("pg_"+name+"_is_visible", boolean, always(types.Null), takes{oid})
	}
	function("pg_tablespace_location", text, always(str("")), takes{oid})

	function("pg_table_is_visible", boolean, tableIsVisible, takes{oid})
	function("pg_type_is_visible", boolean, typeIsVisible, takes{oid})
	for _, name := range []string{"function", "operator"} {
		function("pg_"+name+"_is_visible", boolean, ofProc(func(p *proc) types.Value { return flag(p.schema == catalog.SystemSchema) }), takes{oid})
	}
	for _, name := range []string{"collation", "opclass"} {
		function("pg_"+name+"_is_visible", boolean, func(_ *bind.Env, args []types.Value) (types.Value, error) {
			return when(args[0].Int < int64(catalog.FirstUserOID), flag(true), types.Null), nil
		}, takes{oid})
	}
	function("pg_relation_is_publishable", boolean, func(env *bind.Env, args []types.Value) (types.Value, error) {
		t := env.Catalog.Table(types.OID(args[0].Int))
		return flag(t != nil && t.OID >= catalog.FirstUserOID && !env.Catalog.IsTemporary(t)), nil
	}, takes{types.Regclass})
	function("pg_my_temp_schema", oid, func(env *bind.Env, _ []types.Value) (types.Value, error) { return num(env.TempSchema), nil }, nil)
	function("pg_is_other_temp_schema", boolean, func(env *bind.Env, args []types.Value) (types.Value, error) {
		schema, ok := env.Catalog.Object(types.OID(args[0].Int)).(*catalog.Schema)
		return flag(ok && schema.Temporary && schema.OID != env.TempSchema), nil
	}, takes{oid})

	function("obj_description", text, objectDescription, takes{oid}, takes{oid, types.Name})
	function("col_description", text, func(env *bind.Env, args []types.Value) (types.Value, error) {
		return commentAt(env.Catalog, address{relationClass, types.OID(args[0].Int), int(args[1].Int)}), nil
	}, takes{oid, int4})
	function("pg_encoding_to_char", types.Name, func(_ *bind.Env, args []types.Value) (types.Value, error) {
		return str(encodings[args[0].Int]), nil
	}, takes{int4})
	function("pg_char_to_encoding", int4, func(_ *bind.Env, args []types.Value) (types.Value, error) {
		for number, name := range encodings {
			if strings.EqualFold(name, strings.ReplaceAll(args[0].Str, "-", "")) {
				return num(number), nil
			}
		}
		return num(-1), nil
	}, takes{types.Name})
	function("getdatabaseencoding", types.Name, always(str("UTF8")), nil)
}

func formatType(c *expr.Call, args []types.Value) (types.Value, error) {
	env, mod := naming(c.Env), when(args[1].Null, types.NoMod, max(int32(args[1].Int), types.NoMod))
	switch t := env.Catalog.Type(types.OID(args[0].Int)); {
	case args[0].Null:
		return types.Null, nil
	case t == nil:
		return str(when(args[0].Int == 0, "-", "???")), nil
	case cmp.Or(t.Elem, t) == types.Bpchar && !args[1].Null && mod == types.NoMod: // "character" would read back as char(1)
		return str(when(t.Elem == nil, "bpchar", "bpchar[]")), nil
	default:
		return str(env.TypeName(t, mod)), nil
	}
}

func tableIsVisible(env *bind.Env, args []types.Value) (types.Value, error) {
	schema, name := env.RelationPath(types.OID(args[0].Int))
	if name == "" {
		return types.Null, nil
	}
	return flag(env.RelationName(schema, name) == builtin.QuoteIdent(name)), nil
}

func typeIsVisible(env *bind.Env, args []types.Value) (types.Value, error) {
	t := env.Catalog.Type(types.OID(args[0].Int))
	if t == nil {
		return types.Null, nil
	}
	t = cmp.Or(t.Elem, t)
	return flag(env.TypeName(t, types.NoMod) == t.SQLName), nil
}

// commentAt takes an address whose class is 0 for any.
func commentAt(c *catalog.Catalog, wanted address) types.Value {
	object, found := c.Object(wanted.oid), ""
	if t := c.TableWithPart(wanted.oid); t != nil {
		object = t
	}
	objectComments(object, func(at address, comment string) {
		if at == (address{cmp.Or(wanted.class, at.class), wanted.oid, wanted.column}) {
			found = cmp.Or(found, comment)
		}
	})
	return strOrNull(found)
}

func objectDescription(env *bind.Env, args []types.Value) (types.Value, error) {
	at := whole(0, types.OID(args[0].Int))
	if len(args) > 1 {
		listing := Lookup(catalog.Name{Namespace: catalog.RelationNames, Schema: catalog.SystemSchema, Name: args[1].Str})
		if listing == nil {
			return types.Null, nil
		}
		at.class = listing.OID
	}
	return commentAt(env.Catalog, at), nil
}

func ofProc(f func(*proc) types.Value) lookup {
	return func(_ *bind.Env, args []types.Value) (types.Value, error) {
		if p := findProc(types.OID(args[0].Int)); p != nil {
			return f(p), nil
		}
		return types.Null, nil
	}
}

func procResult(p *proc) types.Value {
	return str(when(p.Rows != nil, "SETOF ", "") + cmp.Or(p.Result, types.Record).SQLName)
}

func procArguments(p *proc) types.Value {
	args := each(p.Args, (*types.Type).String)
	for i, name := range p.ArgNames {
		args[i] = builtin.QuoteIdent(name) + " " + args[i]
	}
	if p.Variadic {
		args[len(args)-1] = "VARIADIC " + args[len(args)-1]
	}
	return str(strings.Join(args, ", "))
}
