package differential

import (
	"fmt"
	"slices"
	"strings"
)

// source gives a FROM and a WHERE clause, and the scope that they make.
func (g *generator) source(s scope) (string, scope) {
	var where []string
	from := g.joins(s, min(pick(g, 1, 1, 2, 2, 3, 3, 4, 5), max(g.fuel, 1)), &where)
	inner := s.with(from.columns)
	if len(s.outer) > 0 && g.chance(75) {
		where = append(where, g.link(from.columns, s.outer))
	}
	for g.chance(30) {
		where = append(where, g.condition(inner))
	}
	if g.chance(8) {
		where = append(where, g.operand(inner, vid)+" = "+g.literal(vid))
	}
	if ends := ofKind(from.columns, vid); len(ends) > 1 && g.chance(4) {
		where = append(where, g.eitherEnd(ends, scope{own: s.outer}))
	}
	g.Shuffle(len(where), func(i, j int) { where[i], where[j] = where[j], where[i] })
	if len(where) == 0 {
		return " FROM " + from.sql, inner
	}
	return " FROM " + from.sql + optional(" WHERE "+allOf(where)), inner
}

func allOf(conditions []string) string {
	all := offer(conditions[0], "true")
	for _, condition := range conditions[1:] {
		all += optional(" AND " + condition)
	}
	return all
}

// link gives an equality between two sides, mostly of vertices.
func (g *generator) link(a, b []column) string {
	k := vid
	if g.chance(8) {
		k = pick(g, a...).kind
	}
	sides := []string{g.operand(scope{own: a}, k), g.operand(scope{own: b}, k)}
	if g.chance(50) {
		slices.Reverse(sides)
	}
	return strings.Join(sides, " = ")
}

// eitherEnd gives a test for edges that touch a vertex, or that link two in either direction.
func (g *generator) eitherEnd(ends []column, others scope) string {
	a, b := g.operand(others, vid), g.operand(others, vid)
	if g.chance(60) {
		return fmt.Sprintf("(%s = %s OR %s = %[2]s%[4]s)", ends[0].sql, a, ends[1].sql, g.sometimes(20, " AND "+g.test(others.with(ends))))
	}
	return fmt.Sprintf("(%s = %s AND %s = %s OR %[1]s = %[4]s AND %[3]s = %[2]s)", ends[0].sql, a, ends[1].sql, b)
}

// joins gives a tree of so many items. If where is not nil, it may put conditions there.
func (g *generator) joins(s scope, items int, where *[]string) relation {
	tree := g.item(s)
	last := tree.columns
	onlyInner := g.chance(45)
	for items--; items > 0; items-- {
		how := pick(g, "JOIN", "JOIN", "CROSS JOIN", "LEFT JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")
		if onlyInner {
			how = pick(g, "JOIN", "JOIN", "CROSS JOIN")
		}
		if how == "CROSS JOIN" && where == nil {
			how = "JOIN"
		}
		var next relation
		switch {
		case items > 1 && g.chance(30):
			size := 2 + g.IntN(items-1)
			next = g.joins(s, size, nil)
			next.sql, items = "("+next.sql+")", items-size+1
		case how != "RIGHT JOIN" && how != "FULL JOIN" && g.chance(12):
			next = g.derived(s.with(tree.columns).inside())
			next.sql = "LATERAL " + next.sql
		case how != "RIGHT JOIN" && how != "FULL JOIN" && g.chance(6):
			next = g.lateralAggregate(s.with(tree.columns).inside())
		default:
			next = g.item(s)
		}
		conditions := g.joinConditions(s, tree.columns, last, next)
		if how == "CROSS JOIN" {
			tree.sql, *where = tree.sql+optional(" CROSS JOIN "+next.sql), append(*where, conditions...)
		} else {
			tree.sql += optional(fmt.Sprintf(" %s %s ON %s", how, next.sql, allOf(conditions)))
		}
		if how == "LEFT JOIN" && where != nil && g.chance(20) {
			*where = append(*where, pick(g, next.columns...).sql+" IS NULL")
		}
		tree.columns, last = slices.Concat(tree.columns, next.columns), next.columns
	}
	return tree
}

// joinConditions mostly continues a path from the last item, and may close a cycle.
func (g *generator) joinConditions(s scope, all, last []column, next relation) []string {
	both := s.with(all, next.columns)
	conditions := []string{g.link(pick(g, last, last, all), next.columns)}
	switch {
	case strings.HasPrefix(next.sql, "LATERAL") && g.chance(60):
		conditions[0] = "true"
	case len(ofKind(next.columns, vid)) > 1 && g.chance(10):
		conditions[0] = g.eitherEnd(ofKind(next.columns, vid), s.with(all))
	case !g.isLarge() && g.chance(6):
		conditions[0] = g.condition(both)
	case g.chance(15):
		conditions = append(conditions, g.link(all, next.columns))
	}
	if g.chance(14) {
		conditions = append(conditions, g.condition(pick(g, both, s.with(next.columns))))
	}
	return conditions
}

// item gives one aliased relation.
func (g *generator) item(s scope) relation {
	switch choice := g.IntN(100); {
	case choice < 18 && g.fuel > 1:
		return g.derived(s)
	case choice < 21:
		columns := g.outputs([]kind{vid, g.anyKind()})
		rows := g.list(1, 4, func() string { return "(" + g.literal(vid) + ", " + g.literal(columns[1].kind) + ")" })
		return g.aliased("(VALUES "+rows+")", columns)
	case choice < 22:
		return g.aliased("unnest("+g.array(s, vid)+")", g.outputs([]kind{vid}))
	case choice < 34:
		return g.edges()
	case choice < 38:
		return g.joinUsing()
	}
	g.fuel--
	r, alias := pick(g, g.relations...), g.name("t")
	return relation{r.sql + " " + alias, qualified(alias, r.columns)}
}

