package clients

import (
	"os"
	"testing"
)

const jdbcDriver = "/usr/share/java/postgresql.jar"

func runJava(t testing.TB, args ...string) string {
	t.Helper()
	if _, err := os.Stat(jdbcDriver); err != nil {
		t.Skipf("the JDBC driver is not installed: %v", err)
	}
	return run(t, "java", append([]string{"-Duser.timezone=UTC", "-XX:TieredStopAtLevel=1", "--class-path=" + jdbcDriver}, args...)...)
}

func TestJDBC(t *testing.T) {
	sameTranscript(t, "testdata/jdbc.out", func(t *testing.T, address string) string {
		return runJava(t, "testdata/Jdbc.java", jdbcURL(t, address))
	})
}
