package sql

import (
	"slices"
	"strings"
	"testing"
)

func TestScriptKeepsItsText(t *testing.T) {
	const text = `# A comment.

edgewire-only
statement ok COPY 2
COPY t FROM STDIN
<<<< quoted
"a\r\n"
"\n"

query rowsort
SELECT 1
----
# not a comment

edgewire-only

connect other

# The end.
`
	s, err := parseScript("file", text)
	if err != nil {
		t.Fatal(err)
	}
	if got := s.String(); got != text {
		t.Errorf("written back as:\n%s", got)
	}
	var marks []bool
	for _, r := range s.records {
		marks = append(marks, r.edgewireOnly)
	}
	if want := []bool{true, false, true}; !slices.Equal(marks, want) {
		t.Fatalf("edgewire-only marks are %v, want %v", marks, want)
	}
	if r := s.records[0]; r.sql != "COPY t FROM STDIN" || string(r.input) != "a\r\n\n" {
		t.Errorf("got SQL %q and input %q", r.sql, r.input)
	}
}

// A slip in a file must not turn into a record that checks less.
func TestScriptRefusesSlips(t *testing.T) {
	for _, text := range []string{
		"SELECT 1",
		"statement\nSELECT 1",
		"statement error 42601 extra\nSELECT",
		"query sorted\nSELECT 1",
		"explain\nSELECT 1",
		"send\nSELECT 1\n----\n1",
		"connect other\nstatement ok\nSELECT 1",
		"statement ok\nCOPY t FROM STDIN\n<<<< quoted\nbare",
	} {
		if _, err := parseScript("file", "\n"+text); err == nil || !strings.HasPrefix(err.Error(), "file:2: ") {
			t.Errorf("%q: got %v, want an error at line 2", text, err)
		}
	}
}

func TestDifferentRowsLookDifferent(t *testing.T) {
	values := [][]byte{nil}
	for _, text := range []string{"", " ", "''", "NULL", "'NULL'", "a", "a |", "| a", "|", "a | a", "\n", `\n`, `E'\n'`, "\xff"} {
		values = append(values, []byte(text))
	}
	seen := map[string]bool{}
	for _, first := range values {
		for _, second := range values {
			line := joinValues([]string{renderValue(first), renderValue(second)})
			if seen[line] || strings.Contains(line, "\n") {
				t.Errorf("the row %q, %q is written as %q, which is ambiguous", first, second, line)
			}
			seen[line] = true
		}
	}
}
