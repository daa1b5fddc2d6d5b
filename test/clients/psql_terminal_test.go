package clients

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// terminal is an interactive psql.
type terminal struct {
	t *testing.T
	*os.File
}

const prompt = "ready>"

func startTerminal(t *testing.T, url string) terminal {
	t.Helper()
	if _, err := exec.LookPath("psql"); err != nil {
		t.Skip("psql is not installed")
	}
	command := exec.CommandContext(t.Context(), "psql", "--no-psqlrc", "--set=PROMPT1="+prompt, "--set=HISTFILE="+os.DevNull, "--pset=pager=off", "--dbname="+url)
	command.Env = append(os.Environ(), "TERM=dumb", "INPUTRC="+os.DevNull)
	file, err := pty.StartWithSize(command, &pty.Winsize{Rows: 50, Cols: 200})
	check(t, err)
	// Killing psql ends a read that would otherwise wait for good.
	watchdog := time.AfterFunc(2*time.Minute, func() { _ = command.Process.Kill() })
	t.Cleanup(func() {
		watchdog.Stop()
		_ = command.Wait() // the test's context has killed it
		check(t, file.Close())
	})
	return terminal{t, file}
}

// readUntil returns what psql prints up to and including some text.
func (term terminal) readUntil(end string) string {
	term.t.Helper()
	var printed []byte
	for next := make([]byte, 1); !strings.HasSuffix(string(printed), end); printed = append(printed, next[0]) {
		if _, err := term.Read(next); err != nil {
			term.t.Fatalf("waiting for %q after %q: %v", end, printed, err)
		}
	}
	return string(printed)
}

// complete returns the line that some keys and Tab leave.
func (term terminal) complete(keys string) string {
	term.t.Helper()
	const mark, clearLine = "#", "\x15"
	term.readUntil(prompt)
	_, err := term.WriteString(keys + "\t" + mark)
	check(term.t, err)
	var line []rune
	for _, r := range strings.TrimSuffix(term.readUntil(mark), mark) {
		if r == '\b' {
			line = line[:len(line)-1]
		} else if r != '\a' {
			line = append(line, r)
		}
	}
	_, err = term.WriteString(clearLine + "\n")
	check(term.t, err)
	term.readUntil("\n")
	return strings.TrimSpace(string(line))
}

func TestPsqlCompletes(t *testing.T) {
	url := newSpace(t, "(vid_type = text)")
	psql(t, url, "--file=testdata/shop.sql", "--file=testdata/graph.sql", "--command=CREATE USER annabel")
	term := startTerminal(t, url)
	for keys, want := range map[string]string{
		"SELECT * FROM fol":              "SELECT * FROM follow",
		"SELECT * FROM arch":             "SELECT * FROM archive.",
		"SELECT * FROM archive.pur":      "SELECT * FROM archive.purchase",
		"SELECT * FROM follow WHERE deg": "SELECT * FROM follow WHERE degree",
		"UPDATE player SET ag":           "UPDATE player SET age",
		"DROP INDEX by_":                 "DROP INDEX by_name",
		"DROP VIEW fa":                   "DROP VIEW fan",
		"DROP TYPE moo":                  "DROP TYPE mood",
		"DROP ROLE ann":                  "DROP ROLE annabel",
		"SET statement_t":                "SET statement_timeout",
		"CREATE TABLE t (a int) USING e": "CREATE TABLE t (a int) USING edge",
		`\d pla`:                         `\d player`,
		`\dn arc`:                        `\dn archive`,
		`\df initc`:                      `\df initcap`,
		`\c post`:                        `\c postgres`,

		"ALTER TABLE serve DROP CONSTRAINT serve_d": "ALTER TABLE serve DROP CONSTRAINT serve_dst_fkey",
	} {
		if got := term.complete(keys); got != want {
			t.Errorf("%q became %q, want %q", keys, got, want)
		}
	}
}
