package sql

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

var (
	onPostgres = flag.Bool("postgres", false, "run the files on the PostgreSQL that EDGEWIRE_POSTGRES names")
	update     = flag.Bool("update", false, "replace the results in the files by the server's")
)

// server is Edgewire, or PostgreSQL standing in for it.
type server interface {
	URL(space string) string
	Translate(space, sql string) string
}

// mode is one way to run a file. All must give the same answers.
type mode struct {
	name     string
	extended bool
	settings map[string]string
	// restarts puts the server on a data folder, and restarts it after each write.
	restarts bool
}

const graphRewrites = "edgewire.graph_rewrites"

var modes = []mode{
	{name: "simple"},
	{name: "extended", extended: true},
	{name: "tiny_batches", settings: map[string]string{"edgewire.batch_size": "3"}},
	{name: "no_rewrites", settings: map[string]string{graphRewrites: "off"}},
	{name: "restarts", restarts: true},
}

func TestFiles(t *testing.T) {
	if *onPostgres && os.Getenv("EDGEWIRE_POSTGRES") == "" {
		t.Fatal("-postgres needs a server's URL in EDGEWIRE_POSTGRES")
	}
	err := fs.WalkDir(os.DirFS("testdata"), ".", func(path string, _ fs.DirEntry, err error) error {
		if name, isTest := strings.CutSuffix(path, ".test"); isTest {
			t.Run(name, func(t *testing.T) { testFile(t, filepath.Join("testdata", path)) })
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func testFile(t *testing.T, path string) {
	t.Parallel()
	s, err := readScript(path)
	if err != nil {
		t.Fatal(err)
	}
	if *onPostgres && !slices.ContainsFunc(s.records, func(r *record) bool { return !r.edgewireOnly }) {
		t.Skip("the file is " + edgewireOnly)
	}
	for i, m := range modes {
		if *update && i > 0 || *onPostgres && (m.settings != nil || m.restarts) {
			continue
		}
		t.Run(m.name, func(t *testing.T) {
			if !*onPostgres { // where the modes would share a file's roles
				t.Parallel()
			}
			switch {
			case *onPostgres:
				runFile(t, path, oracle.Start(t), m)
			case m.restarts:
				runFile(t, path, subject.StartStored(t), m)
			default:
				runFile(t, path, subject.Start(t), m)
			}
		})
	}
}
