package model

import (
	"fmt"
	"slices"
	"testing"

	"github.com/edgewire-db/edgewire/engine/catalog"
)

// TestDeletedEdges covers faults that graph stores have shipped. Each script
// runs with a merge after every subset of its steps, on a table whose other
// edges fit in the write buffer and on one whose do not.
func TestDeletedEdges(t *testing.T) {
	const insert = "INSERT INTO e VALUES (1, 2, 0, 'old'), (1, 2, 7, 'parallel')"
	for _, test := range []struct {
		name        string
		steps, want []string
	}{
		{"deleting one of two parallel edges leaves the other", []string{insert, "DELETE FROM e WHERE src = 1 AND dst = 2 AND rank = 7"}, []string{"0 old"}},
		{"a deleted edge does not return after a merge", []string{insert, "BEGIN", "DELETE FROM e WHERE src = 1", "COMMIT", "INSERT INTO e VALUES (3, 4)"}, nil},
		{
			"a re-inserted edge does not show the old one's properties",
			[]string{insert, "DELETE FROM e WHERE src = 1 AND rank = 0", "INSERT INTO e (src, dst) VALUES (1, 2)"}, []string{"7 parallel", "0 NULL"},
		},
		{
			"nor does one re-inserted in the same transaction",
			[]string{insert, "BEGIN; DELETE FROM e WHERE src = 1", "INSERT INTO e (src, dst) VALUES (1, 2)", "COMMIT"}, []string{"0 NULL"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := startServer(t, "")
			c := s.connect()
			for variant := range 2 << len(test.steps) {
				c.must(fmt.Sprintf("DROP EDGE IF EXISTS e; CREATE EDGE e (note text); INSERT INTO e SELECT i, i FROM generate_series(10, %d) i", 12+variant&1*bulkRows))
				for i, sql := range test.steps {
					if c.must(sql); variant>>(i+1)&1 == 1 {
						s.space.Compact(s.space.Catalog().Labelled(catalog.Edge)[0])
					}
				}
				for _, path := range []string{"src = 1", "dst = 2", "src = 1 AND dst = 2", "src + 0 = 1"} {
					if got := c.must("SELECT rank, note FROM e WHERE " + path); !slices.Equal(got, test.want) {
						t.Errorf("variant %b, %s: got %q, want %q", variant, path, got, test.want)
					}
				}
				if err := s.space.Check(); err != nil {
					t.Error(err)
				}
			}
		})
	}
}
