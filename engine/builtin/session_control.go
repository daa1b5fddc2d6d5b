package builtin

import (
	"math"
	"time"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// effect registers a function that acts on the session or the server.
func effect(name string, args takes, result *types.Type, act func(*expr.Env, []types.Value) (types.Value, error)) *expr.Function {
	f := function(name, args, result, ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) { return act(c.Env, args) }))
	f.Volatility = expr.Volatile
	return f
}

// Signaller is what an expr.Session must also be, for a statement to cancel or end another.
type Signaller interface {
	// CheckSignal fails if the session may not cancel, or terminate, the one with a process id.
	CheckSignal(processID int32, terminates bool) error
}

func init() {
	effect("pg_cancel_backend", takes{types.Int4}, types.Bool, func(env *expr.Env, args []types.Value) (types.Value, error) {
		if err := env.Session.(Signaller).CheckSignal(int32(args[0].Int), false); err != nil {
			return types.Null, err
		}
		return types.BoolValue(env.Session.Cancel(int32(args[0].Int))), nil
	})
	effect("pg_terminate_backend", takes{types.Int4, types.Int8}, types.Bool, func(env *expr.Env, args []types.Value) (types.Value, error) {
		if args[1].Int < 0 {
			return types.Null, sqlerr.New(sqlerr.NumericValueOutOfRange, `"timeout" must not be negative`)
		}
		if err := env.Session.(Signaller).CheckSignal(int32(args[0].Int), true); err != nil {
			return types.Null, err
		}
		ended, err := env.Session.Terminate(env.Context, int32(args[0].Int), time.Duration(min(args[1].Int, math.MaxInt32))*time.Millisecond)
		return types.BoolValue(ended), err
	}).Defaults = []*expr.Expr{expr.NewConstant(types.Int8, types.IntValue(0))}

	effect("pg_notify", takes{types.Text, types.Text}, types.Void, func(env *expr.Env, args []types.Value) (types.Value, error) {
		return types.Value{}, env.Session.Notify(args[0].Str, args[1].Str)
	}).TakesNulls = true
	Register(&expr.Function{
		Name: "pg_listening_channels", Result: types.Text, Volatility: expr.Stable,
		Rows: func(call expr.Signature, _ []types.Value, emit func(...types.Value) error) error {
			for _, channel := range call.Env.Session.Channels() {
				if err := emit(types.StrValue(channel)); err != nil {
					return err
				}
			}
			return nil
		},
	})

	effect("pg_advisory_unlock_all", nil, types.Void, func(env *expr.Env, _ []types.Value) (types.Value, error) {
		env.Session.UnlockAll()
		return types.Value{}, nil
	})
	for _, key := range []takes{{types.Int8}, {types.Int4, types.Int4}} {
		advisoryFunctions(key, "", false)
		advisoryFunctions(key, "_shared", true)
	}
}

func advisoryFunctions(key takes, suffix string, isShared bool) {
	lockOf := func(args []types.Value, isTransacted bool) expr.AdvisoryLock {
		lock := expr.AdvisoryLock{LockKey: expr.LockKey{Key: args[0].Int}, IsShared: isShared, IsTransacted: isTransacted}
		if lock.IsPair = len(args) == 2; lock.IsPair {
			lock.Key = args[0].Int<<32 | int64(uint32(args[1].Int))
		}
		return lock
	}
	for name, isTransacted := range map[string]bool{"advisory_lock": false, "advisory_xact_lock": true} {
		effect("pg_"+name+suffix, key, types.Void, func(env *expr.Env, args []types.Value) (types.Value, error) {
			_, err := env.Session.Lock(env.Context, lockOf(args, isTransacted), true)
			return types.Value{}, err
		})
		effect("pg_try_"+name+suffix, key, types.Bool, func(env *expr.Env, args []types.Value) (types.Value, error) {
			got, err := env.Session.Lock(env.Context, lockOf(args, isTransacted), false)
			return types.BoolValue(got), err
		})
	}
	effect("pg_advisory_unlock"+suffix, key, types.Bool, func(env *expr.Env, args []types.Value) (types.Value, error) {
		return types.BoolValue(env.Session.Unlock(lockOf(args, false))), nil
	})
}
