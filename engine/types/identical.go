package types

import "math"

// Identical reports whether two values have the same representation. Unlike
// SQL's equality it tells 1.0 from 1.00, and holds between two NULLs.
func (v Value) Identical(other Value) bool {
	return v.Null == other.Null && v.Int == other.Int && v.Str == other.Str && math.Float64bits(v.Float) == math.Float64bits(other.Float)
}
