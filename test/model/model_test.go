package model

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/edgewire-db/edgewire/engine/catalog"
)

var seeds = flag.Int("seeds", 6, "the number of seeds that TestModel tries")

// TestModel interleaves two writers and a reader, in an order that the seed
// fixes, while merges and sweeps run in the background. One writer has the even
// vertices and the other the odd, so that they share every run but never wait.
func TestModel(t *testing.T) {
	for seed := 1; seed <= *seeds; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			const steps = 300
			m := newModel(t, seed)
			for range steps {
				m.step()
			}
			for _, w := range m.writers {
				m.end(w, "COMMIT")
			}
			m.compareAll(m.writers[0].client, m.committed)
		})
	}
}

// halves is the graph of the even vertices and that of the odd ones.
type halves [2]graph

type model struct {
	*rand.Rand
	rules
	t      *testing.T
	server *server

	committed halves
	writers   [2]*writer
	// reader is in a REPEATABLE READ transaction that sees snapshot, unless that is empty.
	reader   *client
	snapshot halves

	// focus is where most changes fall. It drifts, so that new VIDs take the ids that sweeps have freed.
	focus, churned, births int
	uuids                  map[int]string // by birth
	owners                 map[string]int // the inverse
}

type writer struct {
	*client
	half int
	// marks has the changed halves at BEGIN and at each savepoint, and is empty between transactions.
	marks   []halves
	changed halves
	// isAlone says that the transaction has locked whole tables.
	isAlone bool
}

func newModel(t *testing.T, seed int) *model {
	m := &model{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), t: t, uuids: map[int]string{}, owners: map[string]int{}}
	m.vidType = [...]string{"int64", "text", "fixed_string(12)"}[(seed+seed/6)%3]
	m.tagsPerVertex = [...]string{"any", "any", "any", "any", "exactly_one", "at_least_one"}[seed%6]
	m.danglingEdges = [...]string{"allow", "reject"}[(seed+seed/18)%2]
	m.server = startServer(t, fmt.Sprintf("vid_type = %s, tags_per_vertex = %s, dangling_edges = %s", m.vidType, m.tagsPerVertex, m.danglingEdges))
	m.reader = m.server.connect()
	m.reader.must("CREATE TAG churn; CREATE TAG t0 (p int); CREATE EDGE e0 (p int)")
	for half := range m.writers {
		m.writers[half] = &writer{client: m.server.connect(), half: half}
		m.committed[half] = graph{tagless: newTable(false), "t0": newTable(false), "e0": newTable(true)}
	}
	return m
}

func newTable(isEdge bool) *table { return &table{isEdge: isEdge, rows: map[key]row{}} }

// view returns what a writer's next statement sees.
func (m *model) view(w *writer) halves {
	view := m.committed
	for half, g := range w.changed {
		if g != nil {
			view[half] = g
		}
	}
	return view
}

func (m *model) step() {
	w := m.writers[m.IntN(2)]
	other := m.writers[1-w.half]
	switch roll := m.IntN(100); {
	case roll < 16, roll < 30 && len(w.marks) == 0 && m.IntN(2) == 0:
		m.control(w)
	case roll < 20:
		m.merge()
	case roll < 24:
		m.read()
	case roll < 27:
		m.compareAll(w.client, m.view(w))
	case other.isAlone:
	case roll < 29:
		m.churn(w)
	case roll < 34:
		m.end(other, "COMMIT")
		w.isAlone = len(w.marks) > 0
		m.apply(w, m.schemaChange(m.view(w)[0]), 0, 1)
	default:
		m.apply(w, m.write(m.view(w)[w.half], w.half), w.half)
	}
	m.traverse(w.client, m.view(w))
}

// control starts, marks, rewinds or ends a transaction.
func (m *model) control(w *writer) {
	depth := m.IntN(max(len(w.marks), 1))
	switch roll := m.IntN(10); {
	case len(w.marks) == 0:
		m.send(w, "BEGIN")
		w.marks = []halves{{}}
	case roll < 4:
		m.send(w, fmt.Sprint("SAVEPOINT s", len(w.marks)))
		w.marks = append(w.marks, w.changed)
	case roll < 6:
		m.rewind(w, depth)
	case roll < 7 && depth > 0:
		m.send(w, fmt.Sprint("RELEASE s", depth))
		w.marks = w.marks[:depth]
	default:
		m.end(w, "COMMIT")
	}
}

func (m *model) send(w *writer, sql string) {
	m.t.Logf("%d: %s", w.half, sql)
	w.must(sql)
}

func (m *model) rewind(w *writer, depth int) {
	if depth == 0 {
		m.end(w, "ROLLBACK")
		return
	}
	m.send(w, fmt.Sprint("ROLLBACK TO s", depth))
	w.marks, w.changed = w.marks[:depth+1], w.marks[depth]
}

func (m *model) end(w *writer, command string) {
	if len(w.marks) > 0 {
		m.send(w, command)
	}
	if command == "COMMIT" {
		m.committed = m.view(w)
	}
	w.marks, w.changed, w.isAlone = nil, halves{}, false
}

// statement is SQL and what it does to the naive graph.
type statement struct {
	sql string
	// input is the data of a COPY.
	input string
	// effect changes a half, or returns the SQLSTATE with which the statement must fail.
	effect func(g graph) (state string)
}

// apply runs a statement that changes the given halves, and checks that it fails if it should.
func (m *model) apply(w *writer, s statement, changed ...int) {
	next, want := w.changed, ""
	for _, half := range changed {
		next[half] = m.view(w)[half].clone()
		if want == "" {
			want = s.effect(next[half])
		}
		if want == "" {
			want = m.breach(next[half])
		}
	}
	m.t.Logf("%d: %s -- %s", w.half, s.sql, want)
	var err error
	if strings.HasPrefix(s.sql, "COPY") {
		_, err = w.conn.CopyFrom(context.Background(), strings.NewReader(s.input), s.sql)
	} else {
		_, err = w.run(s.sql)
	}
	if stateOf(err) != want {
		m.t.Fatalf("%s: got error %v, want SQLSTATE %q", s.sql, err, want)
	}
	if err != nil {
		m.rewind(w, max(len(w.marks)-1, 0))
	} else if w.changed = next; len(w.marks) == 0 {
		m.end(w, "COMMIT")
	}
}

// merge compacts some table under whatever transactions are open.
func (m *model) merge() {
	tables := catalog.All[*catalog.Table](m.server.space.Catalog())
	def := tables[m.IntN(len(tables))]
	m.t.Logf("compact %s", def.Name)
	m.server.space.Compact(def)
}

// churn uses up enough VIDs for a sweep to fall due.
func (m *model) churn(w *writer) {
	const count = 9000
	m.churned, m.focus = m.churned+count, m.focus+span/4
	vid := "-i"
	if m.vidType != "int64" {
		vid = "'c' || i"
	}
	m.send(w, fmt.Sprintf("INSERT INTO churn SELECT %s FROM generate_series(%d, %d) i; DELETE FROM churn", vid, m.churned-count+1, m.churned))
}

// read starts the reader's transaction, or checks that it still sees what it did then.
func (m *model) read() {
	if m.snapshot[0] == nil {
		m.reader.must("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
		m.snapshot = m.committed
		return
	}
	m.compareAll(m.reader, m.snapshot)
	m.reader.must("COMMIT")
	m.snapshot = halves{}
}
