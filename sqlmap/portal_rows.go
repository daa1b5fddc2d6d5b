package sqlmap

import (
	"context"
	"iter"
	"math"

	"github.com/edgewire-db/edgewire/engine/exec"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// sink takes rows, which are only lent.
type sink = func(*vector.Batch) error

func discard(*vector.Batch) error { return nil }

const allRows = math.MaxInt64

// source is where a portal's rows come from.
//
// Asked for all its rows, a statement simply runs. A query that only reads,
// asked for some, runs as a coroutine, so that no more of the result is computed
// or held than one batch. The rows are stored if they must outlast the
// statement: it writes, or the cursor scrolls, or its transaction commits.
type source struct {
	// position is the number of the row that was read last, from 1. Past the end it is that of the last.
	position  int64
	isPastEnd bool

	next func() (*vector.Batch, bool)
	stop func()
	// rest is what has not been read of the coroutine's latest batch.
	rest vector.Batch

	stored *exec.Result
	// unstored counts the rows that were read before the others were stored.
	unstored int64
}

func (s *source) release() {
	if s.stop != nil {
		s.stop()
	}
	if s.stored != nil {
		s.stored.Release()
	}
}

// maxNesting bounds a chain of statements that FETCH from or EXECUTE one another.
const maxNesting = 32

// whileRunning calls work, which a cancel request or the statement timeout can stop. An error is final.
func (p *portal) whileRunning(work func() error) error {
	s := p.session
	switch {
	case p.isRunning || p.err != nil:
		return p.errCannotRun()
	case s.nesting == maxNesting:
		return sqlerr.New(sqlerr.StatementTooComplex, "stack depth limit exceeded")
	}
	p.isRunning, s.nesting = true, s.nesting+1
	defer func() { p.isRunning, s.nesting = false, s.nesting-1 }()
	defer s.watch(&p.cancel)()
	if err := work(); err != nil {
		p.err = err
	}
	return p.err
}

// forward passes on the next rows, and returns how many there were.
func (p *portal) forward(count int64, to sink) (read int64, err error) {
	counted := func(rows *vector.Batch) error {
		read += int64(len(rows.Sel))
		return to(rows)
	}
	err = p.whileRunning(func() error {
		if p.isScrollable || p.plan == nil && count != allRows {
			if err := p.store(); err != nil {
				return err
			}
		}
		if p.stored == nil {
			return p.compute(count, counted)
		}
		start := p.position - p.unstored
		return p.readStored(start, start+min(count, int64(p.stored.Len())-start), counted)
	})
	p.position, p.isPastEnd = p.position+read, p.isPastEnd || read < count
	return read, err
}

// compute runs the statement for up to count more rows.
func (p *portal) compute(count int64, to sink) error {
	switch {
	case p.isDone:
		return nil
	case p.next == nil && count == allRows:
		p.run(to)
		return p.err
	case p.next == nil:
		p.next, p.stop = iter.Pull(func(yield func(*vector.Batch) bool) {
			p.run(func(rows *vector.Batch) error {
				if !yield(rows) {
					return errPortalClosed
				}
				return nil
			})
		})
	}
	for count > 0 {
		if len(p.rest.Sel) == 0 {
			rows, more := p.next()
			if !more {
				return p.err
			}
			p.rest = *rows
		}
		part, size := p.rest, min(int64(len(p.rest.Sel)), count)
		part.Sel, p.rest.Sel, count = part.Sel[:size], part.Sel[size:], count-size
		if err := to(&part); err != nil {
			return err
		}
	}
	return nil
}

// store runs the statement to its end, and keeps the rows that have not been read.
func (p *portal) store() error {
	if p.stored != nil {
		return nil
	}
	p.stored, p.unstored = new(exec.Result), p.position
	err := p.compute(allRows, p.stored.Add)
	p.snapshot = nil
	return err
}

func (p *portal) readStored(start, end int64, to sink) error {
	for ; start < end; start += vector.MaxBatch {
		if err := context.Cause(p.ctx); err != nil {
			return err
		}
		if err := to(p.stored.Slice(int(start), int(min(start+vector.MaxBatch, end)))); err != nil {
			return err
		}
	}
	return nil
}

// backward passes on the rows before the current one, nearest first, and returns how many there were.
func (p *portal) backward(count int64, to sink) (read int64, err error) {
	if !p.isScrollable {
		return 0, sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, "cursor can only scan forward").
			WithHint("Declare it with SCROLL option to enable backward scan.")
	}
	err = p.whileRunning(func() error {
		for p.position = p.place(); read < count; read++ {
			if p.position, p.isPastEnd = max(p.position-1, 0), false; p.position == 0 {
				break
			}
			if err := p.readStored(p.position-1, p.position, to); err != nil {
				return err
			}
		}
		return nil
	})
	return read, err
}

// place is position, but counts the place after the last row as a row.
func (s *source) place() int64 {
	if s.isPastEnd {
		return s.position + 1
	}
	return s.position
}
