package timetext

import (
	"testing"
	"time"
)

// FuzzFastPath checks that readISO accepts only what the general reader reads the same way.
func FuzzFastPath(f *testing.F) {
	for _, seed := range []string{"2020-05-06", "0001-12-31 24:00:00", "2020-05-06T07:08:60.123456Z", "2020-05-06 07:08:09.-03:30"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		fast, ok := readISO(text, time.UTC)
		if !ok {
			return
		}
		for _, order := range []Order{MDY, DMY, YMD} {
			r := reader{settings: Settings{Zone: time.UTC, Order: order}}
			if err := r.read(text); err != nil || r.Days != fast.Days || r.Clock != fast.Clock || r.Offset() != fast.Offset() {
				t.Fatalf("got %v, want %v and error %v", fast, r.Moment, err)
			}
		}
	})
}
