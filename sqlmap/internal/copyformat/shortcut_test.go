package copyformat

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/edgewire-db/edgewire/engine/types"
)

func TestShortcutsAgreeWithTheTypes(t *testing.T) {
	random, style := rand.New(rand.NewPCG(1, 0)), types.DefaultStyle()
	for _, typ := range []*types.Type{types.Int2, types.Int4, types.Int8, types.Date} {
		s, taken := shortcutFor(typ), 0
		for range 50_000 {
			text := fmt.Appendf(nil, "%s%d", pick(random, "", "", "-", "00"), random.Uint64()>>random.IntN(64))
			if s.date {
				text = fmt.Appendf(nil, "%04d-%02d-%02d", random.IntN(pick(random, 3, 10_000)), random.IntN(14), random.IntN(33))
			}
			if text = append(text, pick(random, "", ",12345678")...); random.IntN(3) == 0 {
				text[random.IntN(len(text))] = byte(random.Uint32())
			}
			if got, used := s.parse(string(text)); used > 0 {
				taken++
				if want, err := typ.Parse(style, string(text[:used])); err != nil || got != want.Int {
					t.Fatalf("%s %q: got %d from %d bytes, want %d, %v", typ, text, got, used, want.Int, err)
				}
			}
		}
		if taken < 10_000 {
			t.Errorf("%s: the shortcut took only %d values", typ, taken)
		}
	}
}

// The years reach past both ends of monthStarts.
func TestEveryDateAroundTheUsualYears(t *testing.T) {
	epoch := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	for year := firstUsualYear - 2; year < firstUsualYear+usualYears+2; year++ {
		for month := range 14 {
			for day := range 33 {
				text := fmt.Sprintf("%d-%02d-%02d", year, month, day)
				want, err := time.Parse(time.DateOnly, text)
				got, used := leadingDate(text)
				if (used > 0) != (err == nil) || used > 0 && !epoch.AddDate(0, 0, int(got)).Equal(want) {
					t.Fatalf("%s: got day %d from %d bytes, want %v, %v", text, got, used, want, err)
				}
			}
		}
	}
}
