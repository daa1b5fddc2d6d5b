// Package bulk helps with arrays of millions of elements: it allocates them on
// huge pages, and shares the work on them among the cores.
package bulk

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

const hugePage = 2 << 20

// Make is make([]T, n). A large array gets huge pages where the system has them,
// which take 512 times fewer faults to fill and make random access cheaper.
func Make[T any](n int) []T {
	s := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(s[0]); size >= 2*hugePage {
		start := unsafe.Pointer(&s[0])
		skip := -uintptr(start) % hugePage
		adviseHuge(unsafe.Slice((*byte)(unsafe.Add(start, skip)), (size-skip)&^(hugePage-1)))
	}
	return s
}

// Workers returns how many goroutines it pays to set to work on so many elements.
func Workers(elements int) int {
	const elementsPerWorker = 1 << 16
	if elements < 2*elementsPerWorker {
		return 1
	}
	return min(Cores(), elements/elementsPerWorker)
}

// Each calls do for each task, from goroutines that are numbered below workers.
// A panic in any of them is raised in the caller's, once all have stopped.
func Each(workers, tasks int, do func(worker, task int)) {
	if workers <= 1 {
		for task := range tasks {
			do(0, task)
		}
		return
	}
	var next atomic.Int64
	var running sync.WaitGroup
	panics := make([]any, min(workers, tasks))
	for worker := range panics {
		running.Go(func() {
			defer func() { panics[worker] = recover() }()
			for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
				do(worker, task)
			}
		})
	}
	running.Wait()
	for _, value := range panics {
		if value != nil {
			panic(value)
		}
	}
}

// Start calls do on a goroutine of its own. A panic there is raised by wait, which is to be called at most once.
func Start(do func()) (wait func()) {
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		do()
	}()
	return func() {
		if value := <-done; value != nil {
			panic(value)
		}
	}
}

// Share returns the bounds of one of some equal parts of n elements.
func Share(n, part, parts int) (start, end int) { return n * part / parts, n * (part + 1) / parts }
