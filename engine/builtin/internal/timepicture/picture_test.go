package timepicture

import (
	"testing"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// FuzzPicture checks that any template writes UTF-8, and reads a time of day or fails with a SQLSTATE.
func FuzzPicture(f *testing.F) {
	f.Add("YYYY-MM-DD HH24:MI:SS.US TZH:TZM", "2020-05-06 07:08:09.5 -03:30", int64(0))
	f.Add(`FXFMDay DDth "of" RM Y,YYY B.C. CC`, "Monday 1st of xii 1,582 b.c. 3", int64(-1e17))
	f.Add("IYYYIWID HH12 pm FF3 J", "2006424 4 AM 12", int64(1e18))
	f.Fuzz(func(t *testing.T, template, text string, n int64) {
		picture, err := Compile(template)
		if err != nil || !utf8.ValidString(template) {
			return
		}
		written, _ := picture.AppendInterval(nil, calendar.Interval{Months: n >> 32, Days: int64(int32(n)), Micros: n})
		if written = picture.AppendTimestamp(written, n, "UTC", 0); !utf8.Valid(written) {
			t.Errorf("wrote %q", written)
		}
		r, err := picture.Read(text)
		if err != nil && sqlerr.From(err).Code == sqlerr.InternalError || r.Clock < 0 || r.Clock >= calendar.Day {
			t.Errorf("read %v with error %v", r, err)
		}
	})
}
