package patterns

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/edgewire-db/edgewire/pgwire/pgtest"
)

var (
	firstSeed = flag.Uint64("seed", 1, "seed of the first graph")
	graphs    = flag.Uint64("graphs", 60, "number of graphs")
)

const patternsPerGraph = 25

func TestAgainstEnumeration(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*graphs; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 0))
			g, setup := newGraph(r)
			setup = append(setup, pick(r, "SELECT 1", "SELECT 1", "SET edgewire.batch_size = 2", "SET edgewire.graph_rewrites = off"))
			c := &comparison{T: t, setup: setup}
			c.load(g)
			for range patternsPerGraph {
				c.compare(g, newPattern(r), pick(r, -1, -1, r.IntN(vertexCount)), pick(r, -1, -1, r.IntN(vertexCount)))
			}
		})
	}
}

type comparison struct {
	*testing.T
	conn  *pgx.Conn
	setup []string
	sql   string
}

func (c *comparison) fail(format string, args ...any) {
	c.Helper()
	c.Fatalf("%s;\n%s\n%s", strings.Join(c.setup, ";\n"), c.sql, fmt.Sprintf(format, args...))
}

func (c *comparison) load(g *graph) {
	var err error
	if c.conn, err = pgx.Connect(c.Context(), pgtest.Start(c).URL); err != nil {
		c.Fatal(err)
	}
	for _, c.sql = range c.setup {
		if _, err := c.conn.Exec(c.Context(), c.sql); err != nil {
			c.fail("%v", err)
		}
	}
	uuids := query[int64](c, "SELECT _uuid FROM (SELECT _uuid, rank FROM e UNION ALL SELECT _uuid, rank FROM f) edges ORDER BY rank")
	for i, e := range g.edges {
		e.uuid = uuids[i]
	}
}

func query[T any](c *comparison, sql string) []T {
	c.sql = sql
	rows, _ := c.conn.Query(c.Context(), sql)
	values, err := pgx.CollectRows(rows, pgx.RowTo[T])
	if err != nil {
		c.fail("%v", err)
	}
	return values
}

func (p path) ends() string { return fmt.Sprint(p.vertices[0], " ", p.vertices[len(p.vertices)-1]) }

func (p path) cost() (total int) {
	for _, e := range p.edges {
		total += e.weight
	}
	return total
}

func (p path) String() string {
	uuids := make([]int64, len(p.edges))
	for i, e := range p.edges {
		uuids[i] = e.uuid
	}
	list := strings.NewReplacer("[", "{", "]", "}", " ", ",")
	return fmt.Sprint(p.ends(), " ", list.Replace(fmt.Sprint(p.vertices)), " ", list.Replace(fmt.Sprint(uuids)), " ", len(p.edges), p.cost(), p.firstWeights)
}

// compare asks for a pattern's rows, their count, their distinct ends and their lengths, each of which gets another plan.
func (c *comparison) compare(g *graph, p *pattern, start, end int) {
	weights, filter := "e0_0.w", "true"
	if p.links[0].isQuantified {
		weights = "coalesce(sum(e0_0.w), 0)"
	}
	if start >= 0 {
		filter += fmt.Sprint(" AND s = ", start)
	}
	if end >= 0 {
		filter += fmt.Sprint(" AND t = ", end)
	}
	from := fmt.Sprintf(` FROM GRAPH_TABLE (MATCH %s COLUMNS (s.vid AS s, %s.vid AS t, vertices(p), edges(p), path_length(p) AS length, path_cost(p) AS cost, %s AS w)) WHERE %s`,
		p, p.lastName(), weights, filter)
	allowed := map[string][]path{}
	for _, match := range p.matches(g) {
		if (start < 0 || match.vertices[0] == start) && (end < 0 || match.vertices[len(match.vertices)-1] == end) {
			allowed[match.ends()] = append(allowed[match.ends()], match)
		}
	}
	isCapped := p.mode == "WALK" && p.links[0].max == unbounded && p.selector == "SHORTEST 3"
	if isCapped {
		from += fmt.Sprint(" AND length <= ", longestWalk)
	}

	var wantRanks, gotRanks, wantLengths []string
	unused := map[string][]path{}
	for ends, paths := range allowed {
		for _, match := range paths {
			unused[match.String()] = append(unused[match.String()], match)
		}
		for _, match := range p.selected(paths) {
			wantRanks, wantLengths = append(wantRanks, fmt.Sprint(ends, " ", p.rank(match))), append(wantLengths, fmt.Sprint(ends, " ", len(match.edges)))
		}
	}
	for _, row := range query[string](c, "SELECT concat_ws(' ', s, t, vertices, edges, length, cost, w)"+from) {
		if len(unused[row]) == 0 {
			c.fail("%s is no match, or not that often", row)
		}
		gotRanks, unused[row] = append(gotRanks, fmt.Sprint(unused[row][0].ends(), " ", p.rank(unused[row][0]))), unused[row][1:]
	}
	c.same(gotRanks, wantRanks)
	c.same(query[string](c, "SELECT count(*)::text"+from), []string{fmt.Sprint(len(wantRanks))})
	c.same(query[string](c, "SELECT s || ' ' || t FROM (SELECT DISTINCT s, t"+from+") ends"), slices.Collect(maps.Keys(allowed)))
	if p.selector != "ANY" && p.selector != "ANY CHEAPEST" {
		c.same(query[string](c, "SELECT concat_ws(' ', s, t, length)"+from), wantLengths)
	}
}

// rank is what the selector goes by. Paths of one rank may stand in for each other.
func (p *pattern) rank(match path) int {
	switch p.selector {
	case "ANY":
		return 0
	case "ANY CHEAPEST":
		return match.cost()
	}
	return len(match.edges)
}

func (p *pattern) selected(paths []path) []path {
	slices.SortFunc(paths, func(a, b path) int { return p.rank(a) - p.rank(b) })
	switch {
	case p.selector == "ALL SHORTEST":
		return slices.DeleteFunc(slices.Clone(paths), func(match path) bool { return len(match.edges) > len(paths[0].edges) })
	case p.selector == "SHORTEST 3":
		return paths[:min(len(paths), 3)]
	case p.isSelective():
		return paths[:1]
	}
	return paths
}

func (c *comparison) same(got, want []string) {
	c.Helper()
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		c.fail("got  %q\nwant %q", got[:min(len(got), 40)], want[:min(len(want), 40)])
	}
}
