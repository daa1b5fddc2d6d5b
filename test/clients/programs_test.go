package clients

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// run returns what a program prints, which must succeed.
func run(t testing.TB, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &complaints)
	}
	return string(output)
}

func psql(t testing.TB, url string, args ...string) string {
	t.Helper()
	return run(t, "psql", append([]string{"--no-psqlrc", "--quiet", "--no-align", "--set=ON_ERROR_STOP=1", "--dbname=" + url}, args...)...)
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
