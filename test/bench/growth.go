package main

import (
	"context"
	"fmt"
	"slices"
)

const (
	liveBytesTarget = 40    // for each edge
	residentTarget  = 1.5e9 // while loading the standard size
)

// profile is what one size of graph costs a fresh Edgewire.
type profile struct {
	result
	edges int
	// peakResident covers the load, and the work in the background that it sets off.
	peakResident int
	// liveHeap is taken after the queries, so it includes whatever they cache.
	liveHeap int
}

func (p profile) bytesPerEdge() float64 { return float64(p.liveHeap) / float64(p.edges) }

func (b *bench) profile(ctx context.Context, people int) (profile, error) {
	spec := graphSpec{people: people, seed: b.seed}
	if p, known := b.profiles[spec]; known {
		return p, nil
	}
	own, _, queries, err := b.alone()
	if err != nil {
		return profile{}, err
	}
	g, err := b.graph(spec)
	if err == nil && spec == b.standard() {
		err = b.discard(edgewireName) // its peak may be a query's
	}
	if err != nil {
		return profile{}, err
	}
	p := profile{edges: g.rows[edgeTable]}
	err = b.with(ctx, own, g, func(in *instance) (err error) {
		pid := in.server().process.Process.Pid
		if err = awaitIdle(ctx, pid); err != nil {
			return err
		}
		if p.peakResident, err = peakResident(pid); err != nil {
			return err
		}
		if p.result, err = b.measureOn(ctx, in, queries); err != nil {
			return err
		}
		if p.liveHeap, err = in.server().liveHeap(ctx); err != nil {
			return err
		}
		// No peer runs at the largest size, so other wordings vouch for the answers.
		_, err = b.measureOn(ctx, in, secondOpinions(queries))
		return err
	})
	if err == nil {
		p.heading = grouped(p.edges) + " edges"
		b.profiles[spec] = p
	}
	return p, err
}

// secondOpinions gives the first rewording of each query, to run once.
func secondOpinions(queries []query) (opinions []query) {
	for _, q := range queries {
		first := withRewordings([]query{q}, rewordings)[1]
		first.runs = 1
		opinions = append(opinions, first)
	}
	return opinions
}

func (b *bench) memorySuite(ctx context.Context) (string, error) {
	p, err := b.profile(ctx, b.people)
	if err != nil {
		return "", err
	}
	return b.captioned("The live heap is the whole server's, by Go's collector, after the load and the queries.", grid{
		{"Memory", "Edgewire", "At most"},
		{"Live heap, MB", megabytes(p.liveHeap), ""},
		{"Live heap, bytes an edge", rounded(p.bytesPerEdge()), verdict(exactly(liveBytesTarget), p.bytesPerEdge() <= liveBytesTarget)},
		{"Most resident while loading, MB", megabytes(p.peakResident), verdict(megabytes(residentTarget), p.peakResident <= residentTarget)},
	}), nil
}

func (b *bench) growthSuite(ctx context.Context) (string, error) {
	sizes := []int{b.people / 10, b.people}
	if b.huge {
		sizes = append(sizes, b.people*10)
	}
	var profiles []profile
	var results []result
	for _, people := range sizes {
		p, err := b.profile(ctx, people)
		if err != nil {
			return "", err
		}
		profiles, results = append(profiles, p), append(results, p.result)
	}
	times := timesGrid(loadAnd(b.chosen(workload)), results...)
	memory := grid{{"live heap, MB"}, {"live heap, bytes an edge"}, {"most resident while loading, MB"}}
	addToMemory := func(cells ...string) {
		for i, cell := range cells {
			memory[i] = append(memory[i], cell)
		}
	}
	for _, p := range profiles {
		addToMemory(megabytes(p.liveHeap), rounded(p.bytesPerEdge()), megabytes(p.peakResident))
	}
	for i, large := range profiles[1:] {
		small := profiles[i]
		times.addRatios("Growth to "+large.heading, large.result, small.result)
		addToMemory(ratio(large.liveHeap, small.liveHeap), ratio(large.bytesPerEdge(), small.bytesPerEdge()), ratio(large.peakResident, small.peakResident))
	}
	return fmt.Sprintf("Edgewire's median milliseconds, and its memory. Each graph has ten times the people of the one before.\n\n%s",
		slices.Concat(times, memory)), nil
}
