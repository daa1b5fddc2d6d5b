package algorithms

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/answer"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

func ask(t *testing.T, conn *pgconn.PgConn, sql string, args ...any) [][]string {
	t.Helper()
	sql = fmt.Sprintf(sql, args...)
	a := answer.Ask(t.Context(), conn, sql)
	if a.Err != nil {
		t.Fatalf("%s: %v", sql, a.Err)
	}
	return a.Rows
}

func TestRandomMultigraphs(t *testing.T) {
	const seeds = 60
	server := subject.Start(t)
	admin := answer.Connect(t, server.URL("postgres"), nil)
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			ask(t, admin, "CREATE SPACE s%d (vid_type = %s)", seed, []string{"int64", "text", "fixed_string(3)"}[seed%3])
			conn := answer.Connect(t, server.URL(fmt.Sprint("s", seed)), nil)
			tagged, edges := loadRandom(t, conn, random)
			ends := map[int]bool{}
			for _, e := range edges {
				ends[e.src], ends[e.dst] = true, true
			}
			among := slices.DeleteFunc(slices.Clone(edges), func(e edge) bool {
				return !slices.Contains(tagged, e.src) || !slices.Contains(tagged, e.dst)
			})
			for tag, g := range map[string]graph{"NULL": {slices.Sorted(maps.Keys(ends)), edges}, "'member'": {tagged, among}} {
				compareAll(t, conn, g, true, tag, seed)
				compareAll(t, conn, g, false, tag, seed)
			}
		})
	}
}

// firstVID has as many digits as the last, so that text VIDs sort as numbers do.
const firstVID = 100

// loadRandom may leave the edges in one run or several, with deletions, and uncommitted.
func loadRandom(t *testing.T, conn *pgconn.PgConn, random *rand.Rand) (tagged []int, edges []edge) {
	t.Helper()
	ask(t, conn, "CREATE TAG member; CREATE EDGE link (w %s)", []string{"float8", "real", "numeric"}[random.IntN(3)])
	vertices := 1 + random.IntN(24)
	for _, v := range random.Perm(vertices) {
		if random.IntN(5) > 0 {
			tagged = append(tagged, firstVID+v)
			ask(t, conn, "INSERT INTO member VALUES ('%d')", firstVID+v)
		}
	}
	slices.Sort(tagged)
	for round := range random.IntN(4) {
		if round == 0 && random.IntN(2) == 0 || round == 2 {
			ask(t, conn, "BEGIN")
		}
		rows := make([]string, 1+random.IntN(3*vertices)>>round)
		for i := range rows {
			e := edge{firstVID + random.IntN(vertices), firstVID + random.IntN(vertices), float64(random.IntN(12)) / 4}
			rows[i], edges = fmt.Sprintf("('%d', '%d', %d, %g)", e.src, e.dst, 1000*round+i, e.weight), append(edges, e)
		}
		ask(t, conn, "INSERT INTO link VALUES %s", strings.Join(rows, ", "))
		if doomed := edges[0].weight; random.IntN(3) == 0 {
			ask(t, conn, "DELETE FROM link WHERE w = %g", doomed)
			edges = slices.DeleteFunc(edges, func(e edge) bool { return e.weight == doomed })
		}
	}
	return tagged, edges
}

func compareAll(t *testing.T, conn *pgconn.PgConn, g graph, directed bool, tag string, seed uint64) {
	t.Helper()
	walked := g
	if !directed {
		walked = g.undirected()
	}
	source, iterations, damping := firstVID+int(seed%4), int(seed%7), float64(seed%5)/4
	for call, want := range map[string]values{
		"pagerank('link'": walked.pageRank(0.85, 20),
		fmt.Sprintf("pagerank('link', %g, %d", damping, iterations): walked.pageRank(damping, iterations),
		"connected_components('link'":                               g.undirected().strongComponents(),
		"strong_components('link'":                                  walked.strongComponents(),
		"label_propagation('link'":                                  g.labelPropagation(10),
		fmt.Sprintf("label_propagation('link', %d", iterations):     g.labelPropagation(iterations),
		"louvain('link'":                                            g.unweighted().louvain(),
		"louvain('link', 'w'":                                       g.louvain(),
		"clustering_coefficient('link'":                             walked.clustering(),
		"triangle_count('link'":                                     g.triangles(),
		"k_core('link'":                                             g.cores(),
		fmt.Sprintf("bfs('link', '%d'", source):                     walked.unweighted().distances(source),
		fmt.Sprintf("shortest_distances('link', '%d'", source):      walked.unweighted().distances(source),
		fmt.Sprintf("shortest_distances('link', '%d', 'w'", source): walked.distances(source),
	} {
		call = fmt.Sprintf("%s, tag => %s, directed => %t)", call, tag, directed)
		rows, got := ask(t, conn, "SELECT * FROM %s", call), values{}
		for _, row := range rows {
			vid, _ := strconv.Atoi(row[0])
			var err error
			if got[vid], err = strconv.ParseFloat(row[1], 64); err != nil {
				t.Fatal(err)
			}
		}
		if len(rows) != len(want) || !maps.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s on %v\ngot  %v\nwant %v", call, g, got, want)
		}
	}
}
