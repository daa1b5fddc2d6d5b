package limits

import (
	"os"
	"runtime/debug"
	"sync/atomic"
)

// ballast makes the heap look larger to the collector, which would otherwise run
// after every few megabytes while there is little data. It is never touched, so it is never resident.
var ballast atomic.Pointer[[]byte]

const mostBallast = 32 << 20

func ballastBytes() int64 {
	if b := ballast.Load(); b != nil {
		return int64(len(*b))
	}
	return 0
}

// SetMemory sets the memory limit, and tunes the collector to it, until undo is called.
// What the environment asks of the collector is left as it is.
func SetMemory(limit int64) (undo func()) {
	oldLimit, oldBallast, oldGoal := chosenLimit.Swap(limit), ballast.Load(), debug.SetMemoryLimit(-1)
	if os.Getenv("GOGC") == "" {
		ballast.Store(new(make([]byte, min(limit/8, mostBallast))))
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// The rest of the half by which the process may pass the limit is for code, and for what C allocates.
		debug.SetMemoryLimit(limit + limit/8 + ballastBytes())
	}
	return func() {
		chosenLimit.Store(oldLimit)
		ballast.Store(oldBallast)
		debug.SetMemoryLimit(oldGoal)
	}
}
