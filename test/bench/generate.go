package main

import (
	"bufio"
	"fmt"
	"math"
	"strconv"
	"time"
)

const (
	communitySize = 200
	countries     = 100
	maxOutDegree  = 2000
	textVIDPrefix = "user-"
)

// sparseVID gives the nth VID in order. They are about 1,000 apart, unevenly.
// pgbenchVID is the same formula, by which pgbench picks a person.
func sparseVID(n int64) int64 { return n*1000 + n*n%1000003%1000 }

const pgbenchVID = ":n * 1000 + :n * :n % 1000003 % 1000"

// generator makes a social graph. It numbers people from 0, and each run of
// communitySize numbers is a community. Neither VIDs nor the order of rows show
// that numbering. It holds about 12 bytes an edge: 1.2 GB for 100 million.
type generator struct {
	graphSpec
	random random
	vids   []int64
}

type edge struct{ src, dst int32 }

func newGenerator(spec graphSpec) *generator {
	g := &generator{graphSpec: spec, random: seeded(spec.seed), vids: make([]int64, spec.people)}
	for person, n := range g.random.Perm(spec.people) {
		g.vids[person] = sparseVID(int64(n))
	}
	return g
}

// edges gives each person a log-normal number of others to follow: half in their
// community, and half by fame, of which the most famous of a million gets 1%.
func (g *generator) edges() []edge {
	byFame := g.random.Perm(g.people)
	lastFollower := make([]int, g.people) // plus one
	edges := make([]edge, 0, g.people*11)
	for src := range g.people {
		community := src / communitySize * communitySize
		degree := int(math.Round(math.Exp(1.83 + g.random.NormFloat64())))
		for missing := min(max(degree, 1), maxOutDegree, g.people/2); missing > 0; {
			var dst int
			if g.random.IntN(2) == 0 {
				dst = community + g.random.IntN(min(communitySize, g.people-community))
			} else {
				dst = byFame[g.random.skewed(g.people, 3)]
			}
			if dst != src && lastFollower[dst] != src+1 {
				lastFollower[dst] = src + 1
				edges = append(edges, edge{int32(src), int32(dst)})
				missing--
			}
		}
	}
	g.random.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return edges
}

func (g *generator) appendVID(line []byte, person int) []byte {
	if g.textVIDs {
		// Padded, so that they sort as the integers do, and ties fall the same way.
		return fmt.Appendf(line, textVIDPrefix+"%011d,", g.vids[person])
	}
	return append(strconv.AppendInt(line, g.vids[person], 10), ',')
}

// writePeople writes rows of vid, name, age and country.
func (g *generator) writePeople(out *bufio.Writer) {
	var line []byte
	for row, person := range g.random.Perm(g.people) {
		line = g.appendVID(line[:0], person)
		line = fmt.Appendf(line, "Person %d,%d,C%02d\n", row, 16+g.random.IntN(64), g.random.skewed(countries, 2))
		_, _ = out.Write(line) // Flush reports it
	}
}

// writeFollows writes rows of src, dst, weight and since.
func (g *generator) writeFollows(out *bufio.Writer) {
	var days []string
	for day := time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() <= 2024; day = day.AddDate(0, 0, 1) {
		days = append(days, day.Format(","+time.DateOnly+"\n"))
	}
	var line []byte
	for _, e := range g.edges() {
		line = g.appendVID(g.appendVID(line[:0], int(e.src)), int(e.dst))
		line = strconv.AppendInt(line, 1+g.random.Int64N(100), 10)
		line = append(line, days[g.random.IntN(len(days))]...)
		_, _ = out.Write(line) // Flush reports it
	}
}
