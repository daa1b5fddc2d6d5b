package model

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// span is the number of VIDs around the focus, and bulkRows enough rows for a run to be sealed.
const span, bulkRows = 24, 1100

func pick[T any](r *rand.Rand, list []T) T { return list[r.IntN(len(list))] }

func (m *model) anyVID(half int) int { return (m.focus+m.IntN(span))&^1 + half }

// text spells a VID as the server does, and literal as SQL does.
func (m *model) text(vid int) string {
	if m.vidType == "int64" {
		return strconv.Itoa(vid)
	}
	return "v" + strconv.Itoa(vid)
}

func (m *model) literal(vid int) string { return "'" + m.text(vid) + "'" }

func (m *model) keyText(t *table, k key) string {
	if t.isEdge {
		return fmt.Sprint(m.text(k.src), " ", m.text(k.dst), " ", k.rank)
	}
	return m.text(k.src)
}

func keyColumns(t *table) string {
	if t.isEdge {
		return "src, dst, rank"
	}
	return "vid"
}

// keyValues gives the literals for keyColumns.
func (m *model) keyValues(t *table, k key) string {
	return "'" + strings.ReplaceAll(m.keyText(t, k), " ", "', '") + "'"
}

// anyKey returns the key of some row, or one near the focus. An edge's ends mostly exist.
func (m *model) anyKey(g graph, t *table, half int) key {
	if len(t.rows) > 0 && m.IntN(2) == 0 {
		return pick(m.Rand, slices.SortedFunc(maps.Keys(t.rows), func(a, b key) int { return cmp.Or(a.src-b.src, a.dst-b.dst, a.rank-b.rank) }))
	}
	if !t.isEdge {
		return key{src: m.anyVID(half)}
	}
	var k key
	for try := 0; try == 0 || try < 4 && g.dangles(k); try++ {
		k = key{m.anyVID(half), m.anyVID(half), m.IntN(3) - 1}
	}
	return k
}

// insert adds a row with the defaults, or fails if its key is taken.
func (m *model) insert(g graph, t *table, k key, p int) (state string) {
	if _, taken := t.rows[k]; taken {
		return "23505"
	}
	birth := 0
	if !t.isEdge {
		birth = g.vertex(k.src)
	}
	if birth == 0 {
		m.births++
		birth = m.births
	}
	t.rows[k] = row{p, t.extra, birth}
	return ""
}

// succeeding makes a statement that only the space's rules can refuse.
func succeeding(effect func(graph), format string, args ...any) statement {
	return statement{sql: fmt.Sprintf(format, args...), effect: func(g graph) string {
		effect(g)
		return ""
	}}
}

// write returns a random change to the rows of one half.
func (m *model) write(g graph, half int) statement {
	name := pick(m.Rand, slices.Sorted(maps.Keys(g)))
	if name == tagless {
		return m.writeSystemRelation(g, half)
	}
	t, p := g[name], m.IntN(1000)*2+half // p's parity also tells the halves apart
	k := m.anyKey(g, t, half)
	columns, values := keyColumns(t), m.keyValues(t, k)
	set := func(t *table, chosen func(key, row) bool) {
		for k, r := range t.rows {
			if chosen(k, r) {
				t.rows[k] = row{p, r.q, r.birth}
			}
		}
	}
	switch roll := m.IntN(20); {
	case roll < 7:
		return statement{
			sql:    fmt.Sprintf("INSERT INTO %s (%s, p) VALUES (%s, %d)", name, columns, values, p),
			effect: func(g graph) string { return m.insert(g, g[name], k, p) },
		}
	case roll < 9:
		return succeeding(func(g graph) {
			m.insert(g, g[name], k, p)
			set(g[name], func(other key, _ row) bool { return other == k })
		}, "INSERT INTO %s (%s, p) VALUES (%s, %d) ON CONFLICT (%[2]s) DO UPDATE SET p = excluded.p", name, columns, values, p)
	case roll < 12:
		return m.load(g, name, half)
	case roll < 14:
		return succeeding(func(g graph) { set(g[name], func(other key, _ row) bool { return other.src == k.src }) },
			"UPDATE %s SET p = %d WHERE %s = %s", name, p, columns[:3], m.literal(k.src))
	case roll < 15:
		return succeeding(func(g graph) { set(g[name], func(_ key, r row) bool { return r.p%10 == p%10 }) },
			"UPDATE %s SET p = %d WHERE p %% 10 = %d", name, p, p%10)
	case roll < 18:
		return succeeding(func(g graph) { delete(g[name].rows, k) }, "DELETE FROM %s WHERE (%s) = (%s)", name, columns, values)
	}
	return succeeding(func(g graph) { maps.DeleteFunc(g[name].rows, func(_ key, r row) bool { return r.p%4 == p%4 }) },
		"DELETE FROM %s WHERE p %% 4 = %d", name, p%4)
}

