package bulk

import "time"

// Yielder lets a long computation offer its core to other threads. The system would leave one that
// it has woken, such as a short query's, waiting for the next tick of its clock, which may be 4 ms away.
// The zero value is ready.
type Yielder struct{ due time.Time }

// Tick is called between pieces of work. Once others have had the core, it keeps it for as long, so that a busy process cannot starve it.
func (y *Yielder) Tick() {
	const leastTurn = 200 * time.Microsecond
	switch now := time.Now(); {
	case y.due.IsZero():
		y.due = now.Add(leastTurn)
	case now.After(y.due):
		yieldCore()
		away := time.Since(now)
		y.due = now.Add(away + max(away, leastTurn))
	}
}
