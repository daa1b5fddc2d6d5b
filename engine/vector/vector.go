// Package vector holds the columns of values that operators pass to each other.
//
// A batch and its vectors are lent: the receiver must not change them, and must
// copy what it wants to keep before it returns. Strings are the exception.
// Their bytes never change, so keeping one needs no copy.
package vector

import (
	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Element is the Go type behind a types.Rep.
type Element interface{ int64 | float64 | string }

// Vector is a column of values. Rep says which slice holds them.
type Vector struct {
	Rep    types.Rep
	Ints   []int64
	Floats []float64
	Strs   []string
	// Nulls is empty if no row is NULL, and otherwise has an entry for each
	// row. The value under a NULL is arbitrary.
	Nulls []bool
}

// New returns an empty vector for values of type t.
func New(t *types.Type) *Vector { return &Vector{Rep: t.Rep} }

// Values returns the slice of v that holds elements of type T.
func Values[T Element](v *Vector) []T {
	var values []T
	switch p := any(&values).(type) {
	case *[]int64:
		*p = v.Ints
	case *[]float64:
		*p = v.Floats
	case *[]string:
		*p = v.Strs
	}
	return values
}

// Len returns the number of rows.
func (v *Vector) Len() int { return len(v.Ints) + len(v.Floats) + len(v.Strs) }

// Reset makes v a vector of n rows with arbitrary values, none of them NULL.
func (v *Vector) Reset(n int) {
	v.Nulls = v.Nulls[:0]
	switch v.Rep {
	case types.IntRep:
		v.Ints = Resize(v.Ints, n)
	case types.FloatRep:
		v.Floats = Resize(v.Floats, n)
	default:
		v.Strs = Resize(v.Strs, n)
	}
}

// Resize returns a slice of n arbitrary elements, reusing s if it has room.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return bulk.Make[T](max(n, min(2*cap(s), MaxBatch)))[:n]
}

// Extend returns s lengthened to n elements with zeros.
func Extend[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	old := len(s)
	s = reserve(s, n-old)[:n]
	clear(s[old:])
	return s
}

// reserve makes room for more elements. It doubles where append would add a
// quarter, which copies a large slice five times as often.
func reserve[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(bulk.Make[T](len(s) + max(more, len(s)))[:0], s...)
}

// HasNulls reports whether any row may be NULL.
func (v *Vector) HasNulls() bool { return len(v.Nulls) > 0 }

// IsNull reports whether a row is NULL.
func (v *Vector) IsNull(row int32) bool { return len(v.Nulls) > 0 && v.Nulls[row] }

// SetNull makes a row NULL.
func (v *Vector) SetNull(row int32) {
	if len(v.Nulls) == 0 {
		v.Nulls = Extend(v.Nulls, v.Len())
	}
	v.Nulls[row] = true
}

// Get returns one row's value.
func (v *Vector) Get(row int32) types.Value {
	switch {
	case v.IsNull(row):
		return types.Null
	case v.Rep == types.IntRep:
		return types.IntValue(v.Ints[row])
	case v.Rep == types.FloatRep:
		return types.FloatValue(v.Floats[row])
	}
	return types.StrValue(v.Strs[row])
}

// Set stores one row's value.
func (v *Vector) Set(row int32, value types.Value) {
	switch {
	case value.Null:
		v.SetNull(row)
		return
	case v.Rep == types.IntRep:
		v.Ints[row] = value.Int
	case v.Rep == types.FloatRep:
		v.Floats[row] = value.Float
	default:
		v.Strs[row] = value.Str
	}
	if v.HasNulls() {
		v.Nulls[row] = false
	}
}

// Grow adds n rows of arbitrary values, none of them NULL, and returns the first one's number.
func (v *Vector) Grow(n int) int {
	first := v.Len()
	switch v.Rep {
	case types.IntRep:
		v.Ints = reserve(v.Ints, n)[:first+n]
	case types.FloatRep:
		v.Floats = reserve(v.Floats, n)[:first+n]
	default:
		v.Strs = reserve(v.Strs, n)[:first+n]
	}
	if v.HasNulls() {
		v.Nulls = Extend(v.Nulls, first+n)
	}
	return first
}

// Append adds one row.
func (v *Vector) Append(value types.Value) {
	if len(v.Ints) < cap(v.Ints) && v.Rep == types.IntRep && !value.Null && !v.HasNulls() {
		v.Ints = append(v.Ints, value.Int)
		return
	}
	v.Set(int32(v.Grow(1)), value)
}

