package crash

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const demoRows = "SELECT _uuid, * FROM player ORDER BY vid"

func TestStopAndStart(t *testing.T) {
	data := filepath.Join(t.TempDir(), "new", "data")
	p := serve(t, "--data", data, "--demo")
	want := p.ask("demo", "UPDATE player SET age = 1 WHERE vid = 'p1'; "+demoRows)
	if _, err := p.connect("demo").Exec(t.Context(), "BEGIN; UPDATE player SET age = 2"); err != nil {
		t.Fatal(err)
	}
	command(t, false, "in use", "serve", "--listen", "127.0.0.1:0", "--data", data)
	command(t, false, "in use", "check", "--data", data)
	p.terminate()

	paths, _ := filepath.Glob(filepath.Join(data, "*"))
	for _, path := range append(paths, data) {
		switch info, err := os.Stat(path); {
		case err != nil:
			t.Fatal(err)
		case info.Mode().Perm()&0o077 != 0:
			t.Errorf("%s has mode %v", path, info.Mode())
		case strings.HasSuffix(path, ".log") && info.Size() > 0:
			t.Errorf("a clean stop left records in %s", path)
		}
	}
	if got := serve(t, "--data", data, "--demo").ask("demo", demoRows); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestBackupRestoreCheck(t *testing.T) {
	folder := t.TempDir()
	file, data := filepath.Join(folder, "backup.tar"), filepath.Join(folder, "data")
	p := serve(t, "--demo")
	want := p.ask("demo", demoRows)
	if _, err := p.connect("demo").Exec(t.Context(), "BEGIN; UPDATE player SET age = 2"); err != nil {
		t.Fatal(err)
	}
	command(t, true, "Saved", "backup", "--url", p.url("postgres"), file)
	command(t, true, `table "player": 12 rows`, "restore", file, "--data", data)
	command(t, false, "not empty", "restore", file, "--data", data)
	command(t, true, "is sound", "check", "--data", data)
	restored := serve(t, "--data", data)
	if got := restored.ask("demo", demoRows); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	restored.terminate()

	runs, _ := filepath.Glob(filepath.Join(data, "*.arrow"))
	if err := os.Truncate(runs[0], 100); err != nil {
		t.Fatal(err)
	}
	command(t, false, runs[0]+" is damaged", "check", "--data", data)
	command(t, false, runs[0]+" is damaged", "serve", "--listen", "127.0.0.1:0", "--data", data)
	command(t, false, "not an Edgewire backup", "restore", runs[0], "--data", filepath.Join(folder, "other"))
}
