package bulk

import "iter"

// Pacer lets one goroutine's passes over large arrays be stopped. Once its check
// has failed, the passes that remain do nothing, so a caller need only ask for Err
// before it uses their result. A nil Pacer never stops.
type Pacer struct {
	check func() error
	left  int // steps until the next check
	err   error
}

// stepsPerCheck is as many as a batch has rows.
const stepsPerCheck = 2048

// NewPacer returns a Pacer that calls check as work mounts up. It does so at the
// first step too, or a long series of short jobs, each with its own Pacer, would never stop.
func NewPacer(check func() error) *Pacer { return &Pacer{check: check} }

// Advance counts some steps of work, and reports whether to go on.
func (p *Pacer) Advance(steps int) bool {
	if p == nil {
		return true
	}
	p.left -= steps
	return p.left > 0 || p.renew()
}

func (p *Pacer) renew() bool {
	if p.err == nil {
		p.err = p.check()
	}
	if p.err != nil {
		return false
	}
	p.left = stepsPerCheck
	return true
}

// Pieces yields the bounds of the pieces of a pass over n elements, until it is stopped.
func (p *Pacer) Pieces(n int) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start := 0; start < n; start += stepsPerCheck {
			if end := min(start+stepsPerCheck, n); !p.Advance(end-start) || !yield(start, end) {
				return
			}
		}
	}
}

// Err returns the error that stopped the work, if one has.
func (p *Pacer) Err() error {
	if p == nil {
		return nil
	}
	return p.err
}
