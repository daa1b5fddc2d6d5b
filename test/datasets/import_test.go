package datasets

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

// TestImport loads each data set with one command, and expects the values that its tables made by hand give.
func TestImport(t *testing.T) {
	t.Parallel()
	spectrum, binary := dataset{folder: "csv-spectrum"}.path(t), filepath.Join(t.TempDir(), "edgewire")
	if output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", binary, "../../cmd/edgewire").CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, output)
	}
	load := func(t *testing.T, space string, args ...string) client {
		server := subject.Start(t)
		if output, err := exec.Command(binary, append([]string{"import", "--url", server.URL(oracle.DefaultSpace)}, args...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v:\n%s", err, output)
		}
		return openPgx(t, server.URL(space))
	}
	t.Run("air-routes", func(t *testing.T) {
		c := load(t, oracle.DefaultSpace, airRoutes.path(t))
		must(t, c.exec(t.Context(), `ALTER TAG continent RENAME "desc" TO name`))
		checkValues(t, c, airRoutes.checks)
	})
	t.Run("basketballplayer", func(t *testing.T) {
		checkValues(t, load(t, "basketballplayer", filepath.Join(basketball.path(t), "basketballplayer.ngql")), basketball.checks)
	})
	t.Run("ego-facebook", func(t *testing.T) {
		c := load(t, oracle.DefaultSpace, "--edge", "friend", filepath.Join(facebook.path(t), "facebook_combined.txt"))
		must(t, c.exec(t.Context(), "CREATE VIEW person AS SELECT vid FROM graph_vertices"))
		checkValues(t, c, facebook.checks)
	})
	for name, d := range map[string]dataset{"lsqb example": lsqbExample, "lsqb small": lsqbSmall} {
		t.Run(name, func(t *testing.T) {
			vertices := check{name: "distinct vertices", sql: "SELECT count(*) FROM graph_vertices", want: d.checks[0].want}
			checkValues(t, load(t, oracle.DefaultSpace, d.path(t)), slices.Concat(d.checks, d.patterns, []check{vertices}))
		})
	}
	t.Run("csv-spectrum", func(t *testing.T) {
		checkSpectrum(t, load(t, oracle.DefaultSpace, filepath.Join(spectrum, "csvs")), spectrum)
	})
}

func checkSpectrum(t *testing.T, c client, folder string) {
	paths, _ := filepath.Glob(filepath.Join(folder, "json", "*.json"))
	// The JSON of this one has another telephone number than its CSV.
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.Contains(path, "location_coordinates") })
	for _, path := range paths {
		table := strings.TrimSuffix(filepath.Base(path), ".json")
		published, err := os.ReadFile(path)
		must(t, err)
		var got, want []map[string]string
		must(t, json.Unmarshal(published, &want))
		loaded := mustQuery(t, c, `SELECT json_agg((SELECT json_object_agg(key, value) FROM json_each_text(to_json(t)) e)) FROM "`+table+`" t`)
		if must(t, json.Unmarshal([]byte(loaded), &got)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %q, want %q", table, got, want)
		}
	}
	if len(paths) != 11 {
		t.Errorf("checked %d files, want 11", len(paths))
	}
}
