package builtin

import (
	"cmp"
	"math"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func init() {
	pair := takes{types.Float8, types.Float8}
	aggregate("regr_count", pair, types.Int8, expr.Weighted, newCounter)
	for name, statistic := range map[string]func(*regression) (value float64, defined bool){
		"regr_avgx":  func(r *regression) (float64, bool) { return r.x.sum / r.x.n, true },
		"regr_avgy":  func(r *regression) (float64, bool) { return r.y.sum / r.y.n, true },
		"regr_sxx":   func(r *regression) (float64, bool) { return r.x.squares, true },
		"regr_syy":   func(r *regression) (float64, bool) { return r.y.squares, true },
		"regr_sxy":   func(r *regression) (float64, bool) { return r.products, true },
		"covar_pop":  func(r *regression) (float64, bool) { return r.products / r.x.n, true },
		"covar_samp": func(r *regression) (float64, bool) { return r.products / (r.x.n - 1), r.x.n > 1 },
		"regr_slope": func(r *regression) (float64, bool) { return r.products / r.x.squares, r.x.squares != 0 },
		"regr_intercept": func(r *regression) (float64, bool) {
			return (r.y.sum - r.x.sum*r.products/r.x.squares) / r.x.n, r.x.squares != 0
		},
		"corr": func(r *regression) (float64, bool) {
			return r.products / math.Sqrt(r.x.squares*r.y.squares), r.x.squares != 0 && r.y.squares != 0
		},
		"regr_r2": func(r *regression) (float64, bool) {
			if r.y.squares == 0 {
				return 1, r.x.squares != 0
			}
			return r.products * r.products / (r.x.squares * r.y.squares), r.x.squares != 0
		},
	} {
		aggregate(name, pair, types.Float8, expr.AnyOrder, byGroup(func(r *regression) (types.Value, error) {
			if value, defined := statistic(r); defined && r.x.n > 0 {
				return types.FloatValue(value), nil
			}
			return types.Null, nil
		}))
	}
}

// regression holds the moments of pairs (y, x), and the sum of the products of their distances from the means.
type regression struct {
	x, y     moments
	products float64
}

func (r *regression) add(args []*vector.Vector, row int32, _ int64) error {
	y, x := args[0].Floats[row], args[1].Floats[row]
	pair := regression{x: momentsOf(x), y: momentsOf(y)}
	pair.products = pair.x.squares + pair.y.squares
	return r.include(pair, r.x.distance(x), r.y.distance(y), 1/(r.x.n*(r.x.n+1)))
}

func (r *regression) merge(other *regression) error {
	return r.include(*other, r.x.gap(&other.x), r.y.gap(&other.y), r.x.n*other.x.n/(r.x.n+other.x.n))
}

// include adds more pairs, given how far apart the means are and the weight of that distance.
func (r *regression) include(more regression, dx, dy, weight float64) error {
	if r.x.n > 0 && more.x.n > 0 {
		more.products += dx * dy * weight
	}
	if r.products += more.products; isInf(r.products) {
		return errFloatOverflow()
	}
	return cmp.Or(r.x.include(more.x, dx*dx*weight), r.y.include(more.y, dy*dy*weight))
}
