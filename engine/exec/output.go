package exec

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewire-db/edgewire/csr/bulk"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// sink takes the batches of one worker. Each has at least one selected row.
type sink func(*vector.Batch) error

// output is where a node's rows go.
type output struct {
	// open makes the sink of a worker. It is never called concurrently.
	open  func(worker int) sink
	sinks []sink
	// ordered says that the order of each worker's rows matters, and serial that only one worker may send any.
	ordered, serial bool
	// fansOut says that one row may cost much further on, so that morsels should be small.
	fansOut bool
}

func serially(s sink) *output { return &output{sinks: []sink{s}, ordered: true, serial: true} }

// perWorker returns an output that gives each worker its own state, and lists the states in *states.
func perWorker[S any](states *[]S, serial bool, open func() (S, sink)) *output {
	return &output{ordered: serial, serial: serial, open: func(int) sink {
		state, s := open()
		*states = append(*states, state)
		return s
	}}
}

func (o *output) sink(worker int) sink {
	for len(o.sinks) <= worker {
		o.sinks = append(o.sinks, o.open(len(o.sinks)))
	}
	return o.sinks[worker]
}

// through returns the output that passes each worker's batches through an operator on their way to o.
func (o *output) through(operator func(next sink) sink) *output {
	return o.reopened(func(worker int) sink { return operator(o.sink(worker)) })
}

// reopened returns an output that asks of its producer what o does, with other sinks.
func (o *output) reopened(open func(worker int) sink) *output {
	return &output{ordered: o.ordered, serial: o.serial, fansOut: o.fansOut, open: open}
}

// fanningOut is through for an operator that may give many rows for one.
func (o *output) fanningOut(operator func(next sink) sink) *output {
	wrapped := o.through(operator)
	wrapped.fansOut = true
	return wrapped
}

const (
	// soloTime is how long the first worker goes on alone, for each row of a batch.
	soloTime = 250 * time.Nanosecond
	// morselsPerWorker is how finely rows that fan out are cut, so that workers finish together.
	morselsPerWorker = 32
)

// morsels cuts the numbers below total into ranges of at most a batch and
// shares them among workers. newWorker returns what one worker does with a range.
func (q *query) morsels(total int, out *output, newWorker func(next sink) func(start, end int) error) error {
	if total == 0 {
		return nil
	}
	m := morselQueue{query: q, total: int64(total), size: int64(q.BatchSize)}
	if out.serial || q.workers == 1 || total == 1 {
		return m.drain(newWorker(out.sink(0)), nil)
	}
	if out.fansOut {
		m.size = max(min(m.size, int64(total/(morselsPerWorker*q.workers))), min(m.size, int64(total/q.workers), 16), 1)
	}
	first, deadline := newWorker(out.sink(0)), time.Now().Add(soloTime*time.Duration(q.BatchSize))
	helpers := 0
	defer func() { bulk.Return(helpers) }()
	findsHelp := func() bool {
		if time.Now().After(deadline) {
			helpers = bulk.Borrow(q.workers - 1)
		}
		return helpers > 0
	}
	if err := m.drain(first, findsHelp); err != nil || m.next.Load() >= m.total {
		return err
	}
	works := []func(start, end int) error{first}
	for worker := 1; worker <= helpers; worker++ {
		works = append(works, newWorker(out.sink(worker)))
	}
	return inParallel(len(works), func(worker int) error { return m.drain(works[worker], nil) })
}

type morselQueue struct {
	query       *query
	total, size int64
	next        atomic.Int64
}

// drain works on morsels until there are none, or until pause says so. An error empties the queue.
func (m *morselQueue) drain(work func(start, end int) error, pause func() bool) error {
	var yielder bulk.Yielder
	for {
		start := m.next.Add(m.size) - m.size
		if start >= m.total {
			return nil
		}
		if start > 0 {
			yielder.Tick()
		}
		err := m.query.cancelled()
		if err == nil {
			err = work(int(start), int(min(start+m.size, m.total)))
		}
		if err != nil {
			m.next.Store(m.total)
			return err
		}
		if pause != nil && pause() {
			return nil
		}
	}
}

// inParallel runs count tasks, the first on the caller's goroutine, and returns an error if any fails.
func inParallel(count int, task func(number int) error) error {
	errs := make([]error, count)
	guarded := func(number int) {
		defer sqlerr.Recover(&errs[number])
		errs[number] = task(number)
	}
	var others sync.WaitGroup
	for number := 1; number < count; number++ {
		others.Go(func() { guarded(number) })
	}
	guarded(0)
	others.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
