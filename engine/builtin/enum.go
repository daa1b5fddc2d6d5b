package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	comparisons(types.AnyEnum)
	for name, greatest := range map[string]bool{"min": false, "max": true} {
		aggregate(name, takes{types.AnyEnum}, types.AnyEnum, expr.Idempotent, newExtreme(greatest))
	}
	// These take an argument for its type, so it may be NULL.
	ofLabels := func(name string, args takes, result *types.Type, f func(t *types.Type, args []types.Value) (types.Value, error)) {
		kernel := ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) { return f(c.ArgTypes[0], args) })
		stable(function(name, args, result, kernel)).TakesNulls = true
	}
	ofLabels("enum_first", takes{types.AnyEnum}, types.AnyEnum, func(t *types.Type, _ []types.Value) (types.Value, error) { return labelAt(t, 0) })
	ofLabels("enum_last", takes{types.AnyEnum}, types.AnyEnum, func(t *types.Type, _ []types.Value) (types.Value, error) {
		return labelAt(t, len(t.Labels)-1)
	})
	ofLabels("enum_range", takes{types.AnyEnum}, types.AnyArray, func(t *types.Type, _ []types.Value) (types.Value, error) {
		return labelsBetween(t, types.Null, types.Null)
	})
	ofLabels("enum_range", takes{types.AnyEnum, types.AnyEnum}, types.AnyArray, func(t *types.Type, args []types.Value) (types.Value, error) {
		return labelsBetween(t, args[0], args[1])
	})
}

func labelAt(t *types.Type, at int) (types.Value, error) {
	if len(t.Labels) == 0 {
		return types.Null, sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "enum %s contains no values", t)
	}
	return types.IntValue(t.Labels[at].Rank), nil
}

// labelsBetween takes NULL for no bound.
func labelsBetween(t *types.Type, low, high types.Value) (types.Value, error) {
	var values []types.Value
	for _, label := range t.Labels {
		if (low.Null || low.Int <= label.Rank) && (high.Null || label.Rank <= high.Int) {
			values = append(values, types.IntValue(label.Rank))
		}
	}
	return types.ArrayValue(t, values...), nil
}
