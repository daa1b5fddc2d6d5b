package algo

import (
	"context"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/edgewire-db/edgewire/csr/bulk"
)

// Job is the resources of one computation.
type Job struct {
	// Context ends the computation, with its cause as the error.
	Context context.Context
	// Workers is how many goroutines may share the work, at least one.
	Workers int
	// Charge is told of memory before it is allocated, by any worker. An error ends the computation.
	Charge func(bytes int64) error
}

// halt is the panic that ends a job from within its loops, so that they need
// no error paths. Every exported function turns it back into an error.
type halt struct{ err error }

func haltOn(err error) {
	if err != nil {
		panic(halt{err})
	}
}

func catchHalt(err *error) {
	switch cause := recover().(type) {
	case nil:
	case halt:
		*err = cause.err
	default:
		panic(cause)
	}
}

func (j Job) checkCancelled() {
	if j.Context.Err() != nil {
		haltOn(context.Cause(j.Context))
	}
}

// allocate returns n zeros, and charges for them.
func allocate[T any](j Job, n int) []T {
	var element T
	j.checkCancelled()
	haltOn(j.Charge(int64(n) * int64(unsafe.Sizeof(element))))
	return make([]T, n)
}

// push is append that charges for growth.
func push[T any](j Job, list []T, element T) []T {
	if len(list) == cap(list) {
		grown := allocate[T](j, 2*len(list)+16)[:0]
		for start, end := range j.pacer().Pieces(len(list)) {
			grown = append(grown, list[start:end]...)
		}
		list = grown
	}
	return append(list, element)
}

// pacer halts a cancelled job from within Advance, so its callers can ignore the result.
func (j Job) pacer() *bulk.Pacer {
	return bulk.NewPacer(func() error {
		j.checkCancelled()
		return nil
	})
}

// worker is one of the goroutines of Job.share.
type worker struct {
	*bulk.Pacer
	job *Job
	// number is below Job.Workers.
	number int
}

// chunkSize is how many vertices a worker takes at a time.
const chunkSize = 1024

// share cuts vertices into chunks, and calls visit for each on one of the job's workers.
func (j Job) share(vertices []uint32, visit func(w *worker, chunk []uint32)) {
	j.checkCancelled()
	var next atomic.Int64
	total := int64(len(vertices))
	panics := make([]any, min(j.Workers, len(vertices)/chunkSize+1))
	work := func(number int) {
		defer func() {
			if panics[number] = recover(); panics[number] != nil {
				next.Store(total)
			}
		}()
		w := &worker{j.pacer(), &j, number}
		for end := next.Add(chunkSize); end-chunkSize < total; end = next.Add(chunkSize) {
			w.Advance(chunkSize)
			visit(w, vertices[end-chunkSize:min(end, total)])
		}
	}
	var others sync.WaitGroup
	for number := 1; number < len(panics); number++ {
		others.Go(func() { work(number) })
	}
	work(0)
	others.Wait()
	for _, cause := range panics {
		if cause != nil {
			panic(cause)
		}
	}
}

// scratch lends each worker an array of its own, which the worker must leave zeroed.
type scratch[T any] struct {
	length int
	arrays [][]T
}

func newScratch[T any](j Job, length int) scratch[T] {
	return scratch[T]{length, make([][]T, j.Workers)}
}

func (s scratch[T]) of(w *worker) []T {
	if s.arrays[w.number] == nil {
		s.arrays[w.number] = allocate[T](*w.job, s.length)
	}
	return s.arrays[w.number]
}

// filled returns an array with one value for every dense id of a graph.
func filled[T any](j Job, g *Graph, value T) []T {
	values := allocate[T](j, g.limit)
	j.share(g.vertices, func(_ *worker, chunk []uint32) {
		for _, v := range chunk {
			values[v] = value
		}
	})
	return values
}

// identity returns an array in which each vertex of a graph has its own id.
func identity(j Job, g *Graph) []uint32 {
	ids := allocate[uint32](j, g.limit)
	j.share(g.vertices, func(_ *worker, chunk []uint32) {
		for _, v := range chunk {
			ids[v] = v
		}
	})
	return ids
}
