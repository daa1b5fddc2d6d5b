package model

import (
	"fmt"
	"slices"
	"strings"
)

// expect checks a query's rows, in any order, and returns them in the server's.
func (m *model) expect(c *client, want []string, format string, args ...any) []string {
	m.t.Helper()
	sql := fmt.Sprintf(format, args...)
	rows := c.must(sql)
	m.expectRows(sql, slices.Clone(rows), want)
	return rows
}

func (m *model) expectRows(sql string, got, want []string) {
	m.t.Helper()
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		same := 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		m.t.Fatalf("%s: got %d rows, want %d; the first to differ are\n%q, want\n%q",
			sql, len(got), len(want), got[same:min(len(got), same+5)], want[same:min(len(want), same+5)])
	}
}

// compareAll checks every table, the system relations and the store's invariants.
func (m *model) compareAll(c *client, view halves) {
	m.t.Helper()
	var vertices, edges, dangling []string
	for name := range view[0] {
		if name != tagless {
			m.compareTable(c, view, name)
		}
	}
	for _, g := range view {
		tags := g.tags()
		for vid, names := range tags {
			labels := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == tagless })
			vertices = append(vertices, fmt.Sprintf("%s {%s}", m.text(vid), strings.Join(labels, ",")))
		}
		for _, name := range g.names(true) {
			for k := range g[name].rows {
				edge := name + " " + m.keyText(g[name], k)
				if edges = append(edges, edge); tags[k.src] == nil || tags[k.dst] == nil {
					dangling = append(dangling, edge)
				}
			}
		}
	}
	m.expect(c, vertices, "SELECT * FROM graph_vertices")
	m.expect(c, edges, "SELECT * FROM graph_edges")
	m.expect(c, dangling, "SELECT * FROM graph_dangling_edges")
	if err := m.server.space.Check(); err != nil {
		m.t.Fatal(err)
	}
}

// compareTable also checks that each life of a vertex or edge has one _uuid, and that no other has it.
func (m *model) compareTable(c *client, view halves, name string) {
	m.t.Helper()
	var got, want []string
	births := map[string]int{}
	for _, g := range view {
		for k, r := range g[name].rows {
			line := strings.TrimSpace(fmt.Sprint(m.keyText(g[name], k), " ", r.p, " ", r.q))
			want, births[line] = append(want, line), r.birth
		}
	}
	sql := "SELECT _uuid, * FROM " + name
	for _, line := range c.must(sql) {
		uuid, line, _ := strings.Cut(line, " ")
		got = append(got, line)
		switch birth := births[line]; {
		case birth == 0:
		case m.uuids[birth] == "" && m.owners[uuid] == 0:
			m.uuids[birth], m.owners[uuid] = uuid, birth
		case m.uuids[birth] != uuid:
			m.t.Fatalf("row %q of %s has _uuid %s, want %q or, if that is empty, a new one", line, name, uuid, m.uuids[birth])
		}
	}
	m.expectRows(sql, got, want)
	if view[0][name].isEdge {
		m.checkRankOrder(c.must("SELECT src, dst, rank FROM " + name))
	}
}

// checkRankOrder takes rows that start with src, dst and rank.
func (m *model) checkRankOrder(rows []string) {
	m.t.Helper()
	last := map[[2]string]int{}
	for _, line := range rows {
		var pair [2]string
		var rank int
		if _, err := fmt.Sscan(line, &pair[0], &pair[1], &rank); err != nil {
			m.t.Fatal(err)
		}
		if earlier, found := last[pair]; found && earlier < rank {
			m.t.Fatalf("edge %q comes after one of rank %d", line, earlier)
		}
		last[pair] = rank
	}
}

// traverse walks one hop each way from a random vertex, and two hops to a tag.
func (m *model) traverse(c *client, view halves) {
	m.t.Helper()
	half := m.IntN(2)
	g, start := view[half], m.anyVID(half)
	if len(g.names(true)) == 0 {
		return
	}
	name := pick(m.Rand, g.names(true))
	var out, in, reached []string
	ways := map[int]int{}
	for k, r := range g[name].rows {
		if k.src == start {
			out = append(out, fmt.Sprint(m.keyText(g[name], k), " ", r.p))
			ways[k.dst]++
		}
		if k.dst == start {
			in = append(in, fmt.Sprint(m.keyText(g[name], k), " ", r.p))
		}
	}
	m.checkRankOrder(m.expect(c, out, "SELECT src, dst, rank, p FROM %s WHERE src = %s", name, m.literal(start)))
	m.checkRankOrder(m.expect(c, in, "SELECT src, dst, rank, p FROM %s WHERE dst = %s", name, m.literal(start)))

	tag, paths := pick(m.Rand, g.names(false)), map[int]int{}
	for k := range g[name].rows {
		if _, tagged := g[tag].rows[key{src: k.dst}]; ways[k.src] > 0 && (tagged || tag == tagless && g.vertex(k.dst) != 0) {
			paths[k.dst] += ways[k.src]
		}
	}
	for vid, count := range paths {
		reached = append(reached, fmt.Sprint(m.text(vid), " ", count))
	}
	m.expect(c, reached, "SELECT v.vid, count(*) FROM %s a JOIN %[1]s b ON b.src = a.dst JOIN %s v ON v.vid = b.dst WHERE a.src = %s GROUP BY 1",
		name, tag, m.literal(start))
}
