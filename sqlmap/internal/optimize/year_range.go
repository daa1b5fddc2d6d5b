package optimize

import (
	"fmt"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// yearToRange turns a comparison of a column's year with a whole year AD into
// one of the column itself, which a scan or an index can test. Any other e is returned as it is.
func (o *optimizer) yearToRange(e *expr.Expr) *expr.Expr {
	if !e.Op.IsComparison() || e.Op == expr.NotEqual {
		return e
	}
	op, part, bound := constantLast(e)
	if !isYearOfColumn(part) || bound.Op != expr.Constant || bound.Value.Null {
		return e
	}
	year, err := strconv.Atoi(bound.Type.Text(o.Style, bound.Value))
	if err != nil || year < 1 || year > 9999 {
		return e
	}
	column := part.Args[1]
	against := func(op expr.Op, year int) *expr.Expr {
		newYear, _ := column.Type.Parse(o.Style, fmt.Sprintf("%04d-01-01", year)) // it is a date in every style
		return expr.NewTest(op, column, expr.NewConstant(column.Type, newYear))
	}
	switch op {
	case expr.Equal:
		return expr.NewTest(expr.And, against(expr.GreaterEqual, year), against(expr.Less, year+1))
	case expr.LessEqual:
		return against(expr.Less, year+1)
	case expr.Greater:
		return against(expr.GreaterEqual, year+1)
	}
	return against(op, year)
}

// isYearOfColumn leaves out timestamptz, whose year depends on the time zone.
func isYearOfColumn(e *expr.Expr) bool {
	if e.Op != expr.Apply || e.Function.Name != "extract" && e.Function.Name != "date_part" {
		return false
	}
	unit, column := e.Args[0], e.Args[1]
	return unit.Op == expr.Constant && unit.Value.Str == "year" &&
		column.Op == expr.ColumnRef && (column.Type == types.Date || column.Type == types.Timestamp)
}
