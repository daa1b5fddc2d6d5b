package parse

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	pg_query "github.com/pganalyze/pg_query_go/v5"
)

func TestLift(t *testing.T) {
	for _, c := range []struct {
		text, shape string
		literals    []Literal
	}{
		{"SELECT 1 FROM t WHERE a=5 AND b = 'x';", "SELECT 1 FROM t WHERE a=$1  AND b = $2 ;", []Literal{{"5", true}, {"x", false}}},
		{"INSERT INTO t VALUES (1, f(2), ''), (-3, 4.5, 'it''s')", "INSERT INTO t VALUES ($1 , f(2), $2 ), (-3, 4.5, 'it''s')", []Literal{{"1", true}, {"", false}}},
		{"SELECT * FROM GRAPH_TABLE (MATCH (a {vid: 7})->{1,2}(b) COLUMNS (b.vid))", "SELECT * FROM GRAPH_TABLE (MATCH (a {vid: $1 })->{1,2}(b) COLUMNS (b.vid))", []Literal{{"7", true}}},
		{text: "SELECT x[a:2] FROM t WHERE 1 = 0 AND a >= 1 AND b = 1 + 1 AND c = '1'::int AND d = 9223372036854775808 ORDER BY 1 LIMIT 2"},
		{text: "SELECT 1 WHERE a = 1 AND b = $1"},
		{text: "SELECT 1 WHERE a = 1; SELECT 2"},
		{text: "SELECT 1 WHERE a = 'open"},
		{text: "SET a = 1"},
	} {
		if shape, literals := Lift(c.text); shape != c.shape || !slices.Equal(literals, c.literals) {
			t.Errorf("%s: got %q with %v", c.text, shape, literals)
		}
	}
}

// FuzzLift checks a shape with PostgreSQL's own scanner: it has the tokens of its text, but for the literals taken out.
func FuzzLift(f *testing.F) {
	for _, seed := range []string{
		"SELECT 1 FROM t WHERE a=5 AND b = 'x';", "INSERT INTO t VALUES (1, f(2), ''), (-3, 4.5, 'it''s')",
		"UPDATE t SET a = E'\\'', b = 'x'\n'y', c = $q$ d = 1 $q$ /* e = 2, /* f = 3, */ */ WHERE \"g = 4,\" = 5 -- h = 6",
		"WITH a AS (SELECT x = U&'b', y = 0x1F, z = 1e3, w = B'1', v = N'n') DELETE FROM t WHERE u=-7 OR s='é'",
		"SELECT * FROM GRAPH_TABLE (MATCH (a:t {n: 1})-[e:k]->{1,3}(b) WHERE b.n = 'x' COLUMNS (a.vid))",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		shape, literals := Lift(text)
		if strings.Count(shape, "$") < len(literals) {
			t.Errorf("got %q for %d literals", shape, len(literals))
		}
		want, isValid := scanned(text)
		// A pattern has tokens of its own, and neither a NUL nor a bad encoding gets past the protocol.
		if literals == nil || !isValid || strings.Contains(strings.ToLower(text), "graph_table") || strings.Contains(text, "\x00") || !utf8.ValidString(text) {
			return
		}
		got, _ := scanned(shape)
		for i, literal := range literals {
			at := slices.Index(got, "$"+strconv.Itoa(i+1))
			if at < 0 {
				t.Fatalf("%q lacks parameter %d", shape, i+1)
			}
			if got[at] = literal.Text; !literal.IsInteger {
				got[at] = "'" + literal.Text + "'"
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q with %v stands for %q, not %q", shape, literals, got, want)
		}
	})
}

func scanned(text string) (tokens []string, isValid bool) {
	result, err := pg_query.Scan(text)
	for _, token := range result.GetTokens() {
		tokens = append(tokens, text[token.Start:max(token.Start, token.End)])
	}
	return tokens, err == nil
}
