package partitions

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

const socialSchema = "CREATE TAG person (name text, age int, country text); CREATE EDGE follow (weight int, since date)"

// graph is the benchmark's two tables, in COPY's text format.
type graph struct {
	vids           []string
	person, follow string
}

// generate gives each person about ten others to follow, among whom the first few are popular.
func generate(people int, vidPrefix string) graph {
	random := rand.New(rand.NewPCG(3, 3))
	var g graph
	var person, follow strings.Builder
	for i := range people {
		g.vids = append(g.vids, fmt.Sprint(vidPrefix, int64(i-people/2)*1_000_000_007))
		fmt.Fprintf(&person, "%s\tPerson %d\t%d\t%c\n", g.vids[i], i, 16+random.IntN(64), 'A'+random.IntN(2)*32+random.IntN(10))
	}
	for _, src := range g.vids {
		followed := map[int]bool{}
		for range 1 + random.IntN(19) {
			if dst := random.IntN(1 + random.IntN(people)); !followed[dst] {
				followed[dst] = true
				fmt.Fprintf(&follow, "%s\t%s\t%d\t%d-06-15\n", src, g.vids[dst], random.IntN(100), 2015+random.IntN(10))
			}
		}
	}
	g.person, g.follow = person.String(), follow.String()
	return g
}

// load copies the graph in. If isStaged it goes by way of temporary tables, since PostgreSQL 15 batches only INSERT.
func (g graph) load(t testing.TB, conn *pgconn.PgConn, isStaged bool) {
	t.Helper()
	for _, table := range []struct{ name, columns, rows string }{{"person", "vid, name, age, country", g.person}, {"follow", "src, dst, weight, since", g.follow}} {
		target := table.name
		if isStaged {
			target = "staged"
			run(t, conn, fmt.Sprintf("CREATE TEMP TABLE staged AS SELECT %s FROM %s WITH NO DATA", table.columns, table.name))
		}
		if _, err := conn.CopyFrom(t.Context(), strings.NewReader(table.rows), fmt.Sprintf("COPY %s (%s) FROM STDIN", target, table.columns)); err != nil {
			t.Fatal(err)
		}
		if isStaged {
			run(t, conn, fmt.Sprintf("INSERT INTO %s (%s) TABLE staged; DROP TABLE staged", table.name, table.columns))
		}
	}
}

type query struct{ name, text string }

// about puts a VID in place of the query's parameter.
func (q query) about(vid string) string { return strings.ReplaceAll(q.text, "$1", "'"+vid+"'") }

// workload reads the queries in plain SQL from the source of the benchmark, which is a program in another module.
func workload(t testing.TB) (queries []query) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "../bench/workload.go", nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	var name string
	for node := range ast.Preorder(file) {
		if field, ok := node.(*ast.KeyValueExpr); ok {
			if literal, ok := field.Value.(*ast.BasicLit); ok {
				switch value, _ := strconv.Unquote(literal.Value); fmt.Sprint(field.Key) {
				case "name":
					name = value
				case "text":
					queries = append(queries, query{name, value})
				}
			}
		}
	}
	if queries = slices.DeleteFunc(queries, func(q query) bool { return strings.Contains(q.text, "GRAPH_TABLE") }); len(queries) < 9 {
		t.Fatalf("found only %d queries in the benchmark", len(queries))
	}
	return queries
}
