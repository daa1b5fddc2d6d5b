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
	user := func(s expr.Session) types.Value { return types.StrValue(s.User()) }
	ofSession("current_user", types.Name, user)
	ofSession("session_user", types.Name, user)
	ofSession("current_database", types.Name, func(s expr.Session) types.Value { return types.StrValue(s.Space()) })
	ofSession("pg_backend_pid", types.Int4, func(s expr.Session) types.Value { return types.IntValue(int64(s.ProcessID())) })
	ofSession("version", types.Text, func(s expr.Session) types.Value {
		version, _ := s.Setting("server_version")
		return types.StrValue("PostgreSQL " + version + " on " + runtime.GOARCH + "-" + runtime.GOOS + ", compiled by " + runtime.Version() + ", 64-bit")
	})

	stable(function("current_setting", takes{types.Text, types.Bool}, types.Text, ByRow(currentSetting))).Defaults = []*expr.Expr{expr.False}
	Register(&expr.Function{
		Name: "set_config", Args: takes{types.Text, types.Text, types.Bool}, Result: types.Text, Volatility: expr.Volatile,
		Kernel: ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
			if err := c.Env.Session.Set(args[0].Str, args[1].Str, args[2].Int == 1); err != nil {
				return types.Null, err
			}
			value, err := c.Env.Session.Setting(args[0].Str)
			return types.StrValue(value), err
		}),
	})
}

func currentSetting(c *expr.Call, args []types.Value) (types.Value, error) {
	value, err := c.Env.Session.Setting(args[0].Str)
	if missingOK := args[1].Int == 1; missingOK && sqlerr.Is(err, sqlerr.UndefinedObject) {
		return types.Null, nil
	}
	return types.StrValue(value), err
}