// load returns a COPY of rows that break no rule, often of enough to leave the write buffer.
func (m *model) load(g graph, name string, half int) statement {
	t, rows, tags := g[name], map[key]int{}, g.tags()
	vertices := slices.Sorted(maps.Keys(tags))
	var input strings.Builder
	for range pick(m.Rand, []int{10, 100, 2 * bulkRows}) {
		k := key{src: (m.focus+m.IntN(6*bulkRows))&^1 + half}
		if t.isEdge && len(vertices) > 0 {
			k = key{pick(m.Rand, vertices), pick(m.Rand, vertices[:min(len(vertices), 4*span)]), m.IntN(3) - 1}
		}
		_, taken := t.rows[k]
		if _, repeated := rows[k]; taken || repeated || t.isEdge && len(vertices) == 0 || !t.isEdge && m.tagsPerVertex == "exactly_one" && tags[k.src] != nil {
			continue
		}
		rows[k] = m.IntN(1000)*2 + half
		fmt.Fprintln(&input, m.keyText(t, k), rows[k])
	}
	s := succeeding(func(g graph) {
		for k, p := range rows {
			m.insert(g, g[name], k, p)
		}
	}, "COPY %s (%s, p) FROM STDIN (DELIMITER ' ')", name, keyColumns(t))
	s.input = input.String()
	return s
}

func (m *model) writeSystemRelation(g graph, half int) statement {
	a, b := m.anyVID(half), m.anyVID(half)
	isDoomed := func(vid int) bool { return (vid == a || vid == b) && g.vertex(vid) != 0 }
	removeVertices := func(g graph) { g.remove(false, func(k key) bool { return isDoomed(k.src) }) }
	switch m.IntN(6) {
	case 0:
		return succeeding(removeVertices, "DELETE VERTEX %s, %s", m.literal(a), m.literal(b))
	case 1:
		return succeeding(func(g graph) {
			removeVertices(g)
			g.remove(true, func(k key) bool { return isDoomed(k.src) || isDoomed(k.dst) })
		}, "DELETE VERTEX %s, %s WITH EDGE", m.literal(a), m.literal(b))
	case 2:
		return succeeding(func(g graph) { g.remove(true, func(k key) bool { return k.dst == a && k.rank >= 0 }) },
			"DELETE FROM graph_edges WHERE dst = %s AND rank >= 0", m.literal(a))
	case 3:
		return succeeding(func(g graph) { g.remove(true, func(k key) bool { return k.src == a && g.dangles(k) }) },
			"DELETE FROM graph_dangling_edges WHERE src = %s", m.literal(a))
	}
	return statement{
		sql:    fmt.Sprintf("INSERT INTO graph_vertices VALUES (%s)", m.literal(a)),
		effect: func(g graph) string { return m.insert(g, g[tagless], key{src: a}, 0) },
	}
}

// schemaChange returns a random statement that locks a whole table.
func (m *model) schemaChange(g graph) statement {
	isEdge := m.IntN(2) == 0
	noun, name := "TAG", fmt.Sprint("t", m.IntN(3))
	if isEdge {
		noun, name = "EDGE", fmt.Sprint("e", m.IntN(2))
	}
	setExtra := func(value string) func(graph) {
		return func(g graph) {
			g[name].extra = value
			for k, r := range g[name].rows {
				g[name].rows[k] = row{r.p, value, r.birth}
			}
		}
	}
	switch roll := m.IntN(20); {
	case g[name] == nil:
		return succeeding(func(g graph) { g[name] = newTable(isEdge) }, "CREATE %s %s (p int)", noun, name)
	case roll < 3:
		return succeeding(func(g graph) { delete(g, name) }, "DROP %s %s", noun, name)
	case roll < 6:
		return succeeding(func(g graph) { clear(g[name].rows) }, "TRUNCATE %s", name)
	case roll < 7:
		return succeeding(func(g graph) {
			for _, t := range g {
				clear(t.rows)
			}
		}, "CLEAR SPACE g")
	case roll < 10:
		return succeeding(func(graph) {}, "ALTER %s %s ALTER p TYPE %s", noun, name, pick(m.Rand, []string{"smallint", "int", "bigint"}))
	case roll < 12:
		return succeeding(func(graph) {}, "CREATE INDEX IF NOT EXISTS %s_p ON %[1]s (p)", name)
	case g[name].extra != "":
		return succeeding(setExtra(""), "ALTER %s %s DROP COLUMN q", noun, name)
	}
	value := fmt.Sprint("q", m.IntN(100))
	return succeeding(setExtra(value), "ALTER %s %s ADD COLUMN q text DEFAULT '%s'", noun, name, value)
}
