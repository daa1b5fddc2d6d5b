package datasets

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/subject"
)

var graphalytics = dataset{folder: "graphalytics", vidType: "int64", schema: []string{"CREATE TAG node", "CREATE EDGE link (w float8)"}}

// graphalyticsRuns has, for each algorithm, a query of its value and its own
// arguments for the graphs dir, undir, example-directed and example-undirected.
var graphalyticsRuns = []struct {
	name, value, function string
	args                  [4]string
}{
	{"BFS", "coalesce(depth, 9223372036854775807)", "bfs", [4]string{"1,", "1,", "1,", "2,"}},
	{"SSSP", "coalesce(distance, 'Infinity')", "shortest_distances", [4]string{"1, 'w',", "1, 'w',", "1, 'w',", "2, 'w',"}},
	{"PR", "score", "pagerank", [4]string{"iterations => 14,", "iterations => 26,", "iterations => 2,", "iterations => 2,"}},
	{"CDLP", "community", "label_propagation", [4]string{"5,", "5,", "2,", "2,"}},
	{"WCC", "component", "connected_components", [4]string{}},
	{"LCC", "coefficient", "clustering_coefficient", [4]string{}},
}

func TestGraphalytics(t *testing.T) {
	t.Parallel()
	folder := graphalytics.path(t)
	for _, run := range graphalyticsRuns {
		for i, graph := range []string{"dir", "undir", "example-directed", "example-undirected"} {
			t.Run(run.name+"/"+graph, func(t *testing.T) {
				base := filepath.Join(folder, strings.ToLower(run.name), graph)
				input, output := base+"-input", base+"-output"
				if strings.HasPrefix(graph, "example") {
					input = filepath.Join(folder, "example", graph)
					output = input + "-" + run.name
				}
				c, directed := graphalytics.create(t, subject.Start(t), openPgx), !strings.Contains(graph, "undir")
				loadGraphalytics(t, c, input, directed)
				got := valuesByVertex(t, mustQuery(t, c, fmt.Sprintf(
					"SELECT vid || ' ' || %s FROM node LEFT JOIN %s('link', %s tag => 'node', directed => %t) USING (vid)",
					run.value, run.function, run.args[i], directed)))
				want := valuesByVertex(t, readText(t, output))
				const tolerance = 1e-4 // Graphalytics' own
				if !maps.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance*min(a, b) }) {
					t.Errorf("got  %v\nwant %v", got, want)
				}
			})
		}
	}
}

// loadGraphalytics loads the files input.v and input.e, or else the adjacency lists in input. It stores an undirected edge once.
func loadGraphalytics(t *testing.T, c client, input string, directed bool) {
	t.Helper()
	if _, err := os.Stat(input + ".e"); err == nil {
		must(t, c.copyFrom(t.Context(), "", []file{{input + ".v", "node", "DELIMITER ' '"}, {input + ".e", "link (src, dst, w)", "DELIMITER ' '"}}))
		return
	}
	for line := range strings.Lines(readText(t, input)) {
		vertices := strings.Fields(line)
		for i, v := range vertices {
			must(t, c.exec(t.Context(), fmt.Sprintf("INSERT INTO node SELECT %s EXCEPT SELECT vid FROM node", v)))
			if ends := []string{vertices[0], v}; i > 0 {
				if !directed {
					slices.Sort(ends)
				}
				must(t, c.exec(t.Context(), fmt.Sprintf("INSERT INTO link (src, dst) SELECT %s, %s EXCEPT SELECT src, dst FROM link", ends[0], ends[1])))
			}
		}
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return strings.TrimSpace(string(content))
}

func valuesByVertex(t *testing.T, text string) map[string]float64 {
	t.Helper()
	values := map[string]float64{}
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		value, err := strconv.ParseFloat(fields[1], 64)
		must(t, err)
		values[fields[0]] = value
	}
	return values
}
