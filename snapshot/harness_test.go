package snapshot

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
	"github.com/edgewire-db/edgewire/sqlmap"
)

func TestMain(m *testing.M) {
	slog.SetDefault(slog.New(slog.DiscardHandler)) // thousands of torn logs
	os.Exit(m.Run())
}

// server is an open folder that takes SQL.
type server struct {
	*Folder
	t  testing.TB
	db *sqlmap.Database
}

func start(t testing.TB, fs vfs.FS) *server {
	t.Helper()
	f, err := open(fs, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return &server{f, t, sqlmap.New(f.Engine())}
}

// try runs SQL in the default space, or in the one named before a colon and a space.
func (s *server) try(sql string) error {
	space := engine.DefaultSpace
	if name, rest, found := strings.Cut(sql, ": "); found && !strings.Contains(name, " ") {
		space, sql = name, rest
	}
	return s.db.Run(s.t.Context(), space, sql)
}

func (s *server) run(statements ...string) {
	s.t.Helper()
	for _, sql := range statements {
		if err := s.try(sql); err != nil {
			s.t.Fatalf("%s: %v", sql, err)
		}
	}
}

// dump checks the engine's invariants, and lists its catalogs and rows in a form that has no dense ids.
func (s *server) dump() string {
	s.t.Helper()
	var lines []string
	for _, space := range s.engine.Spaces() {
		if err := space.Check(); err != nil {
			s.t.Fatal(err)
		}
		image := space.Copy()
		for _, object := range catalog.All[catalog.Object](image.Version.Catalog) {
			lines = append(lines, fmt.Sprintf("%s %q", space.Name(), record.Encode(&engine.Change{Catalog: []catalog.Change{catalog.Put(object)}})))
		}
		for def, rows := range image.Version.Tables {
			for _, part := range rows.Parts {
				for _, position := range part.Deleted.Filter(store.Consecutive(nil, 0, part.Run.Len())) {
					lines = append(lines, space.Name()+" "+describeRow(image, def, part.Run, position))
				}
			}
		}
		image.Release()
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func describeRow(image *engine.Image, def *catalog.Table, run *store.Run, position uint32) string {
	line, style := strconv.AppendInt([]byte(def.Name+" "), run.ID(position), 10), types.Style{ExtraFloatDigits: 1, TimeZone: time.UTC}
	for _, place := range def.Live() {
		value := run.Column(def, place).Get(position)
		if def.StoredType(place) == types.Vertex {
			value = image.Vertices.VID(uint32(value.Int))
		}
		t := def.Columns[place].Type
		if strings.HasPrefix(t.Name, "reg") { // its names need a session
			t = types.Oid
		}
		line = append(append(line, '|'), t.Text(&style, value)...)
	}
	return string(line)
}

// recovered returns the dump of what a start finds on a disk.
func recovered(t testing.TB, d *disk) string {
	t.Helper()
	s := start(t, d)
	defer s.Close()
	return s.dump()
}

// workload has commits of every shape, checkpoints, and runs that are large enough to be merged in the background.
var workload = []string{
	"CREATE TAG person (name text, age int); CREATE EDGE knows (since date); CREATE TABLE note (id int PRIMARY KEY, body text)",
	"INSERT INTO person VALUES (3, 'Cy', 35), (1, 'Ada', NULL), (2, 'Bo', 28)",
	"INSERT INTO knows (src, dst, rank) VALUES (1, 2, 0), (1, 2, 7), (9, 3, 0); INSERT INTO note VALUES (1, 'a'), (2, NULL)",
	"UPDATE person SET age = 31 WHERE vid = 1; DELETE FROM knows WHERE rank = 7",
	"CHECKPOINT",
	"CREATE SPACE named (vid_type = text)",
	"named: CREATE EDGE link (w float8); INSERT INTO link (src, dst, w) VALUES ('b', 'a', 0.5), ('', 'b', '-0')",
	"INSERT INTO note SELECT i, 'n' || i % 3 FROM generate_series(10, 1040) i",
	"DELETE FROM note WHERE id = 20; UPDATE person SET name = 'Al' WHERE vid = 1",
	"CHECKPOINT",
	"DELETE FROM note WHERE id > 100",
	"DELETE FROM person WHERE vid = 1; INSERT INTO person VALUES (1, 'Ann', 5), (4, 'Di', 6); DELETE FROM person WHERE vid = 4",
	"TRUNCATE knows; INSERT INTO knows (src, dst) VALUES (7, 8)",
	"CHECKPOINT",
	"DROP SPACE named",
	"DROP TABLE note; INSERT INTO person (name) VALUES ('Eve')",
}
