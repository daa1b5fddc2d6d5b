package differential

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/edgewire-db/edgewire/test/internal/answer"
	"github.com/edgewire-db/edgewire/test/internal/oracle"
	"github.com/edgewire-db/edgewire/test/internal/subject"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first space; each further space takes the next")
	queries   = flag.Int("queries", 1600, "how many queries to ask")
)

const (
	queriesPerSpace  = 200
	failuresPerSpace = 3
	spaceName        = "random"
)

var modes = []map[string]string{{}, {"edgewire.batch_size": "3"}, {"edgewire.graph_rewrites": "off"}}

// verdict is what became of a query.
type verdict string

const (
	sameRows      verdict = "same rows"
	sameEmpty     verdict = "same, with no row"
	sameError     verdict = "same error"
	planDependent verdict = "error that depends on the plan"
	refused       verdict = "refused with 0A000"
	unanswered    verdict = "refused by PostgreSQL, or too slow there"
	slow          verdict = "too slow in Edgewire"
	wrong         verdict = "wrong"
)

func TestRandomQueries(t *testing.T) {
	counts := map[verdict]int{}
	for seed, left := *firstSeed, *queries; left > 0; seed, left = seed+1, left-queriesPerSpace {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { testSpace(t, seed, min(left, queriesPerSpace), counts) })
	}
	for _, v := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%7d %s", counts[v], v)
	}
}

func testSpace(t *testing.T, seed uint64, queries int, counts map[verdict]int) {
	g := newGenerator(seed)
	p := newPair(t, g.createSpace(spaceName))
	g.fill(p.setUp)
	p.limitTime()
	failures := 0
	for range queries {
		draft := g.statement()
		v, detail := p.compare(render(draft), g.parameters)
		if counts[v]++; v == refused || v == unanswered || v == slow {
			t.Log(detail)
		}
		if v != wrong {
			continue
		}
		sql := shrink(draft, func(sql string) bool {
			v, simpler := p.compare(sql, g.parameters)
			if v == wrong {
				detail = simpler
			}
			return v == wrong
		})
		t.Errorf("seed %d:\n%s\nquery: %s\nparameters: %v\nfault: %s", seed, p.setUpOf(sql), sql, g.parameters, detail)
		if failures++; failures == failuresPerSpace {
			return
		}
	}
}

// pair is the same space on both servers.
type pair struct {
	t          *testing.T
	oracle     *oracle.Server
	postgres   *pgconn.PgConn
	edgewire   []*pgconn.PgConn // by mode
	statements []string
}

func newPair(t *testing.T, createSpace string) *pair {
	p := &pair{t: t, oracle: oracle.Start(t)}
	server := subject.Start(t)
	connect := func(space string) {
		p.postgres, p.edgewire = answer.Connect(t, p.oracle.URL(space), nil), nil
		for _, settings := range modes {
			p.edgewire = append(p.edgewire, answer.Connect(t, server.URL(space), settings))
		}
	}
	connect(oracle.DefaultSpace)
	p.setUp(createSpace)
	connect(spaceName)
	return p
}

// limitTime gives up on the queries that happen to ask for very much.
func (p *pair) limitTime() {
	err := answer.Ask(p.t.Context(), p.postgres, "ANALYZE person, city, knows, likes, notes, keyed; SET statement_timeout = '200ms'").Err
	for _, conn := range p.edgewire {
		err = errors.Join(err, answer.Ask(p.t.Context(), conn, "SET statement_timeout = '2s'").Err)
	}
	if err != nil {
		p.t.Fatal(err)
	}
}

// setUp runs a statement on both servers, unless Edgewire refuses it.
func (p *pair) setUp(sql string) bool {
	got := answer.Ask(p.t.Context(), p.edgewire[0], sql)
	if got.Code() == "0A000" {
		p.t.Log(got.Err)
		return false
	}
	want := answer.Ask(p.t.Context(), p.postgres, p.oracle.Translate(spaceName, sql))
	if difference := got.Difference(want); difference != "" {
		p.t.Fatalf("%s\nquery: %s\nfault: %s", p.setUpOf(sql), sql, difference)
	}
	p.statements = append(p.statements, sql)
	return got.Err == nil
}

// setUpOf gives the statements that made the relations which a query names.
func (p *pair) setUpOf(query string) string {
	const longest = 2000
	var script []string
	for i, sql := range slices.Backward(p.statements) {
		words := strings.Fields(strings.NewReplacer("UPDATE ", "UPDATE TABLE ", "INDEX ON", "INDEX").Replace(sql))
		if i > 0 && !strings.Contains(query, words[2]) {
			continue
		}
		if words[1] == "VIEW" {
			query += sql
		} else if len(sql) > longest {
			sql = sql[:longest] + " …"
		}
		script = append(script, sql+";")
	}
	slices.Reverse(script)
	return strings.Join(script, "\n")
}

func (p *pair) compare(sql string, parameters []answer.Parameter) (v verdict, detail string) {
	want := p.ask(p.postgres, sql, parameters)
	switch {
	case want.Err != nil && want.Code() == "":
		p.t.Fatalf("%s\nPostgreSQL: %v", sql, want.Err)
	case want.Err != nil && !isDataError(want):
		return unanswered, want.Err.Error()
	case want.Err != nil:
		v = sameError
	case len(want.Rows) == 0:
		v = sameEmpty
	default:
		v = sameRows
	}
	for i, conn := range p.edgewire {
		got := p.ask(conn, sql, parameters)
		switch difference := got.Difference(want); {
		case difference == "":
		case conn.IsClosed():
			p.t.Fatalf("%s\nquery: %s\nparameters: %v\nfault: with settings %v: %v", p.setUpOf(sql), sql, parameters, modes[i], got.Err)
		case got.Code() == "0A000":
			return refused, got.Err.Error()
		case got.Code() == "57014":
			return slow, fmt.Sprintf("too slow with settings %v: %s", modes[i], sql)
		case strings.Contains(sql, mayFailMark) && (isDataError(got) || got.Err == nil && isDataError(want)):
			v = planDependent
		default:
			return wrong, fmt.Sprintf("with settings %v: %s", modes[i], difference)
		}
	}
	return v, ""
}

// isDataError reports whether the error is a cardinality violation or a data exception.
func isDataError(a answer.Answer) bool {
	return strings.HasPrefix(a.Code(), "21") || strings.HasPrefix(a.Code(), "22")
}

// ask gives an answer in a form that is the same for all plans. Which of the
// equal values 1 and 1.0, or 'a' and 'a ', stands for a group is not, nor the order of rows.
// A write is undone.
func (p *pair) ask(conn *pgconn.PgConn, sql string, parameters []answer.Parameter) answer.Answer {
	if strings.HasPrefix(sql, "DELETE") || strings.HasPrefix(sql, "UPDATE") {
		if err := answer.Ask(p.t.Context(), conn, "BEGIN").Err; err != nil {
			p.t.Fatal(err)
		}
		defer answer.Ask(p.t.Context(), conn, "ROLLBACK")
	}
	a := answer.Ask(p.t.Context(), conn, sql, parameters...)
	for _, row := range a.Rows {
		for i, oid := range a.Types {
			switch oid {
			case pgtype.NumericOID:
				row[i] = strings.TrimSuffix(row[i], ".0")
			case pgtype.BPCharOID:
				row[i] = strings.TrimRight(row[i], " ")
			}
		}
	}
	if !strings.HasSuffix(sql, orderedMark) {
		a.Sort()
	}
	return a
}
