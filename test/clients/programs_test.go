package clients

import (
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

func psql(t testing.TB, url string, args ...string) string {
	t.Helper()
	return program.Run(t, "psql", append([]string{"--no-psqlrc", "--quiet", "--no-align", "--set=ON_ERROR_STOP=1", "--dbname=" + url}, args...)...)
}

func query(t testing.TB, url, sql string) string {
	t.Helper()
	return strings.TrimSpace(psql(t, url, "--tuples-only", "--command="+sql))
}

// newSpace returns the URL of an empty space on a new server.
func newSpace(t *testing.T, options string) string {
	t.Helper()
	server := subject.Start(t)
	query(t, server.URL("postgres"), "CREATE SPACE s "+options)
	return server.URL("s")
}

func sameLines(t *testing.T, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got+"\n(end)", "\n"), strings.Split(want+"\n(end)", "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("line %d:\n got %s\nwant %s", i+1, gotLines[i], wantLines[i])
		}
	}
}
