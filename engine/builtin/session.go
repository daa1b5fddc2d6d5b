package builtin

import (
	"runtime"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	ofSession := func(name string, result *types.Type, get func(expr.Session) types.Value) {
		stable(function(name, nil, result, ByRow(func(c *expr.Call, _ []types.Value) (types.Value, error) { return get(c.Env.Session), nil })))
	}
	ofSession("current_user", types.Name, func(s expr.Session) types.Value { return types.StrValue(s.User()) })
	ofSession("session_user", types.Name, func(s expr.Session) types.Value {
		name, _ := s.Setting("session_authorization")
		return types.StrValue(name)
	})
	ofSession("current_database", types.Name, func(s expr.Session) types.Value { return types.StrValue(s.Space()) })
	ofSession("current_schema", types.Name, func(s expr.Session) types.Value {
		if schemas := s.Schemas(false); len(schemas) > 0 {
			return types.StrValue(schemas[0])
		}
		return types.Null
	})
	stable(function("current_schemas", takes{types.Bool}, types.Name.Array, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		var names []types.Value
		for _, name := range c.Env.Session.Schemas(args[0].Int == 1) {
			names = append(names, types.StrValue(name))
		}
		return types.ArrayValue(types.Name, names...), nil
	})))
	ofSession("pg_backend_pid", types.Int4, func(s expr.Session) types.Value { return types.IntValue(int64(s.ProcessID())) })
	ofSession("version", types.Text, func(s expr.Session) types.Value {
		version, _ := s.Setting("server_version")
		return types.StrValue("PostgreSQL " + version + " on " + runtime.GOARCH + "-" + runtime.GOOS + ", compiled by " + runtime.Version() + ", 64-bit")
	})

	stable(function("current_setting", takes{types.Text, types.Bool}, types.Text, ByRow(currentSetting))).Defaults = []*expr.Expr{expr.False}
	Register(&expr.Function{
		Name: "set_config", Args: takes{types.Text, types.Text, types.Bool}, Result: types.Text, Volatility: expr.Volatile, TakesNulls: true,
		Kernel: ByRow(setConfig),
	})
}

func setConfig(c *expr.Call, args []types.Value) (_ types.Value, err error) {
	session, name, local := c.Env.Session, args[0].Str, args[2].Int == 1
	switch {
	case args[0].Null:
		err = sqlerr.New(sqlerr.NullValueNotAllowed, "SET requires parameter name")
	case args[1].Null:
		err = session.Reset(name, local)
	default:
		err = session.Set(name, args[1].Str, local)
	}
	if err != nil {
		return types.Null, err
	}
	value, err := session.Setting(name)
	return types.StrValue(value), err
}

func currentSetting(c *expr.Call, args []types.Value) (types.Value, error) {
	value, err := c.Env.Session.Setting(args[0].Str)
	if missingOK := args[1].Int == 1; missingOK && sqlerr.Is(err, sqlerr.UndefinedObject) {
		return types.Null, nil
	}
	return types.StrValue(value), err
}
