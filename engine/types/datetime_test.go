package types

import (
	"testing"
	"time"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

func styleIn(t testing.TB, zoneName string) *Style {
	zone, _, err := ParseTimeZone(zoneName)
	if err != nil {
		t.Fatal(err)
	}
	return &Style{TimeZone: zone, Now: time.Date(2023, 11, 5, 5, 30, 0, 250_000, time.UTC)}
}

func TestWordsForThePresent(t *testing.T) {
	style := styleIn(t, "America/New_York") // where Now is the first of two 01:30s
	for _, c := range []struct {
		of         *Type
		text, want string
	}{
		{Timestamptz, "now", "2023-11-05 01:30:00.00025-04"},
		{Timestamp, "NOW", "2023-11-05 01:30:00.00025"},
		{Time, "now", "01:30:00.00025"},
		{Date, "now", "2023-11-05"},
		{Date, "yesterday", "2023-11-04"},
		{Timestamptz, "today", "2023-11-05 00:00:00-04"},
		{Timestamptz, "tomorrow 12:00", "2023-11-06 12:00:00-05"},
	} {
		if v, err := c.of.Parse(style, c.text); err != nil || c.of.Text(style, v) != c.want {
			t.Errorf("%s %q: got %s and error %v, want %s", c.of, c.text, c.of.Text(style, v), err, c.want)
		}
	}
}

func TestISOInputDoesNotAllocate(t *testing.T) {
	style := styleIn(t, "Europe/Paris")
	for _, text := range []string{"2020-05-06", "2020-05-06 07:08:09", "2020-05-06T07:08:09.123456Z", "2020-05-06 07:08:09.5+05:30"} {
		for _, of := range []*Type{Date, Timestamp, Timestamptz} {
			if count := testing.AllocsPerRun(10, func() { _, _ = of.Parse(style, text) }); count > 0 {
				t.Errorf("%s %q: %v allocations", of, text, count)
			}
		}
	}
}

func TestParseTimeZone(t *testing.T) {
	for value, want := range map[string]struct{ canonical, epoch string }{
		"utc":               {"UTC", "1970-01-01 00:00:00+00"},
		"asia/KOLKATA":      {"Asia/Kolkata", "1970-01-01 05:30:00+05:30"},
		"5.5":               {"<+05:30>-05:30", "1970-01-01 05:30:00+05:30"},
		"-3":                {"<-03>+03", "1969-12-31 21:00:00-03"},
		"0":                 {"<+00>-00", "1970-01-01 00:00:00+00"},
		"INTERVAL '-08:00'": {"<-08>+08", "1969-12-31 16:00:00-08"},
		"+05:30":            {"+05:30", "1969-12-31 18:30:00-05:30"},
		"GMT-02:00":         {"GMT-02:00", "1970-01-01 02:00:00+02"},
		"foo3bar":           {"FOO3BAR", "1969-12-31 21:00:00-03"},
	} {
		style := styleIn(t, value)
		epoch, _ := Timestamptz.Parse(style, "epoch")
		if _, canonical, _ := ParseTimeZone(value); canonical != want.canonical || Timestamptz.Text(style, epoch) != want.epoch {
			t.Errorf("%s: got %s and %s, want %v", value, canonical, Timestamptz.Text(style, epoch), want)
		}
	}
	for _, value := range []string{"", "Local", "pst", "200", "NaN", "1e300", "interval '1 day'", "interval 1", "../UTC", "A1B,J0,J400"} {
		if _, _, err := ParseTimeZone(value); !sqlerr.Is(err, sqlerr.InvalidParameterValue) {
			t.Errorf("%q: got error %v", value, err)
		}
	}
}

// FuzzDatetimeInput checks that any text is refused with a SQLSTATE, or gives a value that survives its binary form.
func FuzzDatetimeInput(f *testing.F) {
	for _, seed := range []string{
		"2020-05-06T07:08:09.5+05:30", "Mon Feb 10 5:32PM 97 BC America/New_York", "J2451187.5-08", "y2001m02d04h05mm06s07.5", "1999.008 t0405 msk",
		"@ 1.5 years -2 mons 3 4:05:06 ago", "P1Y-2.5M3DT4H5M6S", "P0001-02-03T04:05:06", "CET-1CEST,M3.5.0,M10.5.0/3", "interval '1:30'",
	} {
		f.Add(seed)
	}
	style := styleIn(f, "Europe/London")
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return
		}
		check := func(err error) bool {
			if err != nil && sqlerr.From(err).Code[:2] != "22" {
				t.Fatal(err)
			}
			return err == nil
		}
		if zone, _, err := ParseTimeZone(text); check(err) {
			Timestamptz.Text(&Style{TimeZone: zone}, IntValue(0))
		}
		for _, of := range []*Type{Date, Timestamp, Timestamptz, Time, Timetz, Interval} {
			v, err := of.Parse(style, text)
			if !check(err) {
				continue
			}
			// A POSIX zone can give a timetz more of an offset than the binary form allows.
			back, err := of.Decode(string(of.Encode(nil, v)))
			if back != v || err != nil && !sqlerr.Is(err, sqlerr.InvalidTimeZoneDisplacement) {
				t.Fatalf("%s %s came back as %v, with error %v", of, of.Text(style, v), back, err)
			}
		}
	})
}
