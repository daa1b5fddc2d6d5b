package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// answer is a query's rows, each with bars between its values.
type answer []string

// question is what must get one answer throughout a run, whatever the engine,
// the wording, the type of VID or the suite.
type question struct{ content, query, args string }

type witness struct {
	name string
	rows answer
}

// ledger holds the first answer to each question.
type ledger struct {
	mutex sync.Mutex
	first map[question]witness
}

func newLedger() *ledger { return &ledger{first: map[question]witness{}} }

var textVIDPadding = regexp.MustCompile(textVIDPrefix + `0*(\d)`)

// check fails if the rows, in any order, are not those of the first answer.
func (l *ledger) check(in *instance, q query, args []string, rows answer) error {
	asInt64 := func(s string) string { return textVIDPadding.ReplaceAllString(s, "$1") }
	got := witness{name: in.engine + "'s " + q.name}
	for _, row := range rows {
		got.rows = append(got.rows, asInt64(row))
	}
	slices.Sort(got.rows)
	asked := question{in.data.content, q.original(), asInt64(strings.Join(args, ", "))}
	if q.ownAnswer {
		asked.query = q.name
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if first, ok := l.first[asked]; !ok {
		l.first[asked] = got
	} else if !slices.Equal(first.rows, got.rows) {
		return fmt.Errorf("answers differ for (%s): %s gave %q, but %s %q", asked.args, first.name, first.rows, got.name, got.rows)
	}
	return nil
}
