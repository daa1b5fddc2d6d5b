package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	ofSequences := func(name string, args takes, f func(expr.Sequences, []types.Value) (int64, error)) *expr.Function {
		return Register(&expr.Function{
			Name: name, Args: args, Result: types.Int8, Volatility: expr.Volatile,
			Kernel: ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
				value, err := f(c.Env.Sequences, args)
				return types.IntValue(value), err
			}),
		})
	}
	ofSequences("nextval", takes{types.Regclass}, func(s expr.Sequences, args []types.Value) (int64, error) {
		return s.Next(types.OID(args[0].Int))
	})
	ofSequences("currval", takes{types.Regclass}, func(s expr.Sequences, args []types.Value) (int64, error) {
		return s.Current(types.OID(args[0].Int))
	})
	ofSequences("lastval", nil, func(s expr.Sequences, _ []types.Value) (int64, error) { return s.Last() })
	ofSequences("setval", takes{types.Regclass, types.Int8, types.Bool}, func(s expr.Sequences, args []types.Value) (int64, error) {
		return args[1].Int, s.Set(types.OID(args[0].Int), args[1].Int, args[2].Int == 1)
	}).Defaults = []*expr.Expr{expr.True}

	stable(function("pg_get_serial_sequence", takes{types.Text, types.Text}, types.Text, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		table, err := c.Env.Style.Names.Resolve(types.Regclass, args[0].Str)
		if err != nil {
			return types.Null, err
		}
		return c.Env.Sequences.OwnedBy(table, args[1].Str)
	})))
}
