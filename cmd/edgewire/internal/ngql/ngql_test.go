package ngql

import (
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/cmd/edgewire/internal/client"
)

// checker accepts everything that has the shape which a handler relies on.
type checker struct{ *testing.T }

func (checker) CreateSpace(string, client.Options, bool) error   { return nil }
func (checker) DropSpace(string) error                           { return nil }
func (checker) Use(string) error                                 { return nil }
func (checker) Table(client.Kind, string) (*client.Table, error) { return nil, nil }

// Define expects a script's text only within quotes, so that it cannot end the statement.
func (c checker) Define(sql string) error {
	var quote rune
	for _, r := range sql {
		switch {
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case r == quote:
			quote = 0
		case quote == 0 && strings.ContainsRune(";-/$\\", r):
			c.Errorf("%q is outside quotes in %s", r, sql)
		}
	}
	return nil
}

func (c checker) Insert(row *Row) error {
	if len(row.Values) < map[client.Kind]int{client.Tag: 1, client.Edge: 3}[row.Kind] {
		c.Errorf("%+v lacks its key", row)
	}
	return nil
}

func FuzzParse(f *testing.F) {
	f.Add("CREATE SPACE s(vid_type=fixed_string(3)) ON z; USE s\n:sleep 1\nSHOW TAGS; DROP SPACE IF EXISTS x")
	f.Add("CREATE TAG `a;'\"`(n int NOT NULL DEFAULT -1 COMMENT 'x\\';', t timestamp DEFAULT now()) TTL_COL = \"t\"; CREATE EDGE INDEX i ON e(a(2))")
	f.Add(`INSERT VERTEX a(n), b VALUES "\x41":(1e-2, hash("a")), 2:(); /* c */ INSERT EDGE IF NOT EXISTS e() VALUES 1->2@3:(duration({days: 1}), ST_Point(1, 2))`)
	f.Fuzz(func(t *testing.T, script string) {
		line, err := Parse(strings.NewReader(script), func(text string) (string, error) { return text, nil }, checker{t})
		if line < 1 || line > int64(len(script))+1 {
			t.Errorf("%v is on line %d", err, line)
		}
	})
}
