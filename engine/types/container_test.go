package types

import (
	"bytes"
	"encoding/json"
	"runtime"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types/jsontext"
)

// checkRoundTrips verifies that a value is read back unchanged from both of its forms.
func checkRoundTrips(t *testing.T, of *Type, v Value) {
	t.Helper()
	style := DefaultStyle()
	if again, err := of.Parse(style, of.Text(style, v)); err != nil || again != v {
		t.Fatalf("%s: the text %q gives %q, %v", of, of.Text(style, v), again.Str, err)
	}
	if again, err := of.Decode(string(of.Encode(nil, v))); err != nil || again != v {
		t.Fatalf("%s: the binary form of %q gives %q, %v", of, of.Text(style, v), again.Str, err)
	}
}

var arraySeeds = []string{`{}`, `{1,NULL, "2" }`, `[0:1][-1:-1]={{a\ },{"\"}"}}`, `{{{{{{1}}}}}}`, `{{1},2}`, `[1:2147483647]={1}`}

func FuzzArrayText(f *testing.F) {
	for _, seed := range arraySeeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, of := range []*Type{Text.Array, Int4.Array, Bytea.Array} {
			if v, err := of.Parse(DefaultStyle(), text); err == nil && CheckEncoding(text) == nil {
				checkRoundTrips(t, of, v)
			}
		}
	})
}

func FuzzArrayBinary(f *testing.F) {
	list := []*Type{Text.Array, Int4.Array}
	for _, of := range list {
		for _, seed := range arraySeeds {
			if v, err := of.Parse(DefaultStyle(), seed); err == nil {
				f.Add(of.Encode(nil, v))
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, of := range list {
			if v, err := of.Decode(string(data)); err == nil {
				checkRoundTrips(t, of, v)
			}
		}
	})
}

func FuzzJSON(f *testing.F) {
	for _, seed := range []string{`{"b":[1e2,null,{"c":null}],"a":"\u00e9\n","b":{}}`, ` [ "]" , -0.0 ] `, `"\ud83d\ude00"`, `{"a":}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, err := JSON.Parse(nil, text)
		if CheckEncoding(text) != nil || sqlerr.Is(err, sqlerr.StatementTooComplex) {
			return
		}
		if (err == nil) != json.Valid([]byte(text)) {
			t.Fatalf("encoding/json disagrees with the error %v", err)
		}
		v, err := JSONB.Parse(nil, text)
		if err != nil {
			return
		}
		checkRoundTrips(t, JSONB, v)
		normal, never := jsontext.Value(v.Str), func() bool { return false }
		pretty, _ := JSONB.Parse(nil, string(jsontext.Of(text).AppendPretty(nil, MaxValueSize)))
		if pretty != v || !bytes.Equal(JSONB.SortKey(nil, pretty.Str), JSONB.SortKey(nil, v.Str)) {
			t.Fatalf("laid out and read again, %s is %s", v.Str, pretty.Str)
		}
		stripped, err := JSONB.Parse(nil, string(normal.AppendWithoutNulls(nil)))
		if err != nil || !normal.Contains(jsontext.Value(stripped.Str), never) {
			t.Fatalf("%s does not contain %s, %v", v.Str, stripped.Str, err)
		}
	})
}

func TestJSONNestingIsBounded(t *testing.T) {
	for _, of := range []*Type{JSON, JSONB} {
		if _, err := of.Parse(nil, strings.Repeat("[", limits.MostJSONDepth)+strings.Repeat("]", limits.MostJSONDepth)); err != nil {
			t.Errorf("%s at the limit: %v", of, err)
		}
		if _, err := of.Parse(nil, strings.Repeat(`{"a":[`, 1<<20)); !sqlerr.Is(err, sqlerr.StatementTooComplex) {
			t.Errorf("%s past the limit: got %v", of, err)
		}
	}
}

func TestRecordTypesAreInterned(t *testing.T) {
	record := RecordOf([]Field{{"a", Int4}, {"b", Text}})
	runtime.GC()
	if RecordOf([]Field{{"a", Int4}, {"b", Text}}) != record {
		t.Error("equal fields give two types")
	}
	if RecordOf([]Field{{"a", Int4}, {"c", Text}}) == record || RecordOf([]Field{{"a", Int8}, {"b", Text}}) == record {
		t.Error("different fields give one type")
	}
	if got := record.Text(nil, record.RecordValue(Null, StrValue(`a "b"`))); got != `(,"a ""b""")` {
		t.Errorf("got %s", got)
	}
}