// Fill makes v a vector of n copies of value.
func (v *Vector) Fill(value types.Value, n int) {
	v.Reset(0)
	v.AppendCopies(value, n)
}

// AppendCopies adds n copies of value.
func (v *Vector) AppendCopies(value types.Value, n int) {
	first := v.Grow(n)
	switch {
	case value.Null:
		v.Nulls = Extend(v.Nulls, first+n)
		fill(v.Nulls[first:], true)
	case v.Rep == types.IntRep:
		fill(v.Ints[first:], value.Int)
	case v.Rep == types.FloatRep:
		fill(v.Floats[first:], value.Float)
	default:
		fill(v.Strs[first:], value.Str)
	}
}

func fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}

// Gather makes v the given rows of src, in that order.
func (v *Vector) Gather(src *Vector, rows []int32) {
	v.Reset(0)
	v.AppendRows(src, rows)
}

// AppendRows adds the given rows of src, in that order.
func (v *Vector) AppendRows(src *Vector, rows []int32) {
	first := v.Grow(len(rows))
	switch v.Rep {
	case types.IntRep:
		gather(v.Ints[first:], src.Ints, rows)
	case types.FloatRep:
		gather(v.Floats[first:], src.Floats, rows)
	default:
		gather(v.Strs[first:], src.Strs, rows)
	}
	if src.HasNulls() {
		v.Nulls = Extend(v.Nulls, first+len(rows))
		gather(v.Nulls[first:], src.Nulls, rows)
	}
}

func gather[T any](dst, src []T, rows []int32) {
	dst = dst[:len(rows)]
	for i, row := range rows {
		dst[i] = src[row]
	}
}

// AppendAll adds every row of src.
func (v *Vector) AppendAll(src *Vector) {
	first := v.Len()
	v.Ints = append(reserve(v.Ints, len(src.Ints)), src.Ints...)
	v.Floats = append(reserve(v.Floats, len(src.Floats)), src.Floats...)
	v.Strs = append(reserve(v.Strs, len(src.Strs)), src.Strs...)
	if v.HasNulls() || src.HasNulls() {
		v.Nulls = Extend(v.Nulls, v.Len())
		copy(v.Nulls[first:], src.Nulls)
	}
}

// CopyRows copies the given rows of src to the same rows of v.
func (v *Vector) CopyRows(src *Vector, rows []int32) { v.Scatter(rows, src, rows) }

// Scatter copies row from[i] of src to row to[i] of v, for each i.
func (v *Vector) Scatter(to []int32, src *Vector, from []int32) {
	switch v.Rep {
	case types.IntRep:
		scatter(v.Ints, to, src.Ints, from)
	case types.FloatRep:
		scatter(v.Floats, to, src.Floats, from)
	default:
		scatter(v.Strs, to, src.Strs, from)
	}
	switch {
	case src.HasNulls():
		v.Nulls = Extend(v.Nulls, v.Len())
		scatter(v.Nulls, to, src.Nulls, from)
	case v.HasNulls():
		for _, row := range to {
			v.Nulls[row] = false
		}
	}
}

func scatter[T any](dst []T, to []int32, src []T, from []int32) {
	for i, row := range from[:len(to)] {
		dst[to[i]] = src[row]
	}
}

// Slice returns a view of the rows from start up to end.
func (v *Vector) Slice(start, end int) Vector {
	view := Vector{Rep: v.Rep}
	switch v.Rep {
	case types.IntRep:
		view.Ints = v.Ints[start:end:end]
	case types.FloatRep:
		view.Floats = v.Floats[start:end:end]
	default:
		view.Strs = v.Strs[start:end:end]
	}
	if v.HasNulls() {
		view.Nulls = v.Nulls[start:end:end]
	}
	return view
}

// NotNull returns the rows of sel that are not NULL. The result is sel itself
// if none is, and otherwise lives in *buffer, which sel may share.
func (v *Vector) NotNull(sel []int32, buffer *[]int32) []int32 {
	if !v.HasNulls() {
		return sel
	}
	kept, n := Resize(*buffer, len(sel)), 0
	for _, row := range sel {
		kept[n] = row
		n += int(types.BoolInt(!v.Nulls[row]))
	}
	*buffer = kept
	return kept[:n]
}

// Size estimates the bytes needed to keep the given rows.
func (v *Vector) Size(rows []int32) int64 {
	size := 8 * len(rows)
	if v.Rep == types.StrRep {
		for _, row := range rows {
			size += 8 + len(v.Strs[row])
		}
	}
	return int64(size)
}
