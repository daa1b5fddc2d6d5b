package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// table gives the times in Markdown. If Edgewire ran beside a peer, the last
// column says how many times as fast as the fastest peer it was.
func table(queries []query, results []result) string {
	compared := len(results) > 1 && results[0].engine == edgewireName
	var out strings.Builder
	writeRow := func(cells []string) { fmt.Fprintf(&out, "| %s |\n", strings.Join(cells, " | ")) }
	writeTimes := func(name string, timeOf func(result) time.Duration) (ratio float64) {
		cells := []string{name}
		var times []time.Duration
		for _, r := range results {
			cells, times = append(cells, millis(timeOf(r))), append(times, timeOf(r))
		}
		if compared {
			ratio = float64(slices.Min(times[1:])) / float64(times[0])
			cells = append(cells, rounded(ratio))
		}
		writeRow(cells)
		return ratio
	}

	heading := []string{"Query"}
	for _, r := range results {
		heading = append(heading, r.engine)
	}
	if compared {
		heading = append(heading, "Times the fastest peer")
	}
	writeRow(heading)
	writeRow(append([]string{"---"}, slices.Repeat([]string{"---:"}, len(heading)-1)...))
	writeTimes("load", func(r result) time.Duration { return r.load })
	logSum := 0.0
	for _, q := range queries {
		logSum += math.Log(writeTimes(q.name, func(r result) time.Duration { return r.medians[q.name] }))
	}
	if compared {
		fmt.Fprintf(&out, "\nGeometric mean over the queries: %s times the fastest peer.\n",
			rounded(math.Exp(logSum/float64(len(queries)))))
	}
	return out.String()
}

func millis(d time.Duration) string { return rounded(d.Seconds() * 1000) }

// rounded keeps at least two significant digits, and no more decimals than that needs.
func rounded(x float64) string {
	if x >= 10 || x <= 0 {
		return grouped(x)
	}
	return strconv.FormatFloat(x, 'f', 1-int(math.Floor(math.Log10(x))), 64)
}

// grouped rounds to a whole number, with commas between the thousands.
func grouped(x float64) string {
	digits := strconv.FormatFloat(x, 'f', 0, 64)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}
