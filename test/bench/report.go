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
	// A time of 0 is that of a query not run, and a ratio of 0 that of one with no peer.
	writeTimes := func(name string, timeOf func(result) time.Duration) (ratio float64) {
		cells := []string{name}
		var peers []time.Duration
		for i, r := range results {
			if timeOf(r) == 0 {
				cells = append(cells, "not run")
				continue
			}
			cells = append(cells, millis(timeOf(r)))
			if i > 0 {
				peers = append(peers, timeOf(r))
			}
		}
		if compared && len(peers) > 0 {
			ratio = float64(slices.Min(peers)) / float64(timeOf(results[0]))
			cells = append(cells, rounded(ratio))
		} else if compared {
			cells = append(cells, "no peer")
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
	logSum, ratios := 0.0, 0
	for _, q := range queries {
		if ratio := writeTimes(q.name, func(r result) time.Duration { return r.medians[q.name] }); ratio > 0 {
			logSum += math.Log(ratio)
			ratios++
		}
	}
	if ratios > 0 {
		fmt.Fprintf(&out, "\nGeometric mean over %d of %d queries: %s times the fastest peer.\n",
			ratios, len(queries), rounded(math.Exp(logSum/float64(ratios))))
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
