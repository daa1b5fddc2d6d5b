package builtin

import (
	"math/bits"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	for _, t := range integerTypes {
		result := types.Int8
		if t == types.Int8 {
			result = types.Numeric
		}
		aggregate("sum", takes{t}, result, expr.Weighted, func(expr.Signature) expr.Accumulator { return &integerSums{result: result} })
		aggregate("avg", takes{t}, types.Numeric, expr.Weighted, func(expr.Signature) expr.Accumulator { return &integerSums{average: true} })
	}
	aggregate("sum", takes{types.Float4}, types.Float4, expr.AnyOrder, newFloatSums[float32](false))
	aggregate("sum", takes{types.Float8}, types.Float8, expr.AnyOrder, newFloatSums[float64](false))
	for _, t := range floatTypes {
		aggregate("avg", takes{t}, types.Float8, expr.AnyOrder, newFloatSums[float64](true))
	}
	aggregate("sum", takes{types.Numeric}, types.Numeric, expr.Weighted, byGroup((*numericSum).total))
	aggregate("avg", takes{types.Numeric}, types.Numeric, expr.Weighted, byGroup((*numericSum).average))
}

// integerSum holds 128 bits, which cannot overflow before the count does.
type integerSum struct {
	high, low, count int64
}

func (s integerSum) plus(high, low, count int64) integerSum {
	sum, carry := bits.Add64(uint64(s.low), uint64(low), 0)
	return integerSum{s.high + high + int64(carry), int64(sum), s.count + count}
}

// integerSums is sum and avg for every integer type.
type integerSums struct {
	sums    []integerSum
	average bool
	result  *types.Type // of a sum
}

func (a *integerSums) Reset() { a.sums = a.sums[:0] }

func (a *integerSums) Grow(count int) { a.sums = vector.Extend(a.sums, count) }

func (a *integerSums) Add(args []*vector.Vector, sel, groups []int32, weights []int64) error {
	values, sums := args[0].Ints, a.sums
	var signs int64
	switch {
	case weights != nil:
		for _, row := range sel {
			high, low := multiplyWide(values[row], weights[row])
			sum := &sums[groups[row]]
			*sum = sum.plus(high, low, weights[row])
			signs |= sum.count
		}
	case len(sums) == 1:
		sum := sums[0]
		for _, row := range sel {
			sum = sum.plus(values[row]>>63, values[row], 1)
		}
		sums[0] = sum
	default:
		for _, row := range sel {
			sum := &sums[groups[row]]
			*sum = sum.plus(values[row]>>63, values[row], 1)
		}
	}
	return checkCount(signs)
}

func (a *integerSums) Merge(other expr.Accumulator, into []int32) error {
	var signs int64
	for group, part := range other.(*integerSums).sums {
		sum := &a.sums[into[group]]
		*sum = sum.plus(part.high, part.low, part.count)
		signs |= sum.count
	}
	return checkCount(signs)
}

func (a *integerSums) Result(out *vector.Vector, groups []int32) error {
	return appendResults(out, a.sums, groups, func(s *integerSum) (types.Value, error) {
		switch {
		case s.count == 0:
			return types.Null, nil
		case a.result == types.Int8:
			return types.IntValue(s.low), checkIntegers(types.Int8, s.high != s.low>>63, 0)
		}
		exact := numericSum{decimal.FromInt128(s.high, uint64(s.low)), s.count}
		if a.average {
			return exact.average()
		}
		return exact.total()
	})
}

type floatSum[F precision] struct {
	sum   F
	count int64
}

// plus reports false if the sum overflows.
func (s floatSum[F]) plus(f F, count int64) (floatSum[F], bool) {
	if s.count == 0 {
		return floatSum[F]{f, count}, true // 0 + f would lose the sign of -0
	}
	sum := s.sum + f
	return floatSum[F]{sum, s.count + count}, !isInf(float64(sum)) || isInf(float64(s.sum)) || isInf(float64(f))
}

// floatSums is sum and avg for floats.
type floatSums[F precision] struct {
	sums    []floatSum[F]
	average bool
}

func newFloatSums[F precision](average bool) func(expr.Signature) expr.Accumulator {
	return func(expr.Signature) expr.Accumulator { return &floatSums[F]{average: average} }
}

func (a *floatSums[F]) Reset() { a.sums = a.sums[:0] }

func (a *floatSums[F]) Grow(count int) { a.sums = vector.Extend(a.sums, count) }

func (a *floatSums[F]) Add(args []*vector.Vector, sel, groups []int32, _ []int64) error {
	values, sums := args[0].Floats, a.sums
	for _, row := range sel {
		sum, ok := sums[groups[row]].plus(F(values[row]), 1)
		if !ok {
			return errFloatOverflow()
		}
		sums[groups[row]] = sum
	}
	return nil
}

func (a *floatSums[F]) Merge(other expr.Accumulator, into []int32) error {
	for group, part := range other.(*floatSums[F]).sums {
		if part.count == 0 {
			continue
		}
		sum, ok := a.sums[into[group]].plus(part.sum, part.count)
		if !ok {
			return errFloatOverflow()
		}
		a.sums[into[group]] = sum
	}
	return nil
}

func (a *floatSums[F]) Result(out *vector.Vector, groups []int32) error {
	return appendResults(out, a.sums, groups, func(s *floatSum[F]) (types.Value, error) {
		switch {
		case s.count == 0:
			return types.Null, nil
		case !a.average:
			return types.FloatValue(float64(s.sum)), nil
		case s.sum == 0:
			return types.FloatValue(0), nil // never -0
		}
		return types.FloatValue(float64(s.sum) / float64(s.count)), nil
	})
}

type numericSum struct {
	sum   decimal.Decimal
	count int64
}

func (s *numericSum) add(args []*vector.Vector, row int32, weight int64) error {
	return s.addTimes(decimal.Unpack(args[0].Strs[row]), weight)
}

func (s *numericSum) addTimes(d decimal.Decimal, weight int64) error {
	if weight != 1 {
		d = d.Mul(decimal.FromInt(weight))
	}
	return s.merge(&numericSum{d, weight})
}

func (s *numericSum) merge(other *numericSum) error {
	s.sum = s.sum.Add(other.sum)
	s.count += other.count
	return checkCount(s.count)
}

func (s *numericSum) total() (types.Value, error) {
	if s.count == 0 {
		return types.Null, nil
	}
	return numericResult(s.sum, nil)
}

func (s *numericSum) average() (types.Value, error) {
	if s.count == 0 {
		return types.Null, nil
	}
	return numericResult(s.sum.Div(decimal.FromInt(s.count)))
}
