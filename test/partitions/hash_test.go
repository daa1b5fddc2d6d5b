package partitions

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewire-db/edgewire/test/internal/answer"
	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

func TestPartitionSatisfiesPostgres(t *testing.T) {
	postgres, server := answer.Connect(t, oracle.Start(t).URL("postgres"), nil), subject.Start(t)
	admin := answer.Connect(t, server.URL("postgres"), nil)
	for i, c := range []struct {
		vidType, sqlType string
		vids             []string
	}{
		{"int64", "bigint", integerVIDs()},
		{"text", "text", stringVIDs()},
		{"fixed_string(40)", "varchar(40)", stringVIDs()},
	} {
		run(t, postgres, fmt.Sprintf("CREATE TABLE hashed%d (vid %s) PARTITION BY HASH (vid)", i, c.sqlType))
		for _, modulus := range []int{1, 3, 1021, 1024} {
			space := fmt.Sprintf("s%d_%d", i, modulus)
			run(t, admin, fmt.Sprintf("CREATE SPACE %s (vid_type = %s, partition_num = %d)", space, c.vidType, modulus))
			conn := answer.Connect(t, server.URL(space), nil)
			run(t, conn, "CREATE TAG v; CREATE EDGE e; INSERT INTO v VALUES ('"+strings.Join(c.vids, "'), ('")+"') ON CONFLICT DO NOTHING;"+
				"INSERT INTO e SELECT vid, '7' FROM v")
			found := run(t, conn, `SELECT string_agg(format('(%L, %s)', vid, _partition), ',')
				FROM (SELECT vid, _partition FROM v UNION ALL SELECT src, _partition FROM e) both_kinds`)
			wrong := run(t, postgres, fmt.Sprintf(`SELECT * FROM (VALUES %s) found (vid, remainder)
				WHERE satisfies_hash_partition('hashed%d'::regclass, %d, remainder, vid::%s) IS NOT TRUE`, found, i, modulus, c.sqlType))
			if wrong != "" {
				t.Errorf("%s VIDs in the wrong one of %d partitions:\n%s", c.vidType, modulus, wrong)
			}
		}
	}
}

func integerVIDs() (vids []string) {
	random := rand.New(rand.NewPCG(1, 1))
	for shift := range 64 {
		power := int64(1) << shift
		for _, n := range []int64{power - 1, power, power + 1, math.MaxInt64 - power, random.Int64() >> shift} {
			vids = append(vids, strconv.FormatInt(n, 10), strconv.FormatInt(-n, 10))
		}
	}
	return vids
}

// stringVIDs has every length up to 40 bytes, in characters of every width.
func stringVIDs() (vids []string) {
	random, alphabet := rand.New(rand.NewPCG(2, 2)), []rune("aZ0 ~éÿ€图😀")
	for length := range 41 {
		for range 12 {
			vid := ""
			for len(vid) < length {
				if longer := vid + string(alphabet[random.IntN(len(alphabet))]); len(longer) <= length {
					vid = longer
				}
			}
			vids = append(vids, vid)
		}
	}
	return vids
}

// run returns the rows of the first statement as lines.
func run(t testing.TB, conn *pgconn.PgConn, sql string) string {
	t.Helper()
	a := answer.Ask(t.Context(), conn, sql)
	if a.Err != nil {
		t.Fatalf("%.400s: %v", sql, a.Err)
	}
	lines := make([]string, len(a.Rows))
	for i, row := range a.Rows {
		lines[i] = strings.Join(row, "|")
	}
	return strings.Join(lines, "\n")
}