// joinUsing gives two tables joined on a column of the same name.
func (g *generator) joinUsing() relation {
	names := pick(g, []string{"person", "city"}, []string{"knows", "likes"}, []string{"notes", "keyed"})
	left, right, alias := g.stored(pick(g, names...)), g.stored(pick(g, names...)), g.name("t")
	_, shared, _ := strings.Cut(left.columns[0].sql, ".")
	return relation{
		fmt.Sprintf("(%s %s JOIN %s USING (%s) AS %s)", left.sql, pick(g, "INNER", "LEFT", "RIGHT", "FULL"), right.sql, shared, alias),
		slices.Concat([]column{{sql: alias + "." + shared, kind: vid}}, left.columns, right.columns),
	}
}

// edges gives edges in both directions, or of two types.
func (g *generator) edges() relation {
	g.fuel--
	branch := func(ends string) string {
		return fmt.Sprintf("SELECT %s, %s FROM %s%s", ends, pick(g, "rank", "rank", "1"), pick(g, "knows", "knows", "likes"),
			optional(g.sometimes(15, " WHERE "+pick(g, "src <> dst", "rank = 0", "src < dst"))))
	}
	union := pick(g, " UNION ALL ", " UNION ALL ", " UNION ALL ", " UNION ")
	return g.aliased("("+branch("src, dst")+optional(union+branch(pick(g, "dst, src", "dst, src", "src, dst", "src, src")))+")", g.outputs([]kind{vid, vid, integer}))
}

func (g *generator) derived(s scope) relation {
	kinds := append([]kind{vid}, g.kinds()...)
	return g.aliased("("+g.query(s, kinds)+")", g.outputs(kinds))
}

func (g *generator) lateralAggregate(s scope) relation {
	from, inner := g.pattern(s)
	kinds := g.kinds()
	calls := make([]string, len(kinds))
	for i, k := range kinds {
		calls[i] = g.aggregate(inner, k)
	}
	return g.aliased("LATERAL (SELECT "+strings.Join(calls, ", ")+from+")", g.outputs(kinds))
}

func (g *generator) aliased(sql string, columns []column) relation {
	alias := g.name("t")
	return relation{fmt.Sprintf("%s %s (%s)", sql, alias, namesOf(columns)), qualified(alias, columns)}
}

func qualified(alias string, columns []column) []column {
	columns = slices.Clone(columns)
	for i := range columns {
		columns[i].sql = alias + "." + columns[i].sql
	}
	return columns
}

// pattern gives a connected pattern of hops, tags and missing edges, and a scope
// of a few of its columns. That so little is read lets paths be counted or merged.
func (g *generator) pattern(s scope) (string, scope) {
	var from, where []string
	var vertices, columns []column
	for hop := range 1 + g.IntN(4) {
		edge := g.edges()
		if g.chance(70) {
			edge = g.stored(pick(g, "knows", "knows", "likes"))
		}
		near := pick(g, 0, 0, 1)
		ends := []column{edge.columns[near], edge.columns[1-near]}
		switch {
		case hop == 0:
			vertices = ends
		case hop > 1 && g.chance(55):
			where = append(where, g.link(ends[:1], vertices[len(vertices)-1:]), g.link(ends[1:], vertices[:len(vertices)-1]))
		default:
			where = append(where, g.link(ends[:1], pick(g, vertices[len(vertices)-1:], vertices[len(vertices)-1:], vertices)))
			vertices = append(vertices, ends[1])
		}
		from, columns = append(from, edge.sql), append(columns, edge.columns...)
	}
	for _, vertex := range vertices {
		switch tag := g.stored(pick(g, "person", "person", "city", "keyed")); g.IntN(12) {
		case 0, 1:
			from, columns = append(from, tag.sql), append(columns, tag.columns...)
			where = append(where, g.link(tag.columns[:1], []column{vertex})+g.sometimes(50, " AND "+g.test(s.with(tag.columns))))
		case 2:
			where = append(where, fmt.Sprintf("%sEXISTS (SELECT FROM %s WHERE %s%s)", g.sometimes(50, "NOT "), tag.sql,
				g.link(tag.columns[:1], []column{vertex}), g.sometimes(50, " AND "+g.test(s.with(tag.columns)))))
		case 3:
			where = append(where, g.condition(s.with(vertices)))
		case 4:
			edge := g.edges()
			if g.chance(70) {
				edge = g.stored(pick(g, "knows", "likes"))
			}
			where = append(where, fmt.Sprintf("%sEXISTS (SELECT FROM %s WHERE %s AND %s%s)", g.sometimes(25, "NOT "), edge.sql,
				g.link(edge.columns[:1], []column{vertex}), g.link(edge.columns[1:2], vertices), g.sometimes(30, " AND "+g.test(s.with(edge.columns, vertices)))))
		}
	}
	if len(s.outer) > 0 {
		where = append(where, g.link(vertices, s.outer))
	}
	g.Shuffle(len(from), func(i, j int) { from[i], from[j] = from[j], from[i] })
	sql := " FROM " + from[0]
	for _, item := range from[1:] {
		sql += optional(", " + item)
	}
	return sql + " WHERE " + allOf(append(where, "true")), s.with([]column{pick(g, vertices...), pick(g, pick(g, vertices, columns)...)})
}

func (g *generator) stored(name string) relation {
	g.fuel--
	r, alias := g.relations[slices.IndexFunc(g.relations, func(r relation) bool { return r.sql == name })], g.name("t")
	return relation{name + " " + alias, qualified(alias, r.columns)}
}
