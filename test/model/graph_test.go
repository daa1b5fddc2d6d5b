package model

import (
	"maps"
	"slices"
)

// graph is the naive graph. It is copied before each change, so that a
// savepoint or a snapshot is a pointer.
type graph map[string]*table

type table struct {
	isEdge bool
	// extra is the default of the property q, or "" while there is no such property.
	extra string
	rows  map[key]row
}

// key is that of an edge, or has only src for a vertex.
type key struct{ src, dst, rank int }

type row struct {
	p int
	q string
	// birth tells apart the lives of a vertex or edge, each of which has its own _uuid.
	birth int
}

const tagless = "graph_vertices"

func (g graph) clone() graph {
	clone := graph{}
	for name, t := range g {
		clone[name] = &table{t.isEdge, t.extra, maps.Clone(t.rows)}
	}
	return clone
}

// names lists the edge types, or the tags and the table of tagless vertices.
func (g graph) names(edges bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(g)), func(name string) bool { return g[name].isEdge != edges })
}

// vertex returns a vertex's birth, or 0 if it does not exist.
func (g graph) vertex(vid int) int {
	for _, t := range g {
		if r, found := t.rows[key{src: vid}]; found && !t.isEdge {
			return r.birth
		}
	}
	return 0
}

// tags lists the tables that hold each vertex.
func (g graph) tags() map[int][]string {
	tags := map[int][]string{}
	for _, name := range g.names(false) {
		for k := range g[name].rows {
			tags[k.src] = append(tags[k.src], name)
		}
	}
	return tags
}

func (g graph) dangles(edge key) bool { return g.vertex(edge.src) == 0 || g.vertex(edge.dst) == 0 }

// remove deletes rows from every edge type, or from every other table.
func (g graph) remove(edges bool, doomed func(key) bool) {
	for _, name := range g.names(edges) {
		g[name].remove(doomed)
	}
}

func (t *table) remove(doomed func(key) bool) {
	maps.DeleteFunc(t.rows, func(k key, _ row) bool { return doomed(k) })
}

// rules are the options of a space.
type rules struct{ vidType, tagsPerVertex, danglingEdges string }

// breach returns the SQLSTATE of a rule that a graph breaks, or "".
func (r rules) breach(g graph) string {
	tags := g.tags()
	for _, names := range tags {
		if r.tagsPerVertex != "any" && slices.Contains(names, tagless) || r.tagsPerVertex == "exactly_one" && len(names) > 1 {
			return "23514"
		}
	}
	for _, name := range g.names(true) {
		for k := range g[name].rows {
			if r.danglingEdges == "reject" && (tags[k.src] == nil || tags[k.dst] == nil) {
				return "23503"
			}
		}
	}
	return ""
}
