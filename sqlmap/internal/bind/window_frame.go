package bind

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// The bits of WindowDef.FrameOptions.
const (
	frameWritten        = 0x1
	frameRows           = 0x4
	frameGroups         = 0x8
	frameStartUnbounded = 0x20
	frameEndUnbounded   = 0x100
	frameStartPreceding = 0x800
	frameEndPreceding   = 0x1000
	frameExcludesRow    = 0x8000
	frameExcludesGroup  = 0x10000
	frameExcludesTies   = 0x20000
)

// frame binds the frame of a window whose order is known.
func (b *binder) frame(def *parse.WindowDef, spec *windowSpec, s *scope) (err error) {
	has := func(bit int32) bool { return def.FrameOptions&bit != 0 }
	spec.hasFrame = has(frameWritten)
	f := &spec.frame
	f.Start = plan.FrameBound{Unbounded: has(frameStartUnbounded), Preceding: has(frameStartPreceding)}
	f.End = plan.FrameBound{Unbounded: has(frameEndUnbounded), Preceding: has(frameEndPreceding)}
	switch {
	case has(frameExcludesRow):
		f.Exclude = plan.ExcludeRow
	case has(frameExcludesGroup):
		f.Exclude = plan.ExcludeGroup
	case has(frameExcludesTies):
		f.Exclude = plan.ExcludeTies
	}
	switch {
	case has(frameRows):
		f.Unit = plan.RowsUnit
	case has(frameGroups) && len(spec.order) == 0:
		return sqlerr.New(sqlerr.WindowingError, "GROUPS mode requires an ORDER BY clause").At(def.Location)
	case has(frameGroups):
		f.Unit = plan.GroupsUnit
	case (def.StartOffset != nil || def.EndOffset != nil) && len(spec.order) != 1:
		return sqlerr.New(sqlerr.WindowingError, "RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column").At(def.Location)
	}
	if f.Start.Offset, err = b.frameOffset(def.StartOffset, spec, s); err == nil {
		f.End.Offset, err = b.frameOffset(def.EndOffset, spec, s)
	}
	return err
}

func (b *binder) frameOffset(node *parse.Node, spec *windowSpec, s *scope) (*expr.Expr, error) {
	if node == nil {
		return nil, nil
	}
	unit := [...]string{plan.RangeUnit: "RANGE", plan.RowsUnit: "ROWS", plan.GroupsUnit: "GROUPS"}[spec.frame.Unit]
	offset, err := b.expr(node, s.in("window "+unit))
	if err != nil {
		return nil, err
	}
	columns := s.from.node.Columns()
	if use := firstOf(offset, func(e *expr.Expr) bool { return slices.Contains(columns, e.Column) }); use != nil {
		return nil, sqlerr.New(sqlerr.InvalidColumnReference, "argument of %s must not contain variables", unit).At(b.at(use))
	}
	if spec.frame.Unit != plan.RangeUnit {
		return b.argumentOf(unit, offset, types.Int8)
	}
	const refusal = "RANGE with offset PRECEDING/FOLLOWING is not supported for column type %s"
	key := spec.order[0].Value.Type
	ruler := builtin.RulerOf(key)
	if ruler == nil {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, refusal, key).At(parse.Location(node))
	}
	if offset.Type == types.Unknown && key.IsInteger() {
		return b.coerce(offset, key, types.NoMod, builtin.Implicit)
	}
	converted, err := b.coerce(offset, ruler.Offset, types.NoMod, builtin.Implicit)
	if converted == nil && err == nil {
		err = sqlerr.New(sqlerr.FeatureNotSupported, refusal+" and offset type %s", key, offset.Type).
			WithHint("Cast the offset value to an appropriate type.").At(parse.Location(node))
	}
	return converted, err
}
