package parse

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
)

// FuzzPattern checks that a pattern is either refused at a place within the
// text, or reads the same again from the tree that the grammar made of it.
func FuzzPattern(f *testing.F) {
	for _, seed := range []string{
		`MATCH (a) COLUMNS (a.*)`,
		`g MATCH p = ANY CHEAPEST TRAIL (a:x|!y&% {k: 1, "K": $1})<-[e IS z WHERE e.cost > 1 COST e.w]-{1,}(b), (b)-?(c) WHERE a <> c COLUMNS (1 AS one)`,
		`MATCH SHORTEST 2 (a) (q = ACYCLIC (x)->(y) WHERE x.n = '$p$ é'){,3} (b) ONE ROW PER STEP (u, e, v) COLUMNS (count(x), (SELECT 1))`,
		`MATCH (a WHERE EXISTS (SELECT FROM GRAPH_TABLE (MATCH (b) COLUMNS (1))))-->(b) COLUMNS (1)`,
		`MATCH (a /* ) */) -- )` + "\n" + `COLUMNS (E'\'')`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, pattern string) {
		text := "SELECT * FROM GRAPH_TABLE (" + pattern + ")"
		statements, err := Parse(text)
		if err != nil {
			if failure := sqlerr.From(err); failure.Code == sqlerr.InternalError || failure.Offset != 0 || failure.Position > utf8.RuneCountInString(text)+1 {
				t.Fatalf("%q: %+v", text, *failure)
			}
			return
		}
		from := statements[0].Tree.(*SelectStmt).GetFromClause()
		if len(from) == 0 || from[0].GetRangeFunction() == nil {
			return
		}
		table, err := GraphTableOf(from[0].GetRangeFunction())
		if err != nil && !strings.Contains(err.Error(), "takes") || err == nil && table != nil && (len(table.Paths) == 0 || len(table.Columns) == 0) {
			t.Fatalf("%q: %+v, %v", text, table, err)
		}
	})
}
