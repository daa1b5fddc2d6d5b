package builtin

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/types"
)

// The pieces from which random input is put together.
var (
	datePieces = strings.Fields(`1999-01-08 2024-02-29 1/8/99 13/01/02 8-jan-1999 99-Jan-08 feb-03 2001.02.03 1999.008 19990108 990108
		1999 2023 99 08 1 12 31 366 jan March sept tue Friday bc AD at J2451187 j 2451187.5 epoch -infinity y2001 m02 d04`)
	clockPieces = strings.Fields(`04:05 04:05:06 4:5:6.789 23:59:60 24:00 12:30 05:06.5 0405 040506 040506.5 040506-08 T t04:05 T040506
		am PM allballs h04 mm05 s06.5 . .5`)
	zonePieces = strings.Fields(`Z UTC pst PDT dst MSK +02 -0800 +5:30 -16 +1:2:3 America/New_York asia/tokyo Japan utc+3 est5edt No/Where xyz`)

	intervalPieces = strings.Fields(`1 2 -3 +4 1.5 -0.25 .5 10. 100 2147483647 1-2 -1-11 1:02 -1:02:03 +100:00:00.5 2:03.4 @ ago
		us ms s sec m mins h hours d days w mon months y years decade c mil 1d 2h3m 4.5s`)
	durationPieces = strings.Fields(`1Y -2M 1.5M 3W 0.5D 4H -5.5M 6.789S 0001 -02 -03 04 :05 :06.5 00010203 040506 1e2 .`)
)

func randomText(random *rand.Rand, separators []string, pools ...[]string) string {
	var text strings.Builder
	for _, pool := range pools {
		for range [...]int{0, 1, 1, 1, 1, 2, 2, 3}[random.IntN(8)] {
			text.WriteString(pool[random.IntN(len(pool))] + separators[random.IntN(len(separators))])
		}
	}
	return text.String()
}

// TestPostgresOnRandomTimes compares the input functions on texts that are often nearly right.
func TestPostgresOnRandomTimes(t *testing.T) {
	separators := []string{" ", " ", " ", " ", " ", ", "}
	for _, order := range []string{"MDY", "DMY", "YMD"} {
		t.Run(order, func(t *testing.T) {
			pg, random := connectOracle(t), newRandom(t)
			useStyle(t, pg, "Europe/Berlin", order)
			check := func(of *types.Type, generate func() string) {
				lists := make([][]sample, *caseCount*4)
				for i := range lists {
					lists[i] = []sample{{text: append([]byte{}, generate()...)}}
				}
				pg.expect(t, "SELECT $1", takes{of}, of)
				compare(t, of.Name, lists, pg.run(t, lists, textFormat, textFormat), func(i int) (outcome, error) {
					s, err := parseSample(of, string(lists[i][0].text))
					if err != nil {
						return "", err
					}
					return valueOutcome(of, s.value), nil
				})
			}
			check(types.Date, func() string { return randomText(random, separators, datePieces, datePieces) })
			check(types.Timestamptz, func() string { return randomText(random, separators, datePieces, clockPieces, zonePieces) })
			check(types.Timetz, func() string { return randomText(random, separators, clockPieces, zonePieces) })
			check(types.Timetz, func() string { return randomText(random, separators, datePieces, clockPieces, zonePieces) })
			check(types.Interval, func() string { return randomText(random, separators, intervalPieces, intervalPieces) })
			check(types.Interval, func() string {
				return "P" + randomText(random, []string{""}, durationPieces) + "T" + randomText(random, []string{""}, durationPieces)
			})
		})
	}
}
