package limits

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

const (
	memoryLimit = 256 << 20
	outOfMemory = "53200"
)

func serveInLittleMemory(t *testing.T) *program.Process {
	return program.Serve(t, "--memory-limit", fmt.Sprint(memoryLimit))
}

func checkPeak(t *testing.T, p *program.Process, after string) {
	t.Helper()
	peak := p.PeakResident()
	if t.Logf("%4d MB after %s", peak>>20, after); peak > memoryLimit*3/2 {
		t.Errorf("after %s the process has passed 1.5 times its limit", after)
	}
}

const endless = "generate_series(1, 2000000000) i"

var greedyQueries = map[string]string{
	"sort":                     "SELECT i FROM " + endless + " ORDER BY -i",
	"sort of text":             "SELECT repeat('x', 500) || i FROM " + endless + " ORDER BY 1",
	"sort of one long value":   "SELECT i FROM repeat('x', 10000000) s, generate_series(1, 100) i ORDER BY s, i",
	"groups of one long array": "SELECT DISTINCT a, i FROM (SELECT ARRAY[repeat('x', 10000000)] OFFSET 0) s (a), generate_series(1, 100) i",
	"join":                     "SELECT count(*) FROM " + endless + " FULL JOIN generate_series(1, 2000000000) j ON i = j",
	"groups":                   "SELECT i, count(*), sum(i) FROM " + endless + " GROUP BY i",
	"distinct":                 "SELECT count(DISTINCT i) FROM " + endless,
	"window":                   "SELECT rank() OVER (ORDER BY -i) FROM " + endless,
	"string_agg":               "SELECT string_agg(repeat('x', 1000), ',') FROM " + endless,
	"array_agg":                "SELECT array_agg(i) FROM " + endless,
	"json_agg":                 "SELECT json_agg(repeat('x', 1000)) FROM " + endless,
	"recursion":                "WITH RECURSIVE r (n) AS (SELECT i::bigint FROM generate_series(1, 2000) i UNION SELECT n + 2000 FROM r) SELECT count(*) FROM r",
	"doubling rows":            "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n FROM r, generate_series(1, 10)) SELECT count(*) FROM r",
	"doubling text":            "WITH RECURSIVE r (s) AS (SELECT 'x' UNION ALL SELECT s || s FROM r) SELECT max(length(s)) FROM r",
	"paths":                    "SELECT * FROM GRAPH_TABLE (MATCH (a)-[:e]->{6}(b) COLUMNS (a.vid AS a, b.vid AS b)) ORDER BY a + b",
	"repeat":                   "SELECT repeat('x', 1000000000)",
	"wide batch":               "SELECT repeat(i::text, 1000000) FROM " + endless,
	"array_fill":               "SELECT array_fill(1, ARRAY[100000000])",
	"jsonb":                    "SELECT ('[' || repeat('1e100000,', 2500) || '1]')::jsonb",
	"held cursor":              "DECLARE c CURSOR WITH HOLD FOR SELECT i FROM " + endless,
	"insert":                   "INSERT INTO t SELECT i, md5(i::text) FROM " + endless,
	"insert edges":             "INSERT INTO e SELECT i, i + 1 FROM generate_series(100000, 2000000000) i",
	"long text":                "SELECT '" + strings.Repeat("x", 100<<20) + "'",
	"long list":                "SELECT 1 IN (" + strings.Repeat("1,", 3_000_000) + "1)",
}

// bystand keeps a client reading and writing until the returned function is called.
func bystand(t *testing.T, p *program.Process) (stop func()) {
	conn, done := connect(t, p), make(chan struct{})
	expect(t, conn, ok, "CREATE TABLE visits (n int)")
	var running sync.WaitGroup
	running.Go(func() {
		for !t.Failed() {
			select {
			case <-done:
				return
			default:
				expect(t, conn, ok, "INSERT INTO visits VALUES (1); SELECT n FROM visits ORDER BY n; SELECT pg_sleep(0.02)")
			}
		}
	})
	return func() {
		close(done)
		running.Wait()
	}
}

