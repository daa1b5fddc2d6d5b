package differential

import (
	"fmt"
	"slices"
	"strings"
)

// orderedMark ends a statement whose rows have one right order.
const orderedMark = " /* ordered */"

// statement gives the draft of a whole query. Its parameters are then in the generator.
func (g *generator) statement() string {
	g.names, g.parameters, g.fuel = 0, nil, pick(g, 2, 3, 4, 5, 6, 8)
	g.hasParameters, g.mayFail = g.chance(15), g.chance(10)
	kinds := g.kinds()
	if g.chance(20) {
		return g.body(scope{}, kinds) + optional(g.orderBy(len(kinds))+g.sometimes(70, g.limit())+orderedMark)
	}
	if g.chance(5) {
		return g.write()
	}
	if g.chance(4) { // which rows these are is open, but not how many
		// The body is a subquery, since PostgreSQL 15 fails with 21000 on max() of an indexed column beside WITH TIES.
		return "SELECT count(*) FROM (SELECT * FROM (" + g.body(scope{}, kinds) + ") all_rows" + pick(g, g.limit(), " ORDER BY 1 FETCH FIRST 2 ROWS WITH TIES") + ") some_rows"
	}
	return g.query(scope{}, kinds)
}

// write gives a DELETE or an UPDATE, perhaps with a join, that returns the rows it changes.
func (g *generator) write() string {
	target := g.stored(pick(g, "person", "city", "knows", "likes", "notes", "keyed"))
	s := scope{own: target.columns}
	head, keyword := "DELETE FROM "+target.sql, " USING "
	if g.chance(50) {
		changed := target.columns[len(target.columns)-1]
		_, name, _ := strings.Cut(changed.sql, ".")
		head, keyword = fmt.Sprintf("UPDATE %s SET %s = %s", target.sql, name, g.expression(s, changed.kind)), " FROM "
	}
	var where []string
	if g.chance(60) {
		others := g.joins(scope{}, 1+g.IntN(3), &where)
		head, where = head+optional(keyword+others.sql), append(where, g.link(target.columns, others.columns))
		s = s.with(target.columns, others.columns)
	}
	return head + " WHERE " + allOf(append(where, pick(g, "true", g.condition(s)))) + " RETURNING " + namesOf(target.columns)
}

func (g *generator) kinds() []kind {
	kinds := make([]kind, pick(g, 1, 1, 2, 2, 3))
	for i := range kinds {
		kinds[i] = g.anyKind()
	}
	return kinds
}

func kindsOf(columns []column) (kinds []kind) {
	for _, c := range columns {
		kinds = append(kinds, c.kind)
	}
	return kinds
}

func (g *generator) outputs(kinds []kind) (columns []column) {
	for i, k := range kinds {
		columns = append(columns, column{sql: fmt.Sprint("c", i+1), kind: k})
	}
	return columns
}

func (g *generator) direction() string {
	return pick(g, "", "", " DESC", " NULLS FIRST", " DESC NULLS LAST")
}

// orderBy sorts by all columns.
func (g *generator) orderBy(columns int) string {
	var terms []string
	for _, i := range g.Perm(columns) {
		terms = append(terms, fmt.Sprint(i+1, g.direction()))
	}
	return " ORDER BY " + strings.Join(terms, ", ")
}

func (g *generator) limit() string {
	return " LIMIT " + pick(g, "0", "1", "1", "2", "3", "5", "10", "50", "ALL", "(SELECT 4)") + g.sometimes(25, fmt.Sprint(" OFFSET ", g.IntN(4)))
}

// query gives a query with columns of the given kinds.
func (g *generator) query(s scope, kinds []kind) string {
	if g.chance(10) {
		return g.body(s, kinds) + optional(g.orderBy(len(kinds))+g.sometimes(80, g.limit()))
	}
	return g.body(s, kinds)
}

func (g *generator) body(s scope, kinds []kind) string {
	switch choice := g.IntN(100); {
	case g.fuel < 2:
	case choice < 12:
		g.fuel--
		left, right := g.query(s, kinds), g.query(s, kinds)
		operator := pick(g, "UNION ALL", "UNION ALL", "UNION ALL", "UNION", "UNION", "INTERSECT", "INTERSECT ALL", "EXCEPT", "EXCEPT ALL")
		return offer(fmt.Sprintf("(%s) %s (%s)", left, operator, right), "SELECT * FROM ("+pick(g, left, right)+") branch")
	case choice < 22:
		return g.with(s, kinds)
	}
	return g.selection(s, kinds)
}

func (g *generator) with(s scope, kinds []kind) string {
	cte := relation{g.name("w"), g.outputs(append([]kind{vid}, g.kinds()...))}
	var head, body string
	if g.fuel--; g.chance(35) {
		cte.columns = g.outputs([]kind{vid, integer}[:pick(g, 1, 2)])
		head, body = "RECURSIVE ", g.recursion(s, cte)
	} else {
		body = g.query(s, kindsOf(cte.columns))
	}
	before := g.relations
	g.relations = slices.Concat(before, slices.Repeat([]relation{cte}, len(before)))
	defer func() { g.relations = before }()
	return optional(fmt.Sprintf("WITH %s%s (%s) AS %s(%s) ", head, cte.sql, namesOf(cte.columns),
		pick(g, "", "", "MATERIALIZED ", "NOT MATERIALIZED "), body)) + g.selection(s, kinds)
}

