package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"time"
)

const (
	communitySize = 200
	countries     = 100
	maxOutDegree  = 2000
	// vidSpacing is the average gap between VIDs.
	vidSpacing = 1000
)

// generator makes a social graph. It numbers people from 0, and each run of
// communitySize numbers is a community. Neither VIDs nor the order of rows show
// that numbering.
type generator struct {
	graphSpec
	random *rand.Rand
	vids   []int64
}

type edge struct{ src, dst int32 }

func newGenerator(spec graphSpec) *generator {
	g := &generator{graphSpec: spec, random: rand.New(rand.NewPCG(spec.seed, 0)), vids: make([]int64, spec.people)}
	for person, slot := range g.random.Perm(spec.people) {
		g.vids[person] = int64(slot)*vidSpacing + g.random.Int64N(vidSpacing)
	}
	return g
}

// skewed draws from 0 to n-1. The chance of 0 is n^(-1/power).
func (g *generator) skewed(n int, power float64) int {
	return int(float64(n) * math.Pow(g.random.Float64(), power))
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
				dst = byFame[g.skewed(g.people, 3)]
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
		line = append(line, "user-"...)
	}
	return append(strconv.AppendInt(line, g.vids[person], 10), ',')
}

// writePeople writes rows of vid, name, age and country.
func (g *generator) writePeople(w io.Writer) error {
	out := bufio.NewWriter(w)
	var line []byte
	for row, person := range g.random.Perm(g.people) {
		line = g.appendVID(line[:0], person)
		line = fmt.Appendf(line, "Person %d,%d,C%02d\n", row, 16+g.random.IntN(64), g.skewed(countries, 2))
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// writeFollows writes rows of src, dst, weight and since.
func (g *generator) writeFollows(w io.Writer) error {
	var days []string
	for day := time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() <= 2024; day = day.AddDate(0, 0, 1) {
		days = append(days, day.Format(","+time.DateOnly+"\n"))
	}
	out := bufio.NewWriter(w)
	var line []byte
	for _, e := range g.edges() {
		line = g.appendVID(g.appendVID(line[:0], int(e.src)), int(e.dst))
		line = strconv.AppendInt(line, 1+g.random.Int64N(100), 10)
		line = append(line, days[g.random.IntN(len(days))]...)
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
