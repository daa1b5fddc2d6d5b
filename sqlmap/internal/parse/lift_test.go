package parse

import (
	"slices"
	"testing"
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
