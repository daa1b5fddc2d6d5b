package main

import (
	"strings"
	"testing"
	"time"
)

func TestLedger(t *testing.T) {
	graph, other := &dataset{content: "graph"}, &dataset{content: "other"}
	answers := ledger{}
	for _, c := range []struct {
		engine string
		data   *dataset
		q      query
		arg    string
		rows   answer
		fault  string
	}{
		{"A", graph, query{name: "hop"}, "7", answer{"0|x", "10|y"}, ""},
		{"B", graph, query{name: "hop/in"}, "user-007", answer{"user-010|y", "user-000|x"}, ""},
		{"B", graph, query{name: "hop"}, "8", nil, ""},
		{"B", other, query{name: "hop"}, "7", nil, ""},
		{"B", graph, query{name: "hop/column", ownAnswer: true}, "7", answer{"1"}, ""},
		{"C", graph, query{name: "hop/column", ownAnswer: true}, "7", answer{"2"}, `B's hop/column gave ["1"], but C's hop/column ["2"]`},
		{"C", graph, query{name: "hop/in"}, "user-007", answer{"0|x"}, `(7): A's hop gave ["0|x" "10|y"], but C's hop/in ["0|x"]`},
		{"C", graph, query{name: "hop"}, "8", answer{""}, `B's hop gave [], but C's hop [""]`},
	} {
		err := answers.check(&instance{engine: c.engine, data: c.data}, c.q, []string{c.arg}, c.rows)
		if (err == nil) != (c.fault == "") || err != nil && !strings.HasSuffix(err.Error(), c.fault) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func sampleComparison() *comparison {
	taking := func(engine string, load, short, long time.Duration) result {
		return result{engine, map[string]time.Duration{loadRow: load, "short": short, "long": long}, map[string]string{}}
	}
	return &comparison{
		data:    &dataset{about: "Some edges"},
		queries: []query{{name: "short", target: 2.5}, {name: "long", target: 10}},
		results: []result{
			taking(edgewireName, 2*time.Second, 50*time.Microsecond, 25*time.Millisecond),
			taking("A", time.Second, 100*time.Microsecond, 1250*time.Second),
			taking("B", 3*time.Second, 5*time.Millisecond, 800*time.Millisecond),
		},
		meanTarget: 5,
	}
}

func TestComparisonTable(t *testing.T) {
	c := sampleComparison()
	delete(c.results[2].medians, "short")
	want := `Some edges. Median milliseconds.

| Query | Edgewire | A | B | Times as fast as the fastest peer | Target |
| --- | ---: | ---: | ---: | ---: | ---: |
| load | 2,000 | 1,000 | 3,000 | 0.50 |  |
| short | 0.050 | 0.10 | not run | 2.0 | 2.5, **missed** |
| long | 25 | 1,250,000 | 800 | 32 | 10, met |
| geometric mean of the queries |  |  |  | 8.0 | 5, met |
`
	if got := c.String(); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	delete(c.results[0].medians, "short")
	c.results[0].failed["short"] = "failed"
	if got := c.String(); !strings.Contains(got, "| short | failed |") || c.mean().ratio != 0 {
		t.Errorf("want the failure shown, and no mean:\n%s", got)
	}
}
