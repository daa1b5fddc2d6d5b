package bulk

import (
	"os"
	"runtime"
	"sync/atomic"
)

// cores is 0 unless ReserveThreads has made GOMAXPROCS larger than it.
var cores atomic.Int32

// Cores returns how many goroutines can compute at once.
func Cores() int {
	if n := cores.Load(); n > 0 {
		return int(n)
	}
	return runtime.GOMAXPROCS(0)
}

// ReserveThreads lets Go run more threads than there are cores. While all of its
// threads are busy it looks at the network only every 10 ms, so a short query would
// wait that long beside a heavy one. A spare thread is woken by the system at once.
// A number of threads that the environment asks for is left as it is.
func ReserveThreads() {
	const spare = 3
	if n := runtime.GOMAXPROCS(0); os.Getenv("GOMAXPROCS") == "" && cores.CompareAndSwap(0, int32(n)) {
		runtime.GOMAXPROCS(n + spare)
	}
}

var lent atomic.Int32

// Borrow takes up to so many of the cores that are shared out to help others
// compute, which are all but one. It returns how many it got, to be given to Return.
func Borrow(wanted int) int {
	for {
		taken := lent.Load()
		got := max(min(wanted, Cores()-1-int(taken)), 0)
		if got == 0 || lent.CompareAndSwap(taken, taken+int32(got)) {
			return got
		}
	}
}

// Return gives back borrowed cores.
func Return(borrowed int) { lent.Add(-int32(borrowed)) }
