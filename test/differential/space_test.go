package differential

import (
	"fmt"
	"slices"
	"strings"
)

// table is a stored relation, whose first columns, as many as key, are unique together.
type table struct {
	relation
	create string
	key    int
}

func (g *generator) tables() []table {
	number := pick(g, "int", "int", "bigint", "smallint")
	holder := g.vidType
	if g.vidKind() == integer {
		holder = pick(g, "bigint", "int")
	}
	columns := func(names string, kinds ...kind) (list []column) {
		for i, name := range strings.Fields(names) {
			list = append(list, column{sql: name, kind: kinds[i]})
		}
		return list
	}
	return []table{
		{relation{"person", columns("vid n s ok", vid, integer, text, boolean)}, "TAG person (n " + number + ", s text, ok boolean)", 1},
		{relation{"city", columns("vid n x", vid, integer, numeric)}, "TAG city (n int, x numeric(8, 1))", 1},
		{relation{"knows", columns("src dst rank n s", vid, vid, integer, integer, text)}, "EDGE knows (n " + number + ", s varchar(30))", 3},
		{relation{"likes", columns("src dst rank f d", vid, vid, integer, float, date)}, "EDGE likes (f float8, d date)", 3},
		{relation{"notes", columns("a b n s", vid, vid, integer, text)}, fmt.Sprintf("TABLE notes (a %s, b %s, n int, s text)", holder, g.vidType), 0},
		{
			relation{"keyed", columns("a n s x", vid, integer, text, numeric)},
			fmt.Sprintf("TABLE keyed (a %s PRIMARY KEY, n int, s text, x numeric(8, 1), UNIQUE (%s, a))", holder, pick(g, "n", "s", "x", "n, s", "s, n")), 1,
		},
	}
}

func (g *generator) createSpace(name string) string {
	return fmt.Sprintf("CREATE SPACE %s (vid_type = %s)", name, strings.NewReplacer("bigint", "int64", "varchar", "fixed_string").Replace(g.vidType))
}

// fill sets a space up through run, which reports whether both servers took a statement.
func (g *generator) fill(run func(sql string) bool) {
	for _, t := range g.tables() {
		run("CREATE " + t.create)
		for _, sql := range g.writes(t) {
			run(sql)
		}
		// Edges are the most common relation, as they are in patterns.
		g.relations = append(g.relations, slices.Repeat([]relation{t.relation}, max(t.key, 1))...)
	}
	if g.chance(40) { // so that no edge of one type dangles, which some rules count on
		run(fmt.Sprintf("INSERT INTO person (vid) SELECT src FROM %[1]s UNION SELECT dst FROM %[1]s ON CONFLICT DO NOTHING", pick(g, "knows", "knows", "likes")))
	}
	for range 2 {
		g.fuel = 2
		view := relation{g.name("view"), g.outputs(g.kinds())}
		if run(fmt.Sprintf("CREATE VIEW %s (%s) AS %s", view.sql, namesOf(view.columns), render(g.query(scope{}, kindsOf(view.columns))))) {
			g.relations = append(g.relations, view)
		}
	}
}

// writes loads a table at once or in pieces, with other changes between them.
func (g *generator) writes(t table) (statements []string) {
	rows := g.rows(t)
	pieces := pick(g, 1, 1, 2, 5, 12)
	for len(rows) > 0 {
		// Falling sizes leave several runs unmerged.
		size := len(rows)
		if pieces--; pieces > 0 {
			size = max(size*pick(g, 2, 6, 7)/8, 1)
		}
		statements = append(statements, "INSERT INTO "+t.sql+" VALUES "+strings.Join(rows[:size], ", "))
		if rows = rows[size:]; g.chance(35) {
			statements = append(statements, g.change(t))
		}
	}
	return statements
}

func (g *generator) change(t table) string {
	c, property := pick(g, t.columns...), pick(g, t.columns[t.key:]...)
	where := fmt.Sprintf(" WHERE %s = %s", c.sql, g.literal(c.kind))
	if g.chance(40) {
		where = fmt.Sprintf(" WHERE ascii(reverse(%s::text)) %% 5 = %d", c.sql, g.IntN(5))
	}
	switch g.IntN(3) {
	case 0:
		return "DELETE FROM " + t.sql + where
	case 1:
		return fmt.Sprintf("UPDATE %s SET %s = %s%s", t.sql, property.sql, g.literal(property.kind), where)
	}
	return fmt.Sprintf("CREATE INDEX ON %s (%s%s)", t.sql, c.sql, g.sometimes(40, ", "+property.sql))
}

func (g *generator) rows(t table) (rows []string) {
	size := 8 + g.IntN(16)
	if g.chance(12) {
		size = pick(g, 0, 2)
	}
	count := g.vertices * size * max(t.key, 2) / 16
	nulls, ranks := pick(g, 0, 15, 15, 50), pick(g, 1, 1, 3)
	seen := map[string]bool{}
	for range count {
		values := make([]string, len(t.columns))
		near := g.IntN(g.vertices)
		for i, c := range t.columns {
			switch {
			case i >= t.key && g.chance(nulls):
				values[i] = "NULL"
			case c.sql == "rank":
				values[i] = fmt.Sprint(g.IntN(ranks))
			case c.kind == vid && t.key == 3 && g.chance(80): // close ends make cycles in a large graph too
				values[i] = "'" + g.vidText((near+g.IntN(5))%g.vertices) + "'"
			default:
				values[i] = "'" + g.value(c.kind) + "'"
			}
		}
		if key := strings.Join(values[:t.key], ","); t.key == 0 || !seen[key] {
			seen[key], rows = true, append(rows, "("+strings.Join(values, ", ")+")")
		}
	}
	return rows
}
