package sqllogictest

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/test/internal/answer"
	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

const (
	joinedTables = 64
	tableRows    = 10
)

// manyTables creates tables in which a and b each hold the numbers below tableRows, and returns each one's b by its a.
func manyTables(t testing.TB, random *rand.Rand) (ask func(sql string) answer.Answer, next [][]int) {
	conn := answer.Connect(t, subject.Start(t).URL(oracle.DefaultSpace), map[string]string{"statement_timeout": "20s"})
	ask = func(sql string) answer.Answer {
		a := answer.Ask(t.Context(), conn, sql)
		if a.Err != nil {
			t.Fatalf("%s\n%v", sql, a.Err)
		}
		return a
	}
	for table := range joinedTables {
		next = append(next, random.Perm(tableRows))
		ask(fmt.Sprintf("CREATE TABLE t%d (a%[1]d int%s, b%[1]d int)", table, []string{"", " PRIMARY KEY"}[table%2]))
		for a, b := range next[table] {
			ask(fmt.Sprintf("INSERT INTO t%d VALUES (%d, %d)", table, a, b))
		}
	}
	return ask, next
}

// treeJoin gives a join of tables, each with one of the reach before it, in
// shuffled order. It also gives the answer, of which there is one row.
func treeJoin(random *rand.Rand, next [][]int, reach int) (sql, want string) {
	keys := []int{random.IntN(tableRows)}
	from, where := []string{"t0"}, []string(nil)
	for table := 1; table < len(next); table++ {
		parent := table - 1 - random.IntN(min(table, reach))
		keys, from = append(keys, next[parent][keys[parent]]), append(from, fmt.Sprint("t", table))
		where = append(where, fmt.Sprintf([]string{"a%d = b%d", "b%[2]d = a%[1]d"}[random.IntN(2)], table, parent))
	}
	fixed, shown := random.IntN(len(keys)), random.IntN(len(keys))
	where = append(where, fmt.Sprintf("a%d = %d", fixed, keys[fixed]))
	for _, list := range [][]string{from, where} {
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	return fmt.Sprintf("SELECT a%d FROM %s WHERE %s", shown, strings.Join(from, ", "), strings.Join(where, " AND ")), strconv.Itoa(keys[shown])
}

var actualRows = regexp.MustCompile(`actual[^)]* rows=(\d+)`)

// The corpus has joins like these, which a cross product of a few tables too many would never finish.
func TestJoinsOfManyTables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	ask, next := manyTables(t, random)
	for tables := 4; tables <= joinedTables; tables += 4 {
		for _, reach := range []int{1, 3, tables} {
			sql, want := treeJoin(random, next[:tables], reach)
			if got := ask(sql).Rows; len(got) != 1 || got[0][0] != want {
				t.Errorf("%s\ngot %v, want %s", sql, got, want)
			}
			plan := fmt.Sprint(ask("EXPLAIN ANALYZE " + sql).Rows)
			steps := actualRows.FindAllStringSubmatch(plan, -1)
			if len(steps) < tables {
				t.Fatalf("the plan does not count the rows of each step: %s", plan)
			}
			for _, step := range steps {
				if rows, _ := strconv.Atoi(step[1]); rows > tableRows*tableRows {
					t.Fatalf("%s\nhas a step of %d rows: %s", sql, rows, plan)
				}
			}
		}
	}
}

func BenchmarkJoinOfManyTables(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 0))
	ask, next := manyTables(b, random)
	for _, tables := range []int{8, 16, 32, joinedTables} {
		b.Run(strconv.Itoa(tables), func(b *testing.B) {
			for b.Loop() {
				sql, _ := treeJoin(random, next[:tables], 3)
				ask(sql)
			}
		})
	}
}
