package vector

import (
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Comparable recasts values of any type as integers or strings whose plain Go
// order and equality are the type's own, so that comparing and hashing need
// just two kernels. The zero value is ready.
type Comparable struct {
	keys    Vector
	arena   Arena
	scratch []byte
}

// Of returns the comparable form of the selected rows of v, which is v itself
// for most types. The result is valid until the next call. If there is no memory
// for it, Of panics with an error that sqlerr.Recover reports.
func (c *Comparable) Of(t *types.Type, v *Vector, sel []int32) *Vector {
	switch {
	case t.Rep == types.FloatRep:
		c.keys.Ints = Resize(c.keys.Ints, v.Len())
		for _, row := range sel {
			c.keys.Ints[row] = types.FloatKey(v.Floats[row])
		}
	case t.SortKey != nil:
		c.keys.Rep, c.keys.Strs = types.StrRep, Resize(c.keys.Strs, v.Len())
		made := 0
		for _, row := range sel {
			if !v.IsNull(row) {
				c.scratch = t.SortKey(c.scratch[:0], v.Strs[row])
				if err := limits.AdmitGrowth(made, made+len(c.scratch)); err != nil {
					panic(err)
				}
				made += len(c.scratch)
				c.keys.Strs[row] = c.arena.Keep(c.scratch)
			}
		}
	default:
		return v
	}
	c.keys.Nulls = v.Nulls
	return &c.keys
}
