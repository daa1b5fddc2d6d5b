package bind

import (
	"cmp"
	"strings"

	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// columnName returns the name that PostgreSQL gives a result column without an alias. The node has been bound.
func (b *binder) columnName(node *parse.Node) string {
	name, _ := b.guessName(node)
	return cmp.Or(name, "?column?")
}

// guessName also reports whether the name is firm: a cast around a weak one replaces it with the type's.
func (b *binder) guessName(node *parse.Node) (name string, firm bool) {
	switch n := parse.Unwrap(node).(type) {
	case *parse.ColumnRef:
		return lastName(n.Fields), true
	case *parse.FuncCall:
		return lastName(n.Funcname), true
	case *parse.A_Indirection:
		if name := lastName(n.Indirection); name != "" {
			return name, true
		}
		return b.guessName(n.Arg)
	case *parse.CollateClause:
		return b.guessName(n.Arg)
	case *parse.TypeCast:
		if name, firm := b.guessName(n.Arg); firm {
			return name, true
		}
		return lastName(n.TypeName.Names), false
	case *parse.CaseExpr:
		if name, firm := b.guessName(n.Defresult); firm {
			return name, true
		}
		return "case", false
	case *parse.A_Expr:
		if n.Kind == parse.AEXPR_NULLIF {
			return "nullif", true
		}
	case *parse.SubLink:
		switch n.SubLinkType {
		case parse.EXISTS_SUBLINK:
			return "exists", true
		case parse.ARRAY_SUBLINK:
			return "array", true
		case parse.EXPR_SUBLINK:
			return b.subqueryNames[n], true
		}
	case *parse.A_ArrayExpr:
		return "array", true
	case *parse.RowExpr:
		return "row", true
	case *parse.CoalesceExpr:
		return "coalesce", true
	case *parse.GroupingFunc:
		return "grouping", true
	case *parse.MinMaxExpr:
		return strings.ToLower(strings.TrimPrefix(n.Op.String(), "IS_")), true
	case *parse.SQLValueFunction:
		return keywordOf(n), true
	}
	return "", false
}

func lastName(nodes []*parse.Node) (name string) {
	for _, part := range parse.Names(nodes) {
		name = cmp.Or(part, name)
	}
	return name
}

// keywordOf returns the keyword, in lower case, that a function without brackets is written as.
func keywordOf(n *parse.SQLValueFunction) string {
	return strings.ToLower(strings.TrimSuffix(strings.TrimPrefix(n.Op.String(), "SVFOP_"), "_N"))
}
