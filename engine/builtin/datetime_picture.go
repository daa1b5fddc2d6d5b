package builtin

import (
	"github.com/edgewire-db/edgewire/engine/builtin/internal/timepicture"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

func init() {
	for _, t := range timestampTypes {
		pictureFunction("to_char", t, types.Text, timestampToChar)
	}
	pictureFunction("to_char", types.Interval, types.Text, intervalToChar)
	pictureFunction("to_date", types.Text, types.Date, charToDate)
	pictureFunction("to_timestamp", types.Text, types.Timestamptz, charToTimestamp)
}

// pictureFunction registers a function of a value and a template, which is compiled only when it changes.
func pictureFunction(name string, arg, result *types.Type, apply func(*expr.Call, types.Value, timepicture.Picture) (types.Value, error)) {
	stable(function(name, takes{arg, types.Text}, result, nil)).NewKernel = func() expr.Kernel {
		var pictures lastLookup[timepicture.Picture]
		return ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
			if args[1].Str == "" && result == types.Text {
				return types.Null, nil
			}
			picture, err := pictures.get(args[1].Str, timepicture.Compile)
			if err != nil {
				return types.Value{}, err
			}
			return apply(c, args[0], picture)
		})
	}
}

func timestampToChar(c *expr.Call, t types.Value, picture timepicture.Picture) (types.Value, error) {
	if calendar.InfiniteTimestamp(t.Int) {
		return types.Null, nil
	}
	var zone string
	var offset int64
	if c.ArgTypes[0] == types.Timestamptz {
		zone, offset = calendar.ZoneAt(sessionZone(c), t.Int)
	}
	return builtValue(c, picture.AppendTimestamp(c.Scratch[:0], t.Int+offset*calendar.Second, zone, offset))
}

func intervalToChar(c *expr.Call, v types.Value, picture timepicture.Picture) (types.Value, error) {
	text, err := picture.AppendInterval(c.Scratch[:0], calendar.UnpackInterval(v.Str))
	if err != nil {
		return types.Value{}, err
	}
	return builtValue(c, text)
}

func charToDate(_ *expr.Call, text types.Value, picture timepicture.Picture) (types.Value, error) {
	r, err := picture.Read(text.Str)
	if err == nil && !calendar.ValidDate(r.Days) {
		err = errDatetimeOverflow(`date out of range: "%s"`, text.Str)
	}
	return types.IntValue(r.Days), err
}

func charToTimestamp(c *expr.Call, text types.Value, picture timepicture.Picture) (types.Value, error) {
	r, err := picture.Read(text.Str)
	if err != nil {
		return types.Value{}, err
	}
	local := calendar.Join(r.Days, r.Clock)
	if !r.HasOffset {
		r.Offset = calendar.LocalOffset(sessionZone(c), local)
	}
	t, err := calendar.CheckTimestamp(calendar.Round(local-r.Offset*calendar.Second, r.Decimals))
	return types.IntValue(t), err
}
