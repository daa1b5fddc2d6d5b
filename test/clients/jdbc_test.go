package clients

import (
	"net"
	"os"
	"testing"
)

const jdbcDriver = "/usr/share/java/postgresql.jar"

func TestJDBC(t *testing.T) {
	if _, err := os.Stat(jdbcDriver); err != nil {
		t.Skipf("the JDBC driver is not installed: %v", err)
	}
	sameTranscript(t, "testdata/jdbc.out", func(t *testing.T, address string) string {
		e := endpointOf(t, address)
		return run(t, "java", "-Duser.timezone=UTC", "-XX:TieredStopAtLevel=1", "--class-path="+jdbcDriver, "testdata/Jdbc.java",
			"jdbc:postgresql://"+net.JoinHostPort(e.host, e.port)+"/"+e.database, e.user, e.password)
	})
}
