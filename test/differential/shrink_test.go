package differential

import (
	"strings"
	"testing"
)

// A draft is SQL in which «full¦simple» offers a simpler text for a part. Offers
// nest. One may make the SQL invalid, but never its answer ambiguous.
const (
	offerStart  = '«'
	offerMiddle = '¦'
	offerEnd    = '»'
)

func offer(full, simple string) string {
	return string(offerStart) + full + string(offerMiddle) + simple + string(offerEnd)
}

func optional(text string) string { return offer(text, "") }

// render gives a draft's SQL with no offer taken.
func render(draft string) string {
	var sql strings.Builder
	depth, hiddenAt := 0, 0
	for _, r := range draft {
		switch {
		case r == offerStart:
			depth++
		case r == offerEnd:
			if hiddenAt == depth {
				hiddenAt = 0
			}
			depth--
		case hiddenAt > 0:
		case r == offerMiddle:
			hiddenAt = depth
		default:
			sql.WriteRune(r)
		}
	}
	return sql.String()
}

// takeOffer gives the draft with the simple form of the offer that starts at a position.
func takeOffer(draft string, start int) string {
	depth, simple := 0, 0
	for i, r := range draft[start:] {
		switch {
		case r == offerStart:
			depth++
		case r == offerMiddle && depth == 1:
			simple = start + i + len(string(offerMiddle))
		case r == offerEnd && depth == 1:
			return draft[:start] + draft[simple:start+i] + draft[start+i+len(string(offerEnd)):]
		case r == offerEnd:
			depth--
		}
	}
	panic("an offer has no end in " + draft)
}

// shrink takes offers, outermost first, for as long as the SQL still fails.
func shrink(draft string, fails func(sql string) bool) string {
	for before := ""; before != draft; {
		before = draft
		for at := 0; at < len(draft); at++ {
			for strings.HasPrefix(draft[at:], string(offerStart)) {
				simpler := takeOffer(draft, at)
				if !fails(render(simpler)) {
					break
				}
				draft = simpler
			}
		}
	}
	return render(draft)
}

func TestShrinkKeepsWhatFails(t *testing.T) {
	draft := "SELECT " + offer("f("+offer("a + b", "1")+optional(", bug")+")", "2") + optional(" WHERE "+offer("x", "true"))
	if got, want := render(draft), "SELECT f(a + b, bug) WHERE x"; got != want {
		t.Errorf("rendered as %q, want %q", got, want)
	}
	got := shrink(draft, func(sql string) bool { return strings.Contains(sql, "bug") })
	if want := "SELECT f(1, bug)"; got != want {
		t.Errorf("shrunk to %q, want %q", got, want)
	}
}
