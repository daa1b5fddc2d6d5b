package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// TestSuites runs Edgewire on tiny graphs. Where EDGEWIRE_POSTGRES turns on the
// slower comparisons, it also starts each peer that is installed already.
func TestSuites(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("some suites need /proc")
	}
	folder := t.TempDir()
	base := options{
		people: 600, seed: 1, runs: 2, timeout: time.Minute, duration: 30 * time.Millisecond, engines: "edgewire",
		cache: filepath.Join(folder, "graphs"), binary: filepath.Join(folder, "edgewire"),
	}
	if output, err := exec.Command("go", "build", "-C", "../..", "-o", base.binary, "./cmd/edgewire").CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, output)
	}

	t.Run("all", func(t *testing.T) {
		o := base
		o.huge, o.docs = true, filepath.Join(folder, "performance.md")
		if os.Getenv("EDGEWIRE_POSTGRES") != "" {
			for _, e := range allEngines(o)[1:] {
				needsPackages := e.name == kuzuName || e.name == duckDBName
				if e.installed() == nil && (!needsPackages || nodePackagesInstalled()) {
					o.engines += "," + e.name
				}
			}
		}
		defer func(usual []int) { pgbenchClients = usual }(pgbenchClients)
		pgbenchClients = []int{2} // many take PostgreSQL seconds to connect
		defer func(usual []time.Duration) { timeLimits = usual }(timeLimits)
		timeLimits = timeLimits[:1]
		testAllSuites(t, o)
	})

	t.Run("one query", func(t *testing.T) {
		o := base
		o.suites, o.queries, o.explain = "rewordings,lsqb", "hop2/cte", true
		var out strings.Builder
		if err := run(t.Context(), o, &out); err != nil {
			t.Fatal(err)
		}
		if got := out.String(); strings.Count(got, "\n| ") != 4 || !strings.Contains(got, "| hop2 |") || !strings.Contains(got, "| hop2/cte |") {
			t.Errorf("want one table, of hop2 and hop2/cte:\n%s", got)
		}
	})

	t.Run("failing queries", func(t *testing.T) {
		b := newBench(base)
		g, err := graphSpec{people: 20}.open(b.cache)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range []struct {
			sql, cell string
			timeout   time.Duration
		}{
			{"SELECT 1 / 0", "failed", 0},
			{"WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT 0 FROM n) SELECT count(*) FROM n", "over 50", 50 * time.Millisecond},
		} {
			b.timeout, b.failures = c.timeout, nil
			r, err := b.measure(t.Context(), edgewireEngine(b.options), g, []query{{name: "q", text: c.sql}})
			if err != nil || len(b.failures) != 1 || r.cell("q") != c.cell {
				t.Errorf("%s: got %v, %v and %v", c.sql, r, b.failures, err)
			}
		}
	})

	t.Run("bad flags", func(t *testing.T) {
		for want, spoil := range map[string]func(*options){
			`"mane" is not one of`:   func(o *options) { o.suites = "mane" },
			`"hop3" is not one of`:   func(o *options) { o.queries = "hop3" },
			`"sqlite" is not one of`: func(o *options) { o.engines = "sqlite" },
			"<!-- bench:main -->":    func(o *options) { o.docs = os.DevNull },
			"a graph of 1 people":    func(o *options) { o.suites, o.people = "main", 1 },
		} {
			o := base
			spoil(&o)
			if err := run(t.Context(), o, io.Discard); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	})
}

func testAllSuites(t *testing.T, o options) {
	const graphRow = "| triangles | "
	wanted := map[string]string{
		"machine": " cores of ", "main": graphRow, "rewordings": "| scan/column | ", "text": graphRow,
		"tenth": "60 people", "tenth-text": "text VIDs", "lsqb": "| q9 | ", "plain": "| group_by | ",
		"algorithms": "| pagerank | ", "cores": graphRow, "changes": "commits that each", "memory": "| Live heap, bytes an edge | ",
		"growth": "edges | Growth to ", "stream": "| Edgewire | ", "pgbench": "| hop2, prepared, 2 | ",
		"pgbench-tenth": "60 people", "contention": "| hop2, Edgewire | ", "durability": "| Edgewire | ",
		"sorts": "| median | ", "timeouts": "| k_core | ",
	}
	_, noPgbench := findPgbench()
	var markers strings.Builder
	var chosen []string
	for _, s := range suites {
		if !strings.HasPrefix(s.name, "pgbench") || noPgbench == nil {
			chosen = append(chosen, s.name)
			fmt.Fprintf(&markers, "<!-- bench:%[1]s -->\n<!-- /bench:%[1]s -->\n", s.name)
		}
	}
	o.suites = strings.Join(chosen, ",")
	if err := os.WriteFile(o.docs, []byte(markers.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := run(t.Context(), o, io.Discard); err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(o.docs)
	if err != nil {
		t.Fatal(err)
	}
	sections := strings.Split(string(page), "<!-- bench:")[1:]
	for i, name := range chosen {
		if wanted[name] == "" || !strings.Contains(sections[i], wanted[name]) || strings.Contains(sections[i], "NaN") {
			t.Errorf("want %q in %s", wanted[name], sections[i])
		}
	}
	if _, err := os.Stat(strings.TrimSuffix(o.docs, ".md") + ".svg"); err != nil && strings.Contains(o.engines, postgresName) {
		t.Error(err)
	}
}

func TestEachQueryIsReworded(t *testing.T) {
	for _, q := range workload {
		same := where(rewordings, func(r query) bool { return r.original() == q.name && !r.ownAnswer })
		if len(same) < 2 || secondOpinions([]query{q})[0].ownAnswer {
			t.Errorf("%s needs two rewordings with its answer, one of them first", q.name)
		}
	}
	all := names(withRewordings(workload, rewordings))
	slices.Sort(all)
	if len(slices.Compact(all)) != len(workload)+len(rewordings) {
		t.Error("a rewording has no original, or another's name")
	}
}
