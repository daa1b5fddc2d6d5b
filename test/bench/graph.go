package main

import (
	"fmt"
	"math"
)

// maxStarts bounds how many people the queries start from.
const maxStarts = 1000

// graphSpec is all that decides a social graph's content.
type graphSpec struct {
	people   int
	textVIDs bool
	seed     uint64
}

func (b *bench) standard() graphSpec { return graphSpec{people: b.people, seed: b.seed} }

func (b *bench) standardGraph() (*dataset, error) { return b.graph(b.standard()) }

func (b *bench) graph(spec graphSpec) (_ *dataset, err error) {
	if b.graphs[spec] == nil {
		b.graphs[spec], err = spec.open(b.cache)
	}
	return b.graphs[spec], err
}

func (s graphSpec) open(cache string) (*dataset, error) {
	if s.people < 2 || s.people > math.MaxInt32 {
		return nil, fmt.Errorf("cannot make a graph of %d people", s.people)
	}
	g := &dataset{
		content:  fmt.Sprintf("social-%d-seed%d", s.people, s.seed),
		textVIDs: s.textVIDs,
		tables: []table{
			{tagTable, "person", []string{"name text", "age int", "country text"}},
			{edgeTable, "follow", []string{"weight int", "since date"}},
		},
		views: rewordingViews,
	}
	err := g.open(cache, func(out files) {
		gen := newGenerator(s)
		gen.writePeople(out["person"])
		gen.writeFollows(out["follow"])
	})
	if err != nil {
		return nil, err
	}
	g.about = fmt.Sprintf("%s people, %s edges, %s VIDs", grouped(s.people), grouped(g.rows[edgeTable]), g.vidType("int64", "text"))
	people, err := g.firstRows("person", maxStarts)
	for _, person := range people {
		g.starts = append(g.starts, person[0])
	}
	return g, err
}
