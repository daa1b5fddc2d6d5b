package crash

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/program"
)

func TestMain(m *testing.M) { program.Main(m) }

const demoRows = "SELECT _uuid, * FROM player ORDER BY vid"

func TestStopAndStart(t *testing.T) {
	data := filepath.Join(t.TempDir(), "new", "data")
	p := program.Serve(t, "--data", data, "--demo")
	want := p.Ask("demo", "UPDATE player SET age = 1 WHERE vid = 'p1'; "+demoRows)
	if _, err := p.Connect("demo").Exec(t.Context(), "BEGIN; UPDATE player SET age = 2"); err != nil {
		t.Fatal(err)
	}
	program.Command(t, false, "in use", "serve", "--listen", "127.0.0.1:0", "--data", data)
	program.Command(t, false, "in use", "check", "--data", data)
	p.Terminate()

	paths, _ := filepath.Glob(filepath.Join(data, "*"))
	for _, path := range append(paths, data) {
		switch info, err := os.Stat(path); {
		case err != nil:
			t.Fatal(err)
		case info.Mode().Perm()&0o077 != 0:
			t.Errorf("%s has mode %v", path, info.Mode())
		case strings.HasSuffix(path, ".Log") && info.Size() > 0:
			t.Errorf("a clean stop left records in %s", path)
		}
	}
	if got := program.Serve(t, "--data", data, "--demo").Ask("demo", demoRows); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestBackupRestoreCheck(t *testing.T) {
	folder := t.TempDir()
	file, data := filepath.Join(folder, "backup.tar"), filepath.Join(folder, "data")
	p := program.Serve(t, "--demo")
	want := p.Ask("demo", demoRows)
	if _, err := p.Connect("demo").Exec(t.Context(), "BEGIN; UPDATE player SET age = 2"); err != nil {
		t.Fatal(err)
	}
	program.Command(t, true, "Saved", "backup", "--url", p.URL("postgres"), file)
	program.Command(t, true, `table "player": 12 rows`, "restore", file, "--data", data)
	program.Command(t, false, "not empty", "restore", file, "--data", data)
	program.Command(t, true, "is sound", "check", "--data", data)
	restored := program.Serve(t, "--data", data)
	if got := restored.Ask("demo", demoRows); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	restored.Terminate()

	runs, _ := filepath.Glob(filepath.Join(data, "*.arrow"))
	if err := os.Truncate(runs[0], 100); err != nil {
		t.Fatal(err)
	}
	program.Command(t, false, runs[0]+" is damaged", "check", "--data", data)
	program.Command(t, false, runs[0]+" is damaged", "serve", "--listen", "127.0.0.1:0", "--data", data)
	program.Command(t, false, "not an Edgewire backup", "restore", runs[0], "--data", filepath.Join(folder, "other"))
}
