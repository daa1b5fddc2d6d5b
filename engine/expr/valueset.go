package expr

import (
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// ValueSet is the right side of an IN, hashed.
type ValueSet struct {
	values          *vector.KeyTable
	hasNull         bool
	rows, ids, news []int32
}

// NewValueSet returns an empty set of values of type t.
func NewValueSet(t *types.Type) *ValueSet {
	return &ValueSet{values: vector.NewKeyTable([]*types.Type{t})}
}

// Add adds the selected rows of v.
func (s *ValueSet) Add(v *vector.Vector, sel []int32) {
	known := v.NotNull(sel, &s.rows)
	s.hasNull = s.hasNull || len(known) < len(sel)
	s.ids = vector.Resize(s.ids, v.Len())
	s.news = s.values.Add([]*vector.Vector{v}, known, s.ids, s.news[:0])
}

// Kernel returns a kernel that computes, with SQL's three values, whether its
// last argument is in the finished set. Kernels of one set may run concurrently.
func (s *ValueSet) Kernel() Kernel {
	var probe vector.KeyProbe
	var ids []int32
	return func(c *Call) error {
		arg := c.Args[len(c.Args)-1:]
		ids = vector.Resize(ids, arg[0].Len())
		s.values.Find(&probe, arg, c.Sel, ids)
		for _, row := range c.Sel {
			found := ids[row] != vector.Absent
			c.Out.Ints[row] = types.BoolInt(found)
			if !found && (s.hasNull || arg[0].IsNull(row) && s.values.Len() > 0) {
				c.Out.SetNull(row)
			}
		}
		return nil
	}
}
