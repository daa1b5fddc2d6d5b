package clients

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/program"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// runScript runs a program that asserts its own values. It is given the URL of
// a small graph, in Edgewire and then as plain tables in PostgreSQL.
func runScript(t *testing.T, interpreter, script string) {
	type server interface {
		URL(space string) string
		Translate(space, sql string) string
	}
	for name, start := range map[string]func(*testing.T) server{
		"edgewire": func(t *testing.T) server { return subject.Start(t) },
		"postgres": func(t *testing.T) server { return oracle.Start(t) },
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			query(t, s.URL("postgres"), s.Translate("postgres", "CREATE SPACE league (vid_type = text)"))
			url := s.URL("league")
			for _, sql := range []string{
				"CREATE TAG player (name text NOT NULL, age int)",
				"CREATE EDGE follow (degree int)",
				"INSERT INTO player VALUES ('p1', 'Ada', 31), ('p2', 'Bo', 28), ('p3', 'Cy', NULL)",
				"INSERT INTO follow (src, dst, degree) VALUES ('p1', 'p2', 90), ('p1', 'p3', 75), ('p2', 'p3', 60)",
			} {
				query(t, url, s.Translate("league", sql))
			}
			program.Run(t, interpreter, script, url)
		})
	}
}

const python = "/usr/bin/python3" // the one that sees Debian's packages

func TestPythonDrivers(t *testing.T) {
	for _, module := range []string{"psycopg2", "psycopg", "asyncpg", "sqlalchemy", "pandas"} {
		t.Run(module, func(t *testing.T) {
			if exec.CommandContext(t.Context(), python, "-c", "import "+module).Run() != nil {
				t.Skipf("python3-%s is not installed", module)
			}
			runScript(t, python, filepath.Join("testdata", "python", "test_"+module+".py"))
		})
	}
}

func TestNodeDrivers(t *testing.T) {
	for _, module := range []string{"pg", "postgres", "knex"} {
		t.Run(module, func(t *testing.T) {
			folder := filepath.Join("testdata", "node")
			if _, err := os.Stat(filepath.Join(folder, "node_modules", module)); err != nil {
				t.Skip("needs npm install in " + folder)
			}
			runScript(t, "node", filepath.Join(folder, module+".test.js"))
		})
	}
}
