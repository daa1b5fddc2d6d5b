package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	for _, t := range integerTypes {
		bitwise[bitAnd](t, "&", "bit_and", expr.Idempotent)
		bitwise[bitOr](t, "|", "bit_or", expr.Idempotent)
		bitwise[bitXor](t, "#", "bit_xor", expr.Weighted)
		operator("~", takes{t}, t, map1(func(i int64) int64 { return ^i }))

		// A shift counts modulo the width of the register that holds the type, and drops the bits that leave the type.
		spare, counts := 64-8*t.Size, int64(max(8*t.Size, 32)-1)
		operator("<<", takes{t, types.Int4}, t, map2(func(i, count int64) int64 { return i << (count & counts) << spare >> spare }))
		operator(">>", takes{t, types.Int4}, t, map2(func(i, count int64) int64 { return i >> (count & counts) }))
	}
	for _, t := range (takes{types.Int4, types.Int8}) {
		function("gcd", takes{t, t}, t, try2(func(c *expr.Call, a, b int64) (int64, error) { return absInteger(c, signedGCD(a, b)) }))
		function("lcm", takes{t, t}, t, try2(leastCommonMultiple))
	}
}

// signedGCD returns the greatest common divisor or its negation.
func signedGCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func leastCommonMultiple(c *expr.Call, a, b int64) (int64, error) {
	if a == 0 || b == 0 {
		return 0, nil
	}
	high, product := multiplyWide(a/signedGCD(a, b), b)
	if err := checkIntegers(c.Result, high != product>>63, 0); err != nil {
		return 0, err
	}
	return absInteger(c, product)
}

type bitOperation interface {
	apply(a, b int64) int64
}

type (
	bitAnd struct{}
	bitOr  struct{}
	bitXor struct{}
)

func (bitAnd) apply(a, b int64) int64 { return a & b }
func (bitOr) apply(a, b int64) int64  { return a | b }
func (bitXor) apply(a, b int64) int64 { return a ^ b }

// bitwise registers an operation as an operator and as an aggregate.
func bitwise[Op bitOperation](t *types.Type, symbol, name string, folding expr.Folding) {
	var op Op
	operator(symbol, takes{t, t}, t, map2(op.apply))
	aggregate(name, takes{t}, t, folding, byGroup(func(s *bitFold[Op]) (types.Value, error) {
		return types.Value{Int: s.bits, Null: !s.seen}, nil
	}))
}

type bitFold[Op bitOperation] struct {
	op   Op
	bits int64
	seen bool
}

func (s *bitFold[Op]) add(args []*vector.Vector, row int32, weight int64) error {
	value := args[0].Ints[row]
	if weight%2 == 0 { // any even number of repeats acts like two, and any odd number like one
		value = s.op.apply(value, value)
	}
	return s.merge(&bitFold[Op]{bits: value, seen: true})
}

func (s *bitFold[Op]) merge(other *bitFold[Op]) error {
	switch {
	case !s.seen:
		*s = *other
	case other.seen:
		s.bits = s.op.apply(s.bits, other.bits)
	}
	return nil
}
