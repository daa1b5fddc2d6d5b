package limits

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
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
		startPacing()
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

var startPacing = sync.OnceFunc(pace)

// pace sets, after each collection, how much garbage may gather before the next.
//
// Go allows as much as is live, as if all of that had to be scanned. Stored rows
// hold no pointers, so collecting sooner costs little, and lets a query reuse
// memory where it would otherwise wait for the system to provide fresh pages.
func pace() {
	const leastGarbage = 160 << 20
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}}
	metrics.Read(samples)
	live, scanned := max(samples[0].Value.Uint64(), 1), samples[1].Value.Uint64()
	debug.SetGCPercent(int(min(100*max(leastGarbage, live/4, 2*scanned)/live, 100)))
	runtime.AddCleanup(new([64]byte), func(struct{}) { pace() }, struct{}{})
}
