package sqllogictest

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/answer"
	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// failuresShown is how many of a file's failures are printed. All are counted.
const failuresShown = 10

func TestCorpus(t *testing.T) {
	data := os.Getenv("EDGEWIRE_DATA")
	if data == "" {
		t.Skip("EDGEWIRE_DATA does not name the folder of public data")
	}
	corpus := os.DirFS(filepath.Join(data, "sqllogictest"))
	err := fs.WalkDir(corpus, ".", func(path string, _ fs.DirEntry, err error) error {
		if name, isTest := strings.CutSuffix(path, ".test"); isTest {
			t.Run(name, func(t *testing.T) { testFile(t, corpus, path) })
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func testFile(t *testing.T, corpus fs.FS, path string) {
	t.Parallel()
	text, err := fs.ReadFile(corpus, path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := parseRecords(string(text))
	if err != nil {
		t.Fatal(err)
	}
	edgewire := answer.Connect(t, subject.Start(t).URL(oracle.DefaultSpace), nil)
	judge := judgeByFile
	if os.Getenv("EDGEWIRE_POSTGRES") != "" {
		judge = judgeByServer(t, answer.Connect(t, oracle.Start(t).URL(oracle.DefaultSpace), nil))
	}
	var failed, unanswered int
	for _, r := range records {
		switch difference, answered := judge(&r, answer.Ask(t.Context(), edgewire, r.sql)); {
		case difference != "":
			if failed++; failed <= failuresShown {
				t.Errorf("%s:%d:\n%s\n%s", path, r.line, r.sql, difference)
			}
		case !answered:
			unanswered++
		}
	}
	t.Logf("%d records: %d right, %d wrong, %d with no answer to compare", len(records), len(records)-failed-unanswered, failed, unanswered)
}

// isDataError reports whether an answer is a data exception. SQLite has none,
// and whether PostgreSQL raises one can depend on its plan.
func isDataError(a answer.Answer) bool { return strings.HasPrefix(a.Code(), "22") }

func judgeByFile(r *record, got answer.Answer) (difference string, answered bool) {
	if r.isQuery() && isDataError(got) {
		return "", false
	}
	return r.difference(got), true
}

func judgeByServer(t *testing.T, postgres *pgconn.PgConn) func(*record, answer.Answer) (string, bool) {
	return func(r *record, got answer.Answer) (string, bool) {
		want := answer.Ask(t.Context(), postgres, r.sql)
		if r.isQuery() && isDataError(want) && (got.Err == nil || isDataError(got)) {
			return "", false
		}
		if !r.isOrdered() {
			got.Sort()
			want.Sort()
		}
		return got.Difference(want), want.Err == nil
	}
}
