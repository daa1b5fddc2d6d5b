package builtin

import (
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/decimal"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	for name, s := range map[string]spread{
		"var_pop":     {},
		"var_samp":    {lost: 1},
		"variance":    {lost: 1},
		"stddev_pop":  {root: true},
		"stddev_samp": {lost: 1, root: true},
		"stddev":      {lost: 1, root: true},
	} {
		for _, t := range (takes{types.Int2, types.Int4, types.Int8, types.Numeric}) {
			aggregate(name, takes{t}, types.Numeric, expr.Weighted, byGroup(s.exact))
		}
		for _, t := range floatTypes {
			aggregate(name, takes{t}, types.Float8, expr.AnyOrder, byGroup(s.approximate))
		}
	}
}

// spread is one of the measures of how far values lie from their mean.
type spread struct {
	// lost is the degrees of freedom lost: 1 for a sample, 0 for a population.
	lost int64
	// root makes a standard deviation of the variance.
	root bool
}

func (s spread) exact(m *exactMoments) (types.Value, error) {
	if m.values.count <= s.lost {
		return types.Null, nil
	}
	n, sum := decimal.FromInt(m.values.count), m.values.sum
	deviation := n.Mul(m.squares.sum).Sub(sum.Mul(sum))
	if deviation.IsZero() {
		return numericResult(decimal.Decimal{}, nil)
	}
	variance, err := deviation.Div(n.Mul(decimal.FromInt(m.values.count - s.lost)))
	if err == nil && s.root {
		return numericResult(variance.SqrtTo(variance.Scale()))
	}
	return numericResult(variance, err)
}

func (s spread) approximate(m *moments) (types.Value, error) {
	if m.n <= float64(s.lost) {
		return types.Null, nil
	}
	variance := m.squares / (m.n - float64(s.lost))
	if s.root {
		return types.FloatValue(math.Sqrt(variance)), nil
	}
	return types.FloatValue(variance), nil
}

// exactMoments sums integers or numerics, and their squares.
type exactMoments struct {
	values, squares numericSum
}

func (m *exactMoments) add(args []*vector.Vector, row int32, weight int64) error {
	var d decimal.Decimal
	if args[0].Rep == types.IntRep {
		d = decimal.FromInt(args[0].Ints[row])
	} else {
		d = decimal.Unpack(args[0].Strs[row])
	}
	if err := m.values.addTimes(d, weight); err != nil {
		return err
	}
	return m.squares.addTimes(d.Mul(d), weight)
}

func (m *exactMoments) merge(other *exactMoments) error {
	if err := m.values.merge(&other.values); err != nil {
		return err
	}
	return m.squares.merge(&other.squares)
}

// moments holds the count and sum of some floats, and the sum of their squared
// distances from the mean. The method of Youngs and Cramer updates that
// without the cancellation that a plain sum of squares suffers.
type moments struct {
	n, sum, squares float64
}

func (m *moments) add(args []*vector.Vector, row int32, _ int64) error {
	x := args[0].Floats[row]
	distance := m.distance(x)
	return m.include(momentsOf(x), distance*distance/(m.n*(m.n+1)))
}

func (m *moments) merge(other *moments) error {
	gap := m.gap(other)
	return m.include(*other, m.n*other.n*gap*gap/(m.n+other.n))
}

// momentsOf gives NaN as the squares of an x that is not finite.
func momentsOf(x float64) moments { return moments{1, x, 0 * math.Abs(x)} }

// distance returns n times the distance of x from the mean.
func (m *moments) distance(x float64) float64 { return float64(x*(m.n+1)) - (m.sum + x) }

// gap returns the difference of two means.
func (m *moments) gap(other *moments) float64 { return m.sum/m.n - other.sum/other.n }

// include adds more values. between is what the gap between the means adds to the squares, if there are two means.
func (m *moments) include(more moments, between float64) error {
	if more.n == 0 {
		return nil
	}
	wasFinite := !isInf(m.sum) && !isInf(more.sum)
	if m.n > 0 {
		more.squares += between
	}
	m.n, m.sum, m.squares = m.n+more.n, m.sum+more.sum, m.squares+more.squares
	if wasFinite && (isInf(m.sum) || isInf(m.squares)) {
		return errFloatOverflow()
	}
	return nil
}
