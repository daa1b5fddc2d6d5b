package parse

import (
	"os"
	"os/exec"
	"sort"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// shape is a way of making a statement deep: head, n of open, core, n of close.
type shape struct{ head, open, core, close string }

func (s shape) text(n int) string {
	return s.head + strings.Repeat(s.open, n) + s.core + strings.Repeat(s.close, n)
}

var deepShapes = map[string]shape{
	"sum":                {"SELECT ", "", "1", "+1"},
	"minus":              {"SELECT ", "- ", "a", ""},
	"not":                {"SELECT ", "NOT ", "a", ""},
	"cast":               {"SELECT ", "", "1", "::int"},
	"isnull":             {"SELECT ", "", "1", " ISNULL"},
	"collate":            {"SELECT ", "", "a", " COLLATE c"},
	"time zone":          {"SELECT ", "", "a", " AT TIME ZONE b"},
	"in":                 {"SELECT ", "", "1", " IN (1,2)"},
	"not in subquery":    {"SELECT ", "", "1", " NOT IN (SELECT)"},
	"between":            {"SELECT ", "", "1", " BETWEEN 1 AND 2 ISNULL"},
	"reserved field":     {"SELECT ", "", "1", "+a.and+a.when"},
	"chained case":       {"SELECT ", "", "1", "+CASE WHEN a OR b THEN 1 END"},
	"nested case":        {"SELECT ", "CASE WHEN a THEN ", "1", " END"},
	"call":               {"SELECT ", "f(1,", "1", ")"},
	"row":                {"SELECT ", "(1,", "1", ")"},
	"and or":             {"SELECT ", "a AND (b OR ", "c", ")"},
	"array":              {"SELECT ARRAY", "[", "1", "]"},
	"subscript":          {"SELECT ", "a[", "1", "]"},
	"field":              {"SELECT ", "(", "a", ").b"},
	"subquery":           {"SELECT ", "(SELECT ", "1", ")"},
	"values":             {"SELECT ", "(VALUES(", "1", "))"},
	"from":               {"SELECT FROM ", "(SELECT FROM ", "t", ")"},
	"with":               {"", "WITH a AS (", "SELECT", ") SELECT"},
	"grouping sets":      {"SELECT GROUP BY ", "GROUPING SETS (", "a", ")"},
	"window":             {"SELECT ", "f() OVER (ORDER BY ", "a", ")"},
	"union":              {"", "", "SELECT", " UNION SELECT 1, 2"},
	"join":               {"SELECT FROM ", "", "t", " JOIN t ON a AND b"},
	"right-deep join":    {"SELECT FROM ", "t JOIN ", "t", " ON a OR b"},
	"chains of sums":     {"SELECT ", "(", "1", strings.Repeat("+1", 50) + ")"},
	"label before a sum": {"SELECT 1 AS case, ", "", "1", "+1"},
	// As labels, CASE and END enclose nothing.
	"union among labels": {"", "", "SELECT 1", ", 1 AS case" + strings.Repeat(" UNION SELECT 1", 50) + " AS end"},
}

func passesGuard(text string) bool {
	_, _, err := (&lexer{text: text}).statement()
	return err == nil
}

func TestDeepStatementsAreRefused(t *testing.T) {
	for name, s := range deepShapes {
		if _, err := Parse(s.text(3)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if passesGuard(s.text(limits.MostStatementDepth)) {
			t.Errorf("%s: passes the guard", name)
		}
	}
	if _, err := Parse(deepShapes["sum"].text(200_000)); !sqlerr.Is(err, sqlerr.StatementTooComplex) {
		t.Errorf("got %v, want 54001", err)
	}
}

// The deepest text of each shape that passes the guard is parsed in a process
// with less stack than threads get by default: 8 MB, or 2 MB where there is no limit.
func TestGuardLeavesStackToSpare(t *testing.T) {
	const inChild = "EDGEWIRE_TEST_SMALL_STACK"
	if os.Getenv(inChild) == "" {
		child := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -s 1536 && exec "$0" -test.v -test.run "^$1\$"`, os.Args[0], t.Name())
		child.Env = append(os.Environ(), inChild+"=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.4000s", err, output)
		}
		return
	}
	for name, s := range deepShapes {
		t.Run(name, func(t *testing.T) {
			deepest := sort.Search(limits.MostStatementDepth, func(n int) bool { return !passesGuard(s.text(n + 1)) })
			if _, err := Parse(s.text(deepest)); err != nil && !sqlerr.Is(err, sqlerr.StatementTooComplex) {
				t.Error(err)
			}
		})
	}
}

func TestFlatListsPassTheGuard(t *testing.T) {
	for _, s := range []shape{
		{"SELECT ", "1, ", "1", ""},
		{"SELECT ", "a = 1 AND b BETWEEN 1 AND 2 OR ", "c", ""},
		{"SELECT CASE ", "WHEN a THEN 1 ", "END", ""},
		{"VALUES ", "(1, CASE WHEN a THEN 1 END), ", "(1, 2)", ""},
	} {
		if !passesGuard(s.text(100_000)) {
			t.Errorf("refused: %s", s.text(2))
		}
	}
}