// recursion gives a search from some vertices, bounded by UNION or by a depth in a second column.
func (g *generator) recursion(s scope, cte relation) string {
	vidType, _ := g.typeOf(vid)
	alias := g.name("t")
	union, start, depth, bound := "UNION", "", "", "true"
	if len(cte.columns) > 1 {
		start, depth = ", 0", ", "+alias+".c2"
		if g.chance(80) {
			union, depth, bound = pick(g, "UNION", "UNION ALL"), depth+" + 1", fmt.Sprint(alias, ".c2 < ", 1+g.IntN(3))
		}
	}
	seed := fmt.Sprintf("SELECT '%s'::%s%s", g.value(vid), vidType, start)
	if g.chance(70) {
		from, inner := g.source(s)
		seed = offer(fmt.Sprintf("SELECT (%s)::%s%s%s", g.operand(inner, vid), vidType, start, from), seed)
	}
	previous, edge := qualified(alias, cte.columns), pick(g, g.edges(), g.stored("knows"), g.stored("likes"), g.stored("notes"))
	near := g.IntN(2)
	far, link := edge.columns[1-near].sql, g.link(previous[:1], edge.columns[near:near+1])
	if g.chance(20) {
		far = fmt.Sprintf("CASE WHEN %s THEN %s ELSE %s END", link, far, edge.columns[near].sql)
		link += " OR " + g.link(previous[:1], edge.columns[1-near:2-near])
	}
	return fmt.Sprintf("%s %s SELECT %s::%s%s FROM %s %s %s %s ON %s WHERE %s%s", seed, union, far, vidType, depth,
		cte.sql, alias, pick(g, "JOIN", "JOIN", "LEFT JOIN"), edge.sql, link, bound,
		optional(g.sometimes(35, " AND "+g.condition(s.with(pick(g, previous, nil), edge.columns)))))
}

// selection gives a SELECT with no ORDER BY.
func (g *generator) selection(s scope, kinds []kind) string {
	source := g.source
	if g.fuel > 1 && g.chance(30) {
		source = g.pattern
	}
	from, inner := source(s)
	switch choice := g.IntN(100); {
	case choice < 42:
		return g.grouped(from, inner, kinds)
	case choice < 57:
		return "SELECT " + optional("DISTINCT ") + g.selectList(inner, kinds) + from
	case choice < 60 && len(kinds) > 1:
		order := " ORDER BY 1"
		for i := range kinds[1:] {
			order += fmt.Sprint(", ", i+2, g.direction())
		}
		return fmt.Sprintf("SELECT * FROM (SELECT DISTINCT ON (1) %s%s%s) firsts", g.selectList(inner, kinds), from, order)
	case choice < 68:
		inner.own = slices.Concat(inner.own, slices.Repeat([]column{{g.window(inner), integer, true}}, len(inner.own)))
	}
	return "SELECT " + g.selectList(inner, kinds) + from
}

func (g *generator) selectList(s scope, kinds []kind) string {
	items := make([]string, len(kinds))
	for i, k := range kinds {
		items[i] = offer(g.expression(s, k), g.null(k))
	}
	return strings.Join(items, ", ")
}

func (g *generator) grouped(from string, s scope, kinds []kind) string {
	var keys []column
	for range pick(g, 0, 0, 1, 1, 1, 2, 2, 3) {
		key := pick(g, s.own...)
		if g.chance(10) {
			key.sql, key.local = fmt.Sprintf("coalesce(%s, %s)", key.sql, g.literal(key.kind)), true
		}
		keys = append(keys, key)
	}
	visible := slices.Clone(keys)
	for _, k := range append(slices.Clip(kinds), integer) {
		if len(ofKind(visible, k)) == 0 || g.chance(30) {
			visible = append(visible, column{g.aggregate(s, k), k, true})
		}
	}
	groups := s.with(visible)
	sql := "SELECT " + g.selectList(groups, kinds) + from
	const plain = "%s"
	form := plain
	if len(keys) > 0 {
		form = pick(g, append(slices.Repeat([]string{plain}, 20), "ROLLUP (%s)", "CUBE (%s)", "GROUPING SETS (%s, ())")...)
		sql += optional(" GROUP BY " + fmt.Sprintf(form, namesOf(keys)))
	}
	if g.chance(25) {
		sql += optional(" HAVING " + g.condition(groups))
	}
	if form != plain {
		// PostgreSQL 15 drops an ORDER BY on a key that WHERE fixes, though grouping sets add NULLs to it. The fence hides that WHERE.
		return "SELECT * FROM (" + sql + " OFFSET 0) sets"
	}
	return sql
}
