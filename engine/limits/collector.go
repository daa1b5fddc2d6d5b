package limits

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// SetMemory sets the memory limit, and holds the collector to it, until undo is called.
// The collector is paced from then on. What the environment asks of it is left as it is.
func SetMemory(limit int64) (undo func()) {
	oldLimit, oldGoal := chosenLimit.Swap(limit), debug.SetMemoryLimit(-1)
	if os.Getenv("GOGC") == "" {
		startPacing()
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// The rest of the half by which the process may pass the limit is for code, and for what C allocates.
		debug.SetMemoryLimit(limit + limit/8)
	}
	return func() {
		chosenLimit.Store(oldLimit)
		debug.SetMemoryLimit(oldGoal)
	}
}

var startPacing = sync.OnceFunc(pace)

// pace sets, after each collection, how much garbage may gather before the next.
//
// Go allows as much as is live, as if all of that had to be scanned. With little data it would
// collect every few megabytes. With much, collecting sooner costs little, as stored rows hold no
// pointers, and lets a query reuse memory where it would wait for the system to provide fresh pages.
func pace() {
	const (
		leastHeap                  = 4 << 20 // that Go reckons with
		leastGarbage, ampleGarbage = 40 << 20, 160 << 20
	)
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}}
	metrics.Read(samples)
	live, scanned := max(samples[0].Value.Uint64(), leastHeap), samples[1].Value.Uint64()
	garbage := max(leastGarbage, min(live, max(ampleGarbage, live/4, 2*scanned)))
	debug.SetGCPercent(int(100 * garbage / live))
	runtime.AddCleanup(new([64]byte), func(struct{}) { pace() }, struct{}{})
}
