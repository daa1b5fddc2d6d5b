package numformat

import (
	"testing"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/types/decimal"
)

// FuzzPicture checks that no picture panics, and that what it writes is text.
func FuzzPicture(f *testing.F) {
	for _, format := range []string{"FMS9,990.09th", `"é\"" RN`, "9.99EEEE", "99V99PR", "."} {
		f.Add(format, "-1,234.5", 0.125)
	}
	f.Fuzz(func(t *testing.T, format, text string, number float64) {
		p, err := Parse(format)
		if err != nil || !utf8.ValidString(format) {
			return
		}
		_, _ = p.Scan(text)
		out, _ := p.AppendFloat(nil, number, 15)
		if out, _ = p.AppendDecimal(out, decimal.FromFloat(number, 15)); !utf8.Valid(out) {
			t.Errorf("got %q", out)
		}
	})
}
