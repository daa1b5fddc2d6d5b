package sql

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edgewire-db/edgewire/test/internal/oracle"
)

// blockTicks is how many sleeps of a millisecond a statement must outlast to count as blocked.
// One long sleep could pass while the machine stalls, before the statement has reached its lock.
const blockTicks = 100

var (
	errPending   = errors.New("this connection is still waiting for the statement that was sent")
	errNoSQL     = errors.New("the record has no SQL, and no statement was sent")
	errNoResults = errors.New("the query has no " + resultMark + " line: run with -update")
)

// runner plays one test file against one server.
type runner struct {
	t       *testing.T
	server  server
	mode    mode
	clients map[string]*client
	current string
}

func runFile(t *testing.T, path string, s server, m mode) {
	run := &runner{t: t, server: s, mode: m, clients: map[string]*client{}, current: "main"}
	defer func() {
		for _, c := range run.clients {
			c.close()
		}
	}()
	if err := run.connect(oracle.DefaultSpace); err != nil {
		t.Fatal(err)
	}
	run.play(path)
	for name, c := range run.clients {
		if c.pending != nil {
			t.Errorf("%s: no record collects the statement sent on connection %s", path, name)
		}
	}
}

// play runs a file's records. It carries on after a wrong answer, but not after
// a fault that leaves the server in another state than later records assume.
func (run *runner) play(path string) {
	s, err := readScript(path)
	if err != nil {
		run.t.Fatal(err)
	}
	before := s.String()
	for i, r := range s.records {
		if r.edgewireOnly && *onPostgres {
			continue
		}
		if err := run.step(s, r); err != nil {
			_, _ = fmt.Fprintf(run.t.Output(), "%s:%d:\n%s\n%v\n\n", path, r.line, r.sql, err)
			run.t.Fail()
			if run.client().broken || r.header[0] != "query" && r.header[0] != "explain" && !r.has("error") {
				run.t.FailNow()
			}
		}
		if run.mode.restarts {
			run.restartIfWritten(s.records[i+1:])
		}
	}
	if s.String() != before {
		if err := s.save(); err != nil {
			run.t.Fatal(err)
		}
	}
}

func (run *runner) step(s *script, r *record) error {
	switch r.header[0] {
	case "include":
		run.play(filepath.Join(filepath.Dir(s.path), r.header[1]))
		return nil
	case "connect":
		return run.connect(r.header[1])
	case "connection":
		return run.switchTo(r.header[1])
	case "send":
		return run.send(r)
	case "explain":
		return run.explain(r)
	case "query":
		return run.query(r)
	}
	if r.header[1] == "error" {
		return run.statementError(r)
	}
	return run.statementOK(r)
}

func (run *runner) client() *client { return run.clients[run.current] }

func (run *runner) connect(space string) error {
	if old := run.client(); old != nil {
		old.close()
	}
	c, err := dial(run.t.Context(), run.server.URL(space), space, run.mode)
	if err == nil {
		run.clients[run.current] = c
	}
	return err
}

func (run *runner) switchTo(name string) error {
	if run.clients[name] == nil {
		space := run.client().space
		c, err := dial(run.t.Context(), run.server.URL(space), space, run.mode)
		if err != nil {
			return err
		}
		run.clients[name] = c
	}
	run.current = name
	return nil
}

func (run *runner) send(r *record) error {
	c := run.client()
	if c.pending != nil {
		return errPending
	}
	sql, done := run.server.Translate(c.space, r.sql), make(chan outcome, 1)
	go func() { done <- c.run(sql, r.input) }()
	for range blockTicks {
		select {
		case out := <-done:
			return errors.Join(errors.New("the statement did not block"), out.err())
		case <-time.After(time.Millisecond):
		}
	}
	c.pending = done
	return nil
}

// execute runs a statement on the current connection or, given none, collects
// the one that was sent.
func (run *runner) execute(sql string, input []byte) (out outcome) {
	c := run.client()
	switch {
	case c.pending != nil && sql == "":
		out, c.pending = <-c.pending, nil
	case c.pending != nil:
		out.broken = errPending
	case sql == "":
		out.broken = errNoSQL
	default:
		translated := run.server.Translate(c.space, sql)
		out = c.run(translated, input)
		out.translated = translated != sql
	}
	c.broken = out.broken != nil
	return out
}

func (run *runner) statementOK(r *record) error {
	var tag string
	var notices []string
	for sql := range strings.SplitSeq(r.sql, ";\n") {
		out := run.execute(sql, r.input)
		if err := out.err(); err != nil {
			return err
		}
		tag, notices = out.tag, append(notices, out.notices...)
	}
	header := r.header
	if len(header) > 2 {
		header = strings.Fields("statement ok " + tag)
	}
	if !r.checked {
		notices = nil
	}
	return settle(r, header, notices)
}

func (run *runner) statementError(r *record) error {
	out := run.execute(r.sql, r.input)
	if out.broken != nil {
		return out.broken
	}
	if out.failure == nil {
		return fmt.Errorf("succeeded with tag %q, want an error", out.tag)
	}
	fields := errorFields(out.failure)
	var lines []string
	for _, line := range r.want {
		name, _, _ := strings.Cut(line, ":")
		value, known := fields[name]
		switch {
		case !known:
			return fmt.Errorf("unknown error field %q", name)
		case name == "position" && out.translated:
			lines = append(lines, line) // PostgreSQL's counts in another text
		default:
			lines = append(lines, renderField(name, value))
		}
	}
	if len(r.header) == 2 && len(lines) == 0 {
		lines = append(lines, renderField("message", fields["message"]))
		if fields["position"] != "" && !out.translated {
			lines = append(lines, renderField("position", fields["position"]))
		}
	}
	if err := settle(r, []string{"statement", "error", out.failure.Code}, lines); err != nil {
		return fmt.Errorf("%w\n%w", out.failure, err)
	}
	return nil
}

func (run *runner) query(r *record) error {
	out := run.execute(r.sql, r.input)
	if err := out.err(); err != nil {
		return err
	}
	if !r.checked && !*update {
		return errNoResults
	}
	r.checked = true
	return settle(r, r.header, renderRows(r, out, run.client().types))
}

func (run *runner) explain(r *record) error {
	if *onPostgres || run.mode.settings[graphRewrites] == "off" {
		return nil
	}
	out := run.execute("EXPLAIN "+r.sql, nil)
	if err := out.err(); err != nil {
		return err
	}
	var plan strings.Builder
	for _, row := range out.rows {
		fmt.Fprintf(&plan, "%s\n", slices.Concat(row...))
	}
	for _, line := range r.want {
		verb, phrases, _ := strings.Cut(line, " ")
		found := slices.ContainsFunc(strings.Split(phrases, separator), func(phrase string) bool {
			return strings.Contains(plan.String(), phrase)
		})
		if verb != "has" && verb != "lacks" || found != (verb == "has") {
			return fmt.Errorf("want a plan that %s, got:\n%s", line, &plan)
		}
	}
	return nil
}

// settle compares a record with the header and results that the server's answer
// calls for. With -update it gives them to the record instead.
func settle(r *record, header, got []string) error {
	switch {
	case *update:
		r.header, r.want, r.checked = header, got, r.checked || len(got) > 0
	case !slices.Equal(header, r.header):
		return fmt.Errorf("got %q, want %q", strings.Join(header, " "), strings.Join(r.header, " "))
	case !slices.Equal(got, r.want):
		return fmt.Errorf("got:\n\t%s\nwant:\n\t%s", strings.Join(got, "\n\t"), strings.Join(r.want, "\n\t"))
	}
	return nil
}
