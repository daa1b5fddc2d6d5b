package main

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLedger(t *testing.T) {
	graph, other := &dataset{content: "graph"}, &dataset{content: "other"}
	answers := newLedger()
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

func TestChart(t *testing.T) {
	var svg struct {
		Rects []struct {
			Class string  `xml:"class,attr"`
			X     float64 `xml:"x,attr"`
			Width float64 `xml:"width,attr"`
		} `xml:"rect"`
		Texts []string `xml:"text"`
	}
	drawn := chart("a < b", []standing{{name: "loss", ratio: 0.05, target: 1}, {name: "failed", target: 2}, {name: "win", ratio: 20}})
	if err := xml.Unmarshal([]byte(drawn), &svg); err != nil {
		t.Fatal(err)
	}
	loss, win := svg.Rects[len(svg.Rects)-2], svg.Rects[len(svg.Rects)-1]
	if loss.Class != "slower" || win.Class != "faster" || loss.Width != win.Width || math.Abs(loss.X+loss.Width-win.X) > 0.2 {
		t.Errorf("want bars of one length on either side of 1, got %v and %v", loss, win)
	}
	for _, want := range []string{"0.01×", "100×", "0.050×", "20×", "none"} {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("no %s in %q", want, svg.Texts)
		}
	}
}

func TestSplice(t *testing.T) {
	got, err := splice("a\n<!-- bench:x -->\nold\n<!-- /bench:x -->\nb\n", "x", "new\n")
	if want := "a\n<!-- bench:x -->\nnew\n\n<!-- /bench:x -->\nb\n"; err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	for _, page := range []string{"", "<!-- bench:x -->", "<!-- /bench:x --><!-- bench:x -->", "<!-- bench:xy --><!-- /bench:xy -->"} {
		if _, err := splice(page, "x", "new"); err == nil {
			t.Errorf("%q: want an error", page)
		}
	}
}

func TestPercentiles(t *testing.T) {
	for _, c := range []struct{ count, median, p99 time.Duration }{{1, 2, 2}, {2, 3, 4}, {100, 101, 198}, {201, 202, 398}} {
		var times []time.Duration
		for n := c.count; n > 0; n-- {
			times = append(times, 2*n)
		}
		if m, p := median(times), p99(times); m != c.median || p != c.p99 {
			t.Errorf("of %d times: got %d and %d, want %d and %d", c.count, m, p, c.median, c.p99)
		}
	}
}

func TestCollectionTrace(t *testing.T) {
	var output serverOutput
	for _, piece := range []string{"ready\ngc 7 @1.2s 3%: 0.1+2+0.1 ms clock, 90->9", "5->41 MB, 96 MB goal, 2 P\npanic"} {
		fmt.Fprint(&output, piece)
	}
	if live := output.collections(); !slices.Equal(live, []int{42 << 20}) || output.String() != "ready\npanic" {
		t.Errorf("got %v and %q", live, &output)
	}
}
