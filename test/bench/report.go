package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// grid is a table: a row of headings, and then the others.
type grid [][]string

// String gives Markdown, with all columns but the first set to the right.
func (g grid) String() string {
	rule := append([]string{"---"}, slices.Repeat([]string{"---:"}, len(g[0])-1)...)
	var out strings.Builder
	for _, cells := range slices.Concat(g[:1], grid{rule}, g[1:]) {
		fmt.Fprintf(&out, "| %s |\n", strings.Join(cells, " | "))
	}
	return out.String()
}

// captioned puts a table of figures from the standard graph under its caption.
func (b *bench) captioned(caption string, table grid) string {
	if g := b.graphs[b.standard()]; g != nil {
		caption = g.about + ". " + caption
	}
	return fmt.Sprintf("%s\n\n%s", caption, table)
}

// cell gives a query's time, or why there is none.
func (r result) cell(query string) string {
	if median, ran := r.medians[query]; ran {
		return millis(median)
	}
	return cmp.Or(r.failed[query], "not run")
}

// timesGrid has a row for each name and a column for each result.
func timesGrid(names []string, results ...result) grid {
	t := grid{{"Query"}}
	for _, r := range results {
		t[0] = append(t[0], r.heading)
	}
	for _, name := range names {
		row := []string{name}
		for _, r := range results {
			row = append(row, r.cell(name))
		}
		t = append(t, row)
	}
	return t
}

// addColumn fills a new column from the first cell of each row.
func (g grid) addColumn(heading string, cell func(name string) string) {
	g[0] = append(g[0], heading)
	for i := 1; i < len(g); i++ {
		g[i] = append(g[i], cell(g[i][0]))
	}
}

// addRatios adds a column of one result's times over another's.
func (g grid) addRatios(heading string, over, under result) {
	g.addColumn(heading, func(name string) string { return ratio(over.medians[name], under.medians[name]) })
}

func names(queries []query) (names []string) {
	for _, q := range queries {
		names = append(names, q.name)
	}
	return names
}

func loadAnd(queries []query) []string { return append([]string{loadRow}, names(queries)...) }

// ratio is empty if either figure is missing.
func ratio[T ~int | ~int64 | ~float64](over, under T) string {
	if over == 0 || under == 0 {
		return ""
	}
	return rounded(float64(over) / float64(under))
}

func verdict(target string, met bool) string {
	if met {
		return target + ", met"
	}
	return target + ", **missed**"
}

// exactly gives a number in as few digits as hold it.
func exactly(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func millis(d time.Duration) string { return rounded(d.Seconds() * 1000) }

// rounded keeps at least two significant digits, and no more decimals than that needs.
func rounded(x float64) string {
	if x >= 10 || x <= 0 {
		return grouped(x)
	}
	return strconv.FormatFloat(x, 'f', 1-int(math.Floor(math.Log10(x))), 64)
}

// grouped rounds to a whole number, with commas between the thousands.
func grouped[T int | float64](x T) string {
	digits := strconv.FormatFloat(float64(x), 'f', 0, 64)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}
