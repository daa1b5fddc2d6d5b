package sqlmap_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/sqlmap"
)

// silentClient takes the answers of statements that give no rows.
type silentClient struct{ sqlmap.Client }

func (silentClient) Complete(string) {}

// BenchmarkOneRow runs a prepared statement on a table of 100,000 rows: as a
// transaction of its own, and in transactions of two lengths, which should cost
// about the same for each row.
func BenchmarkOneRow(b *testing.B) {
	const schema = `CREATE TABLE item (id bigint PRIMARY KEY, n int, note text);
		CREATE TAG person (n int); CREATE EDGE knows (n int);
		INSERT INTO item SELECT i, 0, 'note' FROM generate_series(0, 99999) i;
		INSERT INTO person SELECT id, 0 FROM item; INSERT INTO knows SELECT id, 0, 0, 0 FROM item`
	for _, statement := range []struct{ name, sql string }{
		{"insert_row", "INSERT INTO item VALUES ($1::bigint + 100000, 1, 'note')"},
		{"insert_edge", "INSERT INTO knows VALUES ($1::bigint % 1000, $1 + 1)"},
		{"update_row", "UPDATE item SET n = n + 1 WHERE id = $1::bigint * 7919 % 100000"},
		{"update_vertex", "UPDATE person SET n = n + 1 WHERE vid = $1::bigint * 7919 % 100000"},
		{"upsert_edge", "INSERT INTO knows VALUES ($1::bigint * 7919 % 200000, 0) ON CONFLICT (src, dst, rank) DO UPDATE SET n = knows.n + 1"},
	} {
		for _, length := range []int{1, 1000, 100_000} {
			b.Run(fmt.Sprintf("%s/%d", statement.name, length), func(b *testing.B) { runOneRow(b, schema, statement.sql, length) })
		}
	}
}

func runOneRow(b *testing.B, schema, sql string, perTransaction int) {
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	e := engine.New()
	defer e.Close()
	s, err := sqlmap.New(e).Connect(b.Context(), sqlmap.Startup{User: engine.Superuser, Space: engine.DefaultSpace}, silentClient{})
	must(err)
	defer s.Close()
	must(s.Query(schema))
	must(s.Sync())
	must(s.Prepare("", sql, nil))
	b.ReportAllocs()
	for i := 1; b.Loop(); i++ {
		must(s.Bind(sqlmap.Binding{Values: [][]byte{strconv.AppendInt(nil, int64(i), 10)}}))
		if must(s.Execute("", 0)); i%perTransaction == 0 {
			must(s.Sync())
		}
	}
}
