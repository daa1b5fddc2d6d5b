package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// The adapters in this file make a kernel of a function on single values. That
// costs an indirect call for each row, so the hottest kernels have their own loops.

func map1[A, R vector.Element](f func(A) R) expr.Kernel {
	return func(c *expr.Call) error {
		a, out := vector.Values[A](c.Args[0]), vector.Values[R](c.Out)
		for _, row := range c.Sel {
			out[row] = f(a[row])
		}
		return nil
	}
}

func map2[A, B, R vector.Element](f func(A, B) R) expr.Kernel {
	return func(c *expr.Call) error {
		a, b, out := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1]), vector.Values[R](c.Out)
		for _, row := range c.Sel {
			out[row] = f(a[row], b[row])
		}
		return nil
	}
}

// output counts the bytes that a kernel has stored. Each string may be huge, and a batch has thousands of rows.
type output int

func (o *output) add(out *vector.Vector, row int32) error {
	if out.Rep != types.StrRep {
		return nil
	}
	before := int(*o)
	*o += output(len(out.Strs[row]))
	return limits.AdmitGrowth(before, int(*o))
}

// try1 adapts a function that may fail, or needs the call's session, types or arena.
func try1[A, R vector.Element](f func(*expr.Call, A) (R, error)) expr.Kernel {
	return func(c *expr.Call) (err error) {
		a, out := vector.Values[A](c.Args[0]), vector.Values[R](c.Out)
		var made output
		for _, row := range c.Sel {
			if out[row], err = f(c, a[row]); err != nil {
				return err
			}
			if err = made.add(c.Out, row); err != nil {
				return err
			}
		}
		return nil
	}
}

func try2[A, B, R vector.Element](f func(*expr.Call, A, B) (R, error)) expr.Kernel {
	return func(c *expr.Call) (err error) {
		a, b, out := vector.Values[A](c.Args[0]), vector.Values[B](c.Args[1]), vector.Values[R](c.Out)
		var made output
		for _, row := range c.Sel {
			if out[row], err = f(c, a[row], b[row]); err != nil {
				return err
			}
			if err = made.add(c.Out, row); err != nil {
				return err
			}
		}
		return nil
	}
}

// ByRow adapts a function of any arguments that may take or give NULL. It must
// not keep the slice of arguments.
func ByRow(f func(c *expr.Call, args []types.Value) (types.Value, error)) expr.Kernel {
	return func(c *expr.Call) error {
		args := make([]types.Value, len(c.Args))
		var made output
		for _, row := range c.Sel {
			for i, arg := range c.Args {
				args[i] = arg.Get(row)
			}
			result, err := f(c, args)
			if err != nil {
				return err
			}
			c.Out.Set(row, result)
			if err = made.add(c.Out, row); err != nil {
				return err
			}
		}
		return nil
	}
}
