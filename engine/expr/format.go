package expr

import (
	"fmt"
	"strings"

	"github.com/edgewire-db/edgewire/engine/types"
)

// String renders e for EXPLAIN. Conversions between VIDs and dense ids are
// left out, since to a reader they are the same thing.
func (e *Expr) String() string {
	switch e.Op {
	case Constant:
		return e.literal()
	case Parameter:
		return fmt.Sprintf("$%d", e.Index+1)
	case ColumnRef:
		return e.Column.Name
	case Relabel, VID, VertexOf:
		return e.Args[0].String()
	case Apply:
		return e.callString()
	case And:
		return "(" + Join(e.Args, " AND ") + ")"
	case Or:
		return "(" + Join(e.Args, " OR ") + ")"
	case Not:
		return fmt.Sprintf("(NOT %s)", e.Args[0])
	case IsNull:
		return fmt.Sprintf("(%s IS NULL)", e.Args[0])
	case Case:
		var text strings.Builder
		args := e.Args
		for ; len(args) > 1; args = args[2:] {
			fmt.Fprintf(&text, " WHEN %s THEN %s", args[0], args[1])
		}
		return fmt.Sprintf("CASE%s ELSE %s END", &text, args[0])
	case Coalesce:
		return "COALESCE(" + Join(e.Args, ", ") + ")"
	case In:
		return fmt.Sprintf("(%s IN (%s))", e.Args[0], Join(e.Args[1:], ", "))
	case Let:
		return fmt.Sprintf("(%s WITH value AS %s)", e.Args[1], e.Args[0])
	case Shared:
		return "value"
	case Nested:
		if e.Subquery.Kind == InSubquery {
			return fmt.Sprintf("(%s IN (subquery))", e.Args[len(e.Args)-1])
		}
		return [...]string{ExistsSubquery: "EXISTS ", AnySubquery: "ANY ", ArraySubquery: "ARRAY"}[e.Subquery.Kind] + "(subquery)"
	}
	return fmt.Sprintf("(%s %s %s)", e.Args[0], e.Op.Symbol(), e.Args[1])
}

func (e *Expr) literal() string {
	if e.Value.Null {
		return "NULL"
	}
	if e.Type == types.Bool {
		return fmt.Sprint(e.Value.Int == 1)
	}
	text := e.Type.Text(types.DefaultStyle(), e.Value)
	if e.Type.Category == types.NumericCategory {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

func (e *Expr) callString() string {
	switch f := e.Function; {
	case f.Syntax == CastSyntax:
		return fmt.Sprintf("%s::%s", e.Args[0], e.Type.Describe(e.Mod))
	case f.Syntax == CallSyntax:
		return f.Name + "(" + Join(e.Args, ", ") + ")"
	case len(e.Args) == 1:
		return fmt.Sprintf("(%s %s)", f.Name, e.Args[0])
	default:
		return "(" + Join(e.Args, " "+f.Name+" ") + ")"
	}
}

// Join renders a list of expressions.
func Join(exprs []*Expr, separator string) string {
	texts := make([]string, len(exprs))
	for i, e := range exprs {
		texts[i] = e.String()
	}
	return strings.Join(texts, separator)
}
