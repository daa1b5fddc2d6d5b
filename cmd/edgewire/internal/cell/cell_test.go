package cell

import (
	"testing"

	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

func infer(c Cell, conventions *Conventions) (*Converter, error) {
	var p Profile
	p.Observe(c, 1)
	conventions.Learn(&p)
	kinds, err := p.Kinds(conventions)
	if err != nil {
		return nil, err
	}
	style, err := p.Style(kinds.First(), conventions)
	return &Converter{Kind: kinds.First(), Style: style, IsInferred: true}, err
}

var spellings = map[string]string{
	"-12": "bigint -12", "+5": "bigint +5", "007": "text 007", "0": "bigint 0", "1e3": "double precision 1e3", "1e999": "numeric 1e999",
	"−1.5": "double precision -1.5", "１２": "bigint 12", "1'234.5": "double precision 1234.5", "1\u00a0234,5": "double precision 1234.5",
	"1,234,567": "bigint 1234567", "0,123": "double precision 0.123", "123 456": "text 123 456", "12,34,56": "text 12,34,56", "1.": "text 1.",
	"99999999999999.99": "numeric 99999999999999.99", "0.30000000000000004": "double precision 0.30000000000000004",
	"TRUE": "boolean TRUE", "yes": "text yes", "3:45": "text 3:45", "2020-13-01": "text 2020-13-01", "May": "text May",
	"3/3/2020": "date 2020-03-03", "31.1.2020": "date 2020-01-31", "Sept 5, 2020": "date 2020-09-05", "2020/1/2 12:05 am": "timestamp 2020-01-02 00:05:00",
	"Tue, 15 Nov 1994 08:12:31 GMT": "timestamptz 1994-11-15 08:12:31+00", "2020-01-02T03:04:05,5-0130": "timestamptz 2020-01-02 03:04:05.5-0130",
}

func TestSpellings(t *testing.T) {
	for text, want := range spellings {
		c := Cell{text, Bare}
		converter, err := infer(c, &Conventions{})
		if err == nil {
			c, err = converter.Convert(c)
		}
		if err != nil || converter.Kind.SQL()+" "+c.Text != want {
			t.Errorf("%q: got %+v, %q, %v; want %s", text, converter, c.Text, err, want)
		}
	}
}

// FuzzInference expects the server to accept any value as the type that is inferred from it.
func FuzzInference(f *testing.F) {
	for text := range spellings {
		f.Add(text, uint8(0))
	}
	f.Add("3/3/1000", uint8(9))
	f.Add("2000-01-01 0:00+002000", uint8(0))
	f.Add("．２", uint8(2))
	f.Add(`[1, 2.5, null]`, uint8(0))
	serverTypes := [...]*types.Type{
		types.Text, types.Bool, types.Int8, types.Float8, types.Numeric, types.Date, types.Timestamp, types.Timestamptz, types.Time,
		types.Int8.Array, types.Float8.Array, types.Text.Array, types.JSON, types.Text,
	}
	f.Fuzz(func(t *testing.T, text string, style uint8) {
		c := Cell{text, Bare}
		if types.CheckEncoding(text) != nil || text == "" {
			return
		} else if text[0] == '[' && text[len(text)-1] == ']' && jsontext.Validate(text) == nil && jsontext.CheckEscapes(text) == nil {
			c.Form = JSONValue
		}
		for kind := Boolean; kind <= Text; kind++ {
			_, _ = (&Converter{Kind: kind, Style: Style(style) % styleCount}).Convert(c) // it must not panic
		}
		converter, err := infer(c, &Conventions{Decimal: Style(style % 3), Order: [...]Style{Unsettled, DayFirst, MonthFirst, YearFirst}[style/3%4]})
		if err != nil {
			return
		}
		if c, err = converter.Convert(c); err == nil {
			_, err = serverTypes[converter.Kind].Parse(types.DefaultStyle(), c.Text)
		}
		if err != nil {
			t.Errorf("%q as %+v: %v", text, converter, err)
		}
	})
}
