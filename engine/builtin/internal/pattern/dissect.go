package pattern

import (
	"fmt"
	"slices"
	"strings"
)

// preference says which of its possible matches a part of an expression takes,
// as the manual's section "Regular Expression Matching Rules" lays down.
type preference uint8

const (
	indifferent preference = 0
	longer      preference = 1
	shorter     preference = 2
	mixed                  = longer | shorter
)

type nodeKind uint8

const (
	opaque      nodeKind = iota // holds no group
	capture                     // group number, around parts[0]
	sequence                    // parts[0], then parts[1]
	alternation                 // one of parts
	iteration                   // parts[0], up to number times, or without limit if that is negative
)

// node is a part of an expression. Only the structure that leads to a group is kept.
type node struct {
	kind   nodeKind
	parts  []*node
	number int
	// source is the part in Go's syntax, fit to be concatenated.
	source string
	// prefers is the node's own preference, and contains all those within it.
	prefers, contains preference
	machine           *machine
}

func leaf(source string) *node { return &node{source: source} }

// combine makes a node of parts, whose preference is the first that there is.
func combine(kind nodeKind, source string, prefers preference, parts ...*node) *node {
	n := &node{source: source, prefers: prefers, contains: prefers}
	for _, part := range parts {
		if part.kind != opaque || kind == capture {
			n.kind, n.parts = kind, parts
		}
		if n.contains |= part.contains; n.prefers == indifferent {
			n.prefers = part.prefers
		}
	}
	return n
}

func joinSources(parts []*node, separator string) string {
	sources := make([]string, len(parts))
	for i, part := range parts {
		sources[i] = part.source
	}
	return strings.Join(sources, separator)
}

// mergeRuns joins neighbours that have no group and agree in preference, since they choose their match as one.
func mergeRuns(atoms []*node) (runs []*node) {
	for len(atoms) > 0 {
		count, contains := 0, indifferent
		for count < len(atoms) && atoms[count].kind == opaque && contains|atoms[count].contains != mixed {
			contains |= atoms[count].contains
			count++
		}
		if count <= 1 {
			runs, atoms = append(runs, atoms[0]), atoms[1:]
		} else {
			runs, atoms = append(runs, combine(sequence, joinSources(atoms[:count], ""), indifferent, atoms[:count]...)), atoms[count:]
		}
	}
	return runs
}

// repeated applies a quantifier. A group captures its last repetition.
func repeated(atom *node, least, most int, prefers preference) *node {
	bounded := func(least, most int) string {
		if most < 0 {
			return fmt.Sprintf("(?:%s){%d,}", atom.source, least)
		}
		return fmt.Sprintf("(?:%s){%d,%d}", atom.source, least, most)
	}
	switch {
	case most == 0:
		return leaf("")
	case least == 0:
		n := combine(iteration, bounded(least, most), prefers, atom)
		n.number = most
		return n
	}
	leading := combine(opaque, bounded(least-1, most-1), prefers, &node{prefers: atom.prefers})
	return combine(sequence, bounded(least, most), prefers, leading, atom)
}

// dissect shares out a span that n is known to match among the groups in it.
func (re *Regexp) dissect(n *node, text string, span Span) {
	switch n.kind {
	case opaque:
	case capture:
		re.captures[n.number] = span
		re.dissect(n.parts[0], text, span)
	case alternation:
		if i := slices.IndexFunc(n.parts, func(branch *node) bool { return re.machineOf(branch).covers(text, span) }); i >= 0 {
			re.dissect(n.parts[i], text, span)
		}
	case sequence:
		for _, middle := range re.preferredEnds(n.parts[0], text, span) {
			if rest := (Span{middle, span.End}); re.machineOf(n.parts[1]).covers(text, rest) {
				re.dissect(n.parts[0], text, Span{span.Start, middle})
				re.dissect(n.parts[1], text, rest)
				return
			}
		}
	case iteration:
		if last := re.lastRepetition(n.parts[0], n.number, text, span); last != NoSpan {
			re.dissect(n.parts[0], text, last)
		}
	}
}

func (re *Regexp) preferredEnds(n *node, text string, within Span) []int {
	ends := re.machineOf(n).ends(text, within)
	if n.prefers != shorter {
		slices.Reverse(ends)
	}
	return ends
}

// lastRepetition cuts a span into at most that many matches of atom, each as
// the atom prefers and none of them empty, unless the span is.
func (re *Regexp) lastRepetition(atom *node, most int, text string, span Span) Span {
	if span.Start == span.End {
		if atom.prefers == shorter || !re.machineOf(atom).covers(text, span) {
			return NoSpan
		}
		return span
	}
	type cut struct{ at, count int }
	type attempt struct {
		cut
		ends []int
	}
	tried := map[cut]bool{}
	path := []attempt{{cut{span.Start, 1}, re.preferredEnds(atom, text, span)}}
	for len(path) > 0 && re.spend(1) == nil {
		top := &path[len(path)-1]
		if len(top.ends) == 0 {
			path = path[:len(path)-1]
			continue
		}
		next := cut{at: top.ends[0]}
		if top.ends = top.ends[1:]; most > 0 {
			next.count = top.count + 1
		}
		if next.at == span.End {
			return Span{top.at, span.End}
		}
		if next.at > top.at && top.count != most && !tried[next] {
			tried[next] = true
			path = append(path, attempt{next, re.preferredEnds(atom, text, Span{next.at, span.End})})
		}
	}
	return NoSpan
}