func TestMemoryOfQueries(t *testing.T) {
	p := serveInLittleMemory(t)
	conn := connect(t, p)
	expect(t, conn, ok, `CREATE TABLE t (a int, s text); CREATE EDGE e; CREATE TAG v; INSERT INTO v SELECT generate_series(0, 999);
		INSERT INTO e SELECT i, (i * 7 + j) % 1000 FROM generate_series(0, 999) i, generate_series(1, 30) j`)
	defer bystand(t, p)()
	for name, sql := range greedyQueries {
		expect(t, conn, outOfMemory, sql)
		checkPeak(t, p, name)
	}
	var together sync.WaitGroup
	for _, name := range []string{"sort", "sort of text", "groups", "string_agg", "wide batch", "doubling text", "insert"} {
		other := connect(t, p)
		together.Go(func() { expect(t, other, outOfMemory, greedyQueries[name]) })
	}
	together.Wait()
	checkPeak(t, p, "several at once")

	result := conn.ExecParams(t.Context(), "SELECT length($1::text)", [][]byte{[]byte(strings.Repeat("x", 200<<20))}, nil, nil, nil).Read()
	if checkPeak(t, p, "a huge parameter"); outcome(result.Err) != outOfMemory {
		t.Errorf("a huge parameter: got %v", result.Err)
	}
	for name, text := range map[string]string{"COPY of many rows": "1\t" + strings.Repeat("x", 100) + "\n", "COPY of one row": "x"} {
		if _, err := conn.CopyFrom(t.Context(), repeating(text), "COPY t FROM STDIN"); outcome(err) != outOfMemory {
			t.Errorf("%s: got %v", name, err)
		}
		checkPeak(t, p, name)
	}

	expect(t, conn, ok, "SELECT i FROM generate_series(1, 1000000) i ORDER BY -i OFFSET 999999; SELECT repeat('x', 20000000)")
	checkPeak(t, p, "queries that fit")
}

// repeating gives a text again and again.
func repeating(text string) io.Reader {
	reader, writer := io.Pipe()
	go func() {
		block := []byte(strings.Repeat(text, 1+64<<10/len(text)))
		for range 4 * memoryLimit / len(block) {
			_, _ = writer.Write(block) // a pipe's only error is that it is closed
		}
		writer.Close()
	}()
	return reader
}

func TestMemoryOfStoredData(t *testing.T) {
	for name, test := range map[string]struct{ create, insert, remove string }{
		"rows":  {"CREATE TABLE t (a int PRIMARY KEY, s text)", "INSERT INTO t SELECT i, repeat(i::text, 200) FROM generate_series(%[1]d00, %[1]d99) i", "DELETE FROM t"},
		"edges": {"CREATE EDGE t (w float8)", "INSERT INTO t (src, dst, w) SELECT i, i / 7, random() FROM generate_series(%[1]d00000, %[1]d99999) i", "DELETE FROM t WHERE src % 4 > 0"},
	} {
		t.Run(name, func(t *testing.T) {
			p := serveInLittleMemory(t)
			conn, commits := connect(t, p), 0
			expect(t, conn, ok, test.create)
			got := ok
			for ; got == ok; commits++ {
				got = run(t, conn, fmt.Sprintf(test.insert, 1+commits))
			}
			if got != outOfMemory || commits < 10 {
				t.Fatalf("got %s after %d commits", got, commits)
			}
			checkPeak(t, p, "storing "+p.Ask("postgres", "SELECT count(*) FROM t")+" rows")
			if name == "edges" {
				for _, algorithm := range []string{"pagerank('t', iterations => 1)", "louvain('t')"} {
					if got := run(t, conn, "SELECT count(*) FROM "+algorithm); got != ok && got != outOfMemory {
						t.Errorf("%s: got %s", algorithm, got)
					}
					checkPeak(t, p, algorithm)
				}
			}
			expect(t, conn, ok, test.remove)
			checkPeak(t, p, "deleting")
			eventually(t, "deleting makes room", func() bool { return run(t, conn, fmt.Sprintf(test.insert, 1+commits)) == ok })
			expect(t, conn, ok, "DROP TABLE t")
			expect(t, conn, ok, "CREATE TABLE u AS SELECT repeat(i::text, 200) FROM generate_series(10000, 40000) i")
			checkPeak(t, p, "dropping and loading")
		})
	}
}

