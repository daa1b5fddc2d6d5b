package builtin

import (
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	window := func(name string, args takes, result *types.Type, f func(*expr.WindowRow) (types.Value, error)) {
		Register(&expr.Function{Name: name, Args: args, Result: result, TakesNulls: true, Window: f})
	}
	for name, before := range map[string]func(w *expr.WindowRow) int32{
		"row_number": func(w *expr.WindowRow) int32 { return w.Row - w.Partition.Start },
		"rank":       func(w *expr.WindowRow) int32 { return w.Peers.Start - w.Partition.Start },
		"dense_rank": func(w *expr.WindowRow) int32 { return w.PeerGroup },
	} {
		window(name, nil, types.Int8, func(w *expr.WindowRow) (types.Value, error) { return types.IntValue(int64(before(w)) + 1), nil })
	}
	window("percent_rank", nil, types.Float8, func(w *expr.WindowRow) (types.Value, error) {
		return types.FloatValue(float64(w.Peers.Start-w.Partition.Start) / float64(max(w.Partition.Len()-1, 1))), nil
	})
	window("cume_dist", nil, types.Float8, func(w *expr.WindowRow) (types.Value, error) {
		return types.FloatValue(float64(w.Peers.End-w.Partition.Start) / float64(w.Partition.Len())), nil
	})
	window("ntile", takes{types.Int4}, types.Int4, ntile)

	element, compatible := types.AnyElement, types.AnyCompatible
	for name, direction := range map[string]int64{"lag": -1, "lead": 1} {
		window(name, takes{element}, element, neighbour(direction))
		window(name, takes{element, types.Int4}, element, neighbour(direction))
		window(name, takes{compatible, types.Int4, compatible}, compatible, neighbour(direction))
	}
	window("first_value", takes{element}, element, func(w *expr.WindowRow) (types.Value, error) { return frameValue(w, 0), nil })
	window("last_value", takes{element}, element, func(w *expr.WindowRow) (types.Value, error) {
		return frameValue(w, int64(w.Frame.Len())-1), nil
	})
	window("nth_value", takes{element, types.Int4}, element, nthValue)
}

// ntile gives the rows that do not divide evenly to the first buckets.
func ntile(w *expr.WindowRow) (types.Value, error) {
	buckets := w.Args[0].Get(w.Partition.Start)
	switch {
	case buckets.Null:
		return types.Null, nil
	case buckets.Int <= 0:
		return types.Null, sqlerr.New(sqlerr.InvalidArgumentForNtile, "argument of ntile must be greater than zero")
	}
	row, rows := int64(w.Row-w.Partition.Start), int64(w.Partition.Len())
	size, larger := rows/buckets.Int, rows%buckets.Int
	if row < larger*(size+1) {
		return types.IntValue(row/(size+1) + 1), nil
	}
	return types.IntValue((row-larger)/size + 1), nil
}

// neighbour returns lag or lead.
func neighbour(direction int64) func(*expr.WindowRow) (types.Value, error) {
	return func(w *expr.WindowRow) (types.Value, error) {
		distance := types.IntValue(1)
		if len(w.Args) > 1 {
			distance = w.Args[1].Get(w.Row)
		}
		switch row := int64(w.Row) + direction*distance.Int; {
		case distance.Null:
		case int64(w.Partition.Start) <= row && row < int64(w.Partition.End):
			return w.Args[0].Get(int32(row)), nil
		case len(w.Args) > 2:
			return w.Args[2].Get(w.Row), nil
		}
		return types.Null, nil
	}
}

func nthValue(w *expr.WindowRow) (types.Value, error) {
	n := w.Args[1].Get(w.Row)
	if !n.Null && n.Int <= 0 {
		return types.Null, sqlerr.New(sqlerr.InvalidArgumentForNthValue, "argument of nth_value must be greater than zero")
	}
	return frameValue(w, n.Int-1), nil
}

func frameValue(w *expr.WindowRow, skipped int64) types.Value {
	if row := w.Frame.At(skipped); row >= 0 {
		return w.Args[0].Get(row)
	}
	return types.Null
}
