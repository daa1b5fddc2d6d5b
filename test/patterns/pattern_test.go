package patterns

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// pattern is (s) link (…) link … (t).
type pattern struct {
	selector, mode string
	vertices       []vertexTerm
	links          []link
	// isClosed makes the last vertex the first.
	isClosed bool
}

type vertexTerm struct {
	label string
	// vid is the only vertex that matches, or -1.
	vid int
}

// link is one edge, or a subpath of two, which may be quantified.
type link struct {
	edges        []edgeTerm
	isQuantified bool
	min, max     int
}

type edgeTerm struct {
	label       string
	forth, back bool
	weightLimit int
}

const unbounded = 1000

var vertexLabels = map[string]func(has func(string) bool) bool{
	"":           func(func(string) bool) bool { return true },
	":a":         func(has func(string) bool) bool { return has("a") },
	":a|b":       func(has func(string) bool) bool { return has("a") || has("b") },
	":a&b":       func(has func(string) bool) bool { return has("a") && has("b") },
	":!b":        func(has func(string) bool) bool { return !has("b") },
	" IS %":      func(has func(string) bool) bool { return has("a") || has("b") },
	":!%|(a&!b)": func(has func(string) bool) bool { return !has("b") },
}

func newPattern(r *rand.Rand) *pattern {
	p := &pattern{
		selector: pick(r, "", "", "ALL", "ANY", "ANY SHORTEST", "ANY SHORTEST", "ALL SHORTEST", "SHORTEST 3", "ANY CHEAPEST"),
		mode:     pick(r, "", "WALK", "TRAIL", "ACYCLIC", "SIMPLE"),
		isClosed: r.IntN(5) == 0,
	}
	links := pick(r, 1, 1, 1, 2, 2, 3)
	for range links + 1 {
		v := vertexTerm{label: pick(r, "", "", "", "", "", "", ":a", ":a|b", ":a&b", ":!b", " IS %", ":!%|(a&!b)"), vid: -1}
		if r.IntN(5) == 0 {
			v.vid = r.IntN(vertexCount)
		}
		p.vertices = append(p.vertices, v)
	}
	for range links {
		l := link{isQuantified: r.IntN(3) > 0, min: 1, max: 1}
		for range pick(r, 1, 1, 1, 2) {
			e := edgeTerm{label: pick(r, "", "", ":e", ":!e", ":e|f"), weightLimit: pick(r, 9, 9, 9, 3)}
			e.forth, e.back = r.IntN(3) > 0, r.IntN(3) == 0
			e.back = e.back || !e.forth
			l.edges = append(l.edges, e)
		}
		if l.isQuantified {
			l.min = pick(r, 0, 1, 1, 2)
			l.max = l.min + r.IntN(3/len(l.edges)/links+1)
			if r.IntN(2) == 0 && (p.mode != "WALK" || links*len(l.edges) == 1 && p.isSelective()) {
				l.max = unbounded
			}
		}
		p.links = append(p.links, l)
	}
	return p
}

func (p *pattern) isSelective() bool { return p.selector != "" && p.selector != "ALL" }

func (p *pattern) String() string {
	text := fmt.Sprintf("p = %s %s %s", p.selector, p.mode, p.vertices[0].text("s"))
	for i, l := range p.links {
		name := fmt.Sprint("m", i)
		if i == len(p.links)-1 {
			name = p.lastName()
		}
		text += l.text(i) + p.vertices[i+1].text(name)
	}
	return text
}

func (p *pattern) lastName() string {
	if p.isClosed {
		return "s"
	}
	return "t"
}

func (v vertexTerm) text(name string) string {
	if v.vid < 0 {
		return "(" + name + v.label + ")"
	}
	return fmt.Sprintf("(%s%s {vid: %d})", name, v.label, v.vid)
}

func (l link) text(number int) string {
	var parts []string
	for i, e := range l.edges {
		name := fmt.Sprintf("e%d_%d", number, i)
		fill := name + e.label
		if e.weightLimit < 9 {
			fill += fmt.Sprintf(" WHERE %s.w < %d", name, e.weightLimit)
		}
		part := fmt.Sprintf("-[%s COST %s.w]-", fill, name)
		if !e.forth {
			part = "<" + part
		} else if !e.back {
			part += ">"
		}
		parts = append(parts, part)
	}
	text := strings.Join(parts, "()")
	if len(parts) > 1 {
		text = " (()" + text + "()) "
	}
	if l.isQuantified {
		text += strings.Replace(fmt.Sprintf("{%d,%d}", l.min, l.max), fmt.Sprint(unbounded), "", 1)
	}
	return text
}

// path is one match. firstWeights is the sum of the weights of the first link's first edges.
type path struct {
	vertices     []int
	edges        []*edge
	firstWeights int
}

// longestWalk bounds the reference under WALK. With five vertices, no best walk that the patterns allow is longer.
const longestWalk = 7

// matches lists every path that the pattern and its mode allow, before any selector.
func (p *pattern) matches(g *graph) (all []path) {
	var follow func(at path, link, times, edge int)
	follow = func(at path, link, times, edge int) {
		here := at.vertices[len(at.vertices)-1]
		if _, exists := g.tags[here]; !exists || !p.allows(at) || times == 0 && edge == 0 && !p.vertices[link].accepts(g, here) {
			return
		}
		if link == len(p.links) {
			if !p.isClosed || here == at.vertices[0] {
				all = append(all, at)
			}
			return
		}
		l := p.links[link]
		if edge == 0 && times >= l.min {
			follow(at, link+1, 0, 0)
		}
		if times == l.max || p.mode == "WALK" && l.max == unbounded && times == longestWalk {
			return
		}
		for _, e := range g.edges {
			for _, far := range l.edges[edge].farEnds(e, here) {
				next := path{append(slices.Clip(at.vertices), far), append(slices.Clip(at.edges), e), at.firstWeights}
				if link == 0 && edge == 0 {
					next.firstWeights += e.weight
				}
				follow(next, link, times+(edge+1)/len(l.edges), (edge+1)%len(l.edges))
			}
		}
	}
	for vid := range vertexCount {
		follow(path{vertices: []int{vid}}, 0, 0, 0)
	}
	return all
}

func (v vertexTerm) accepts(g *graph, vid int) bool {
	return (v.vid < 0 || v.vid == vid) && vertexLabels[v.label](func(tag string) bool { return slices.Contains(g.tags[vid], tag) })
}

func (t edgeTerm) farEnds(e *edge, from int) []int {
	switch {
	case e.weight >= t.weightLimit, t.label == ":e" && e.label != "e", t.label == ":!e" && e.label == "e":
	case t.forth && e.src == from:
		return []int{e.dst}
	case t.back && e.dst == from:
		return []int{e.src}
	}
	return nil
}

func (p *pattern) allows(at path) bool {
	switch last := len(at.vertices) - 1; p.mode {
	case "WALK":
		return true
	case "ACYCLIC":
		return !repeats(at.vertices)
	case "SIMPLE":
		return !repeats(at.vertices[:last]) && !repeats(at.vertices[1:])
	}
	return !repeats(at.edges)
}

func repeats[T comparable](list []T) bool {
	for i, item := range list {
		if slices.Contains(list[:i], item) {
			return true
		}
	}
	return false
}
