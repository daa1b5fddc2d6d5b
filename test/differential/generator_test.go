package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/edgewire-db/edgewire/test/internal/answer"
)

// kind is a family of types whose values can be compared.
type kind int

const (
	vid kind = iota
	integer
	text
	boolean
	numeric
	float
	date
)

type column struct {
	sql  string
	kind kind
	// local marks an aggregate or a grouped expression, which a subquery cannot repeat.
	local bool
}

// relation is a table, a view, a CTE or an item of a FROM list.
type relation struct {
	sql     string
	columns []column
}

// scope is the columns that an expression can read.
type scope struct{ own, outer []column }

// inside gives the scope of a subquery that has no FROM item yet.
func (s scope) inside() scope {
	return scope{outer: slices.DeleteFunc(slices.Concat(s.own, s.outer), func(c column) bool { return c.local })}
}

func (s scope) with(columns ...[]column) scope { return scope{slices.Concat(columns...), s.outer} }

// generator makes one space and its queries.
type generator struct {
	*rand.Rand
	vidType  string
	vertices int
	// values is how many different integers and strings there are.
	values    int
	relations []relation

	// What follows belongs to the query being written.
	names      int
	parameters []answer.Parameter
	// fuel is how many more relations it may read, which bounds its size.
	fuel                   int
	hasParameters, mayFail bool
}

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.vidType = pick(g, "bigint", "bigint", "text", "varchar(12)")
	g.vertices = pick(g, 3, 4, 5, 5, 6, 8, 8, 8, 12, 12, 12, 20, 40, 40, 150, 1200)
	g.values = pick(g, 3, 6, max(6, g.vertices/2))
	return g
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

// sometimes gives a text or nothing.
func (g *generator) sometimes(percent int, text string) string {
	if g.chance(percent) {
		return text
	}
	return ""
}

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) isLarge() bool { return g.vertices > 100 }

func (g *generator) anyKind() kind {
	return pick(g, vid, vid, vid, vid, vid, integer, integer, integer, integer, text, text, boolean, numeric, float, date)
}

// vidKind is the ordinary kind that VIDs mix with.
func (g *generator) vidKind() kind {
	if g.vidType == "bigint" {
		return integer
	}
	return text
}

func (g *generator) typeOf(k kind) (name string, oid uint32) {
	if k == vid && g.vidKind() == integer {
		return "bigint", pgtype.Int8OID
	}
	return [...]string{"text", "int", "text", "boolean", "numeric", "float8", "date"}[k],
		[...]uint32{pgtype.TextOID, pgtype.Int4OID, pgtype.TextOID, pgtype.BoolOID, pgtype.NumericOID, pgtype.Float8OID, pgtype.DateOID}[k]
}

func (g *generator) null(k kind) string {
	name, _ := g.typeOf(k)
	return "NULL::" + name
}

func (g *generator) vidText(number int) string {
	if g.vidKind() == integer {
		return fmt.Sprint(number - 1)
	}
	return fmt.Sprint("v", number)
}

// value gives the text form of a value. Some VIDs are those of no vertex.
func (g *generator) value(k kind) string {
	switch n := g.IntN(g.values); k {
	case vid:
		return g.vidText(g.IntN(g.vertices + 2))
	case integer:
		return fmt.Sprint(n - 1)
	case text:
		return pick(g, fmt.Sprint("v", n), fmt.Sprint("v", n), "", "V", "a longer string "+fmt.Sprint(n))
	case boolean:
		return pick(g, "true", "false")
	case date:
		return time.Date(1999, time.December, 30+n%28, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	default:
		return fmt.Sprintf("%.1f", float64(n-1)/2)
	}
}

func (g *generator) literal(k kind) string {
	value := g.value(k)
	name, oid := g.typeOf(k)
	switch {
	case g.chance(4):
		return g.null(k)
	case g.hasParameters && g.chance(50):
		g.parameters = append(g.parameters, answer.Parameter{Type: oid, Value: value})
		return fmt.Sprint("$", len(g.parameters))
	case name == "int" || name == "bigint" || name == "boolean" || name == "numeric":
		return value
	}
	return name + " '" + value + "'"
}

// list joins between least and most texts by commas.
func (g *generator) list(least, most int, item func() string) string {
	items := make([]string, least+g.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, ", ")
}

func ofKind(columns []column, k kind) []column {
	return slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.kind != k })
}

func namesOf(columns []column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.sql
	}
	return strings.Join(names, ", ")
}
