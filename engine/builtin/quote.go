package builtin

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

func init() {
	text := types.Text
	function("quote_ident", takes{text}, text, try1(func(c *expr.Call, name string) (string, error) {
		return keepBuilt(c)(appendIdent(c.Scratch[:0], name), nil)
	}))
	quote := ByRow(func(c *expr.Call, args []types.Value) (types.Value, error) {
		return builtValue(c, appendLiteral(c.Scratch[:0], args[0]))
	})
	for _, ofText := range []*expr.Function{
		function("quote_literal", takes{text}, text, quote),
		takesNulls(function("quote_nullable", takes{text}, text, quote)),
	} {
		stable(function(ofText.Name, takes{types.AnyElement}, text, nil)).Inline = func(args []*expr.Expr) *expr.Expr {
			return expr.NewCall(ofText, text, castToText(args[0]))
		}
	}
	parse := function("parse_ident", takes{text, types.Bool}, text.Array, ByRow(parseIdent))
	parse.ArgNames, parse.Defaults = []string{"str", "strict"}, []*expr.Expr{expr.True}
}

// keywords lists, in order, the words that cannot stand unquoted wherever a name can.
var keywords = strings.Fields(`
	all analyse analyze and any array as asc asymmetric authorization between bigint binary bit boolean both case cast
	char character check coalesce collate collation column concurrently constraint create cross current_catalog
	current_date current_role current_schema current_time current_timestamp current_user dec decimal default deferrable
	desc distinct do else end except exists extract false fetch float for foreign freeze from full grant greatest group
	grouping having ilike in initially inner inout int integer intersect interval into is isnull join lateral leading
	least left like limit localtime localtimestamp national natural nchar none normalize not notnull null nullif
	numeric offset on only or order out outer overlaps overlay placing position precision primary real references
	returning right row select session_user setof similar smallint some substring symmetric table tablesample then time
	timestamp to trailing treat trim true union unique user using values varchar variadic verbose when where window
	with xmlattributes xmlconcat xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize
	xmltable`)

// QuoteIdent writes a name so that SQL reads it back, with quotes only if it needs them.
func QuoteIdent(name string) string { return string(appendIdent(nil, name)) }

// QuoteLiteral writes a string as a SQL literal.
func QuoteLiteral(s string) string { return string(appendLiteral(nil, types.StrValue(s))) }

func appendIdent(dst []byte, name string) []byte {
	_, isKeyword := slices.BinarySearch(keywords, name)
	if !isKeyword && name != "" && name[0] > '9' && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz_0123456789") == "" {
		return append(dst, name...)
	}
	return appendQuoted(dst, name, '"', '"')
}

func appendLiteral(dst []byte, v types.Value) []byte {
	switch {
	case v.Null:
		return append(dst, "NULL"...)
	case strings.Contains(v.Str, `\`):
		dst = append(dst, 'E')
	}
	return appendQuoted(dst, v.Str, '\'', '\\')
}

// appendQuoted puts s between quotes, and doubles each quote and escape in it.
func appendQuoted(dst []byte, s string, quote, escape byte) []byte {
	dst = append(dst, quote)
	for _, b := range []byte(s) {
		if dst = append(dst, b); b == quote || b == escape {
			dst = append(dst, b)
		}
	}
	return append(dst, quote)
}

func parseIdent(c *expr.Call, args []types.Value) (types.Value, error) {
	const spaces = " \t\n\r\f"
	invalid := func(detail string) (types.Value, error) {
		return types.Value{}, sqlerr.New(sqlerr.InvalidParameterValue, `string is not a valid identifier: "%s"`, args[0].Str).WithDetail("%s", detail)
	}
	var names []types.Value
	rest := args[0].Str
	for more := true; more; {
		rest = strings.TrimLeft(rest, spaces)
		var name string
		switch length := unquotedLength(rest); {
		case strings.HasPrefix(rest, `"`):
			var closed bool
			if name, rest, closed = cutQuotedIdent(rest); !closed {
				return invalid("String has unclosed double quotes.")
			} else if name == "" {
				return invalid("Quoted identifier must not be empty.")
			}
		case length > 0:
			name, rest = shiftCase(c, rest[:length], 'A'), rest[length:]
		case strings.HasPrefix(rest, "."):
			return invalid(`No valid identifier before ".".`)
		case len(names) > 0:
			return invalid(`No valid identifier after ".".`)
		default:
			return invalid("")
		}
		names = append(names, types.StrValue(name))
		rest, more = strings.CutPrefix(strings.TrimLeft(rest, spaces), ".")
	}
	if rest != "" && args[1].Int == 1 {
		return invalid("")
	}
	return textArray(c, slices.Values(names))
}

// unquotedLength gives the length of the unquoted identifier that s starts with.
func unquotedLength(s string) int {
	for i, b := range []byte(s) {
		starts := b == '_' || b >= utf8.RuneSelf || (b|('a'-'A'))-'a' < 26
		if continues := b == '$' || b-'0' < 10; !starts && (i == 0 || !continues) {
			return i
		}
	}
	return len(s)
}

func cutQuotedIdent(s string) (name, rest string, closed bool) {
	for rest = s; strings.HasPrefix(rest, `"`); {
		if _, rest, closed = strings.Cut(rest[1:], `"`); !closed {
			return "", "", false
		}
	}
	return strings.ReplaceAll(s[1:len(s)-len(rest)-1], `""`, `"`), rest, true
}