func TestMemoryOfAClientThatStopsReading(t *testing.T) {
	p := serveInLittleMemory(t)
	stalled := connect(t, p)
	if !stalled.Exec(t.Context(), "SELECT i, repeat('x', 1000) FROM "+endless).NextResult() {
		t.Fatal("no result")
	}
	expect(t, connect(t, p), ok, "SELECT pg_sleep(0.5); SELECT length(repeat('x', 40000000))")
	checkPeak(t, p, "a stalled result")
	stalled.Conn().Close()
	eventually(t, "the session ends", func() bool {
		return p.Ask("postgres", "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'SELECT i,%'") == "0"
	})
}

func TestMemoryOfSchemaChanges(t *testing.T) {
	p := serveInLittleMemory(t)
	conn := connect(t, p)
	expect(t, conn, ok, "CREATE TABLE parent (a int PRIMARY KEY); INSERT INTO parent VALUES (-1); CREATE TABLE t (a int, s text)")
	for range 12 {
		expect(t, conn, ok, "INSERT INTO t SELECT i % 100, 'the same start ' || i % 100 FROM generate_series(1, 1000000) i")
	}
	defer bystand(t, p)()
	expect(t, conn, ok, "ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES parent NOT VALID")
	for _, sql := range []string{
		"ALTER TABLE t ALTER s TYPE text USING repeat(s, 10)", "ALTER TABLE t ADD r text DEFAULT md5(random()::text)", "CREATE INDEX ON t (s, a)",
	} {
		expect(t, conn, outOfMemory, sql)
		checkPeak(t, p, sql)
	}
	for _, sql := range []string{"DELETE FROM parent", "CREATE INDEX ON t (a)", "VACUUM FULL t"} { // how many runs there are decides these
		if got := run(t, conn, sql); got != ok && got != outOfMemory {
			t.Errorf("%s: got %s", sql, got)
		}
		checkPeak(t, p, sql)
	}
}

func TestMemoryOfColumnarCopies(t *testing.T) {
	const (
		manyRows = "SELECT i, lpad(i::text, 200) FROM generate_series(1, 1000000) i"
		longRows = "SELECT i, s FROM repeat('x', 1000000) s, generate_series(1, 400) i"
	)
	p := serveInLittleMemory(t)
	conn := connect(t, p)
	expect(t, conn, ok, "CREATE TABLE t (a int, s text)")
	for _, format := range []string{"parquet", "arrow"} {
		for _, query := range []string{manyRows, longRows} {
			file, err := os.Create(filepath.Join(t.TempDir(), format))
			if err != nil {
				t.Fatal(err)
			}
			defer file.Close()
			if _, err := conn.CopyTo(t.Context(), file, fmt.Sprintf("COPY (%s) TO STDOUT (FORMAT %s)", query, format)); err != nil {
				t.Errorf("%s of %s: got %v", format, query, err)
			}
			checkPeak(t, p, "writing "+format+" of "+query)
			if _, err := conn.CopyFrom(t.Context(), io.NewSectionReader(file, 0, math.MaxInt64), "COPY t FROM STDIN (FORMAT "+format+")"); outcome(err) != outOfMemory {
				t.Errorf("%s of %s: got %v", format, query, err)
			}
			checkPeak(t, p, "reading it")
		}
	}
}
