package clients

import (
	"fmt"
	"os/exec"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

// systemPython is the interpreter that sees the system's packages.
const systemPython = "/usr/bin/python3"

func TestODBC(t *testing.T) {
	const driver = "PostgreSQL Unicode"
	if exec.CommandContext(t.Context(), systemPython, "-c", "import pyodbc, sys; sys.exit(sys.argv[1] not in pyodbc.drivers())", driver).Run() != nil {
		t.Skip("pyodbc or psqlODBC is not installed")
	}
	sameTranscript(t, "testdata/odbc.out", func(t *testing.T, address string) string {
		e := endpointOf(t, address)
		return program.Run(t, systemPython, "testdata/odbc.py",
			fmt.Sprintf("Driver={%s};Server=%s;Port=%s;Database=%s;Uid=%s;Pwd=%s", driver, e.host, e.port, e.database, e.user, e.password))
	})
}
