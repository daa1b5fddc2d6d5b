package exec

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// holder is an operator that gives its rows only once it has all of its input.
type holder interface {
	add(*vector.Batch) error
	// held is the number of rows that emit would give.
	held() int
	emit(*output) error
}

// inClusters streams an operator whose input comes in clusters that it can finish with one by one. Each worker holds about
// a batch of rows, which stay in its cache, and has nothing to merge, so even operators that need order use all cores.
func (q *query) inClusters(input, source plan.Node, ordered bool, out *output, newHolder func(*reservation) holder) error {
	var workers []*clusterWorker
	defer func() {
		for _, w := range workers {
			w.memory.Release()
		}
	}()
	in := out.through(func(next sink) sink {
		w := &clusterWorker{out: serially(next)}
		workers = append(workers, w)
		return func(b *vector.Batch) error {
			if w.holder == nil {
				w.holder = newHolder(&w.memory)
			}
			return w.holder.add(b)
		}
	})
	in.ordered = ordered
	inner := *q
	inner.clusters = &clusters{source, func(worker int) error { return workers[worker].flush(q.BatchSize) }}
	if err := inner.run(input, in); err != nil {
		return err
	}
	for _, w := range workers {
		if err := w.flush(1); err != nil {
			return err
		}
	}
	return nil
}

// clusterWorker has what one worker has taken since it last sent any rows on.
type clusterWorker struct {
	holder holder
	memory reservation
	out    *output
}

// flush sends the rows on, if there are so many. No cluster may be under way.
func (w *clusterWorker) flush(least int) error {
	full := w.holder
	if full == nil || full.held() < least {
		return nil
	}
	defer w.memory.Release()
	w.holder = nil
	return full.emit(w.out)
}

// clusters asks a node to say when one of its workers is about to start another cluster.
type clusters struct {
	source  plan.Node
	between func(worker int) error
}

// runClusters runs the source. A cluster is a batch or, in a scan of edges, those from a range of vertices.
func (q *query) runClusters(out *output) error {
	c, plain := q.clusters, *q
	plain.clusters = nil
	scan, ok := c.source.(*plan.Scan)
	switch {
	case !ok || scan.Table.Kind != catalog.Edge:
		return plain.run(c.source, c.marking(out, nil))
	case out.ordered && q.snapshot.Table(scan.Table).RanksInterleave(scan.Table):
		return plain.run(scan, out) // as one cluster, on one worker
	}
	sources := slices.Index(scan.Cols, scan.At(scan.Table.Key[catalog.Src]))
	rangeOf := func(b *vector.Batch) int64 { return b.Columns[sources].Ints[b.Sel[0]] / int64(q.BatchSize) }
	return plain.scanWith(plain.scanBySource, scan, q.Profile.observe(scan, c.marking(out, rangeOf)))
}

// marking calls between before each batch or, if clusterOf is not nil, before each that it numbers anew.
func (c *clusters) marking(out *output, clusterOf func(*vector.Batch) int64) *output {
	return out.reopened(func(worker int) sink {
		next, current := out.sink(worker), int64(0)
		return func(b *vector.Batch) error {
			previous := current
			if current++; clusterOf != nil {
				current = clusterOf(b)
			}
			if current != previous {
				if err := c.between(worker); err != nil {
					return err
				}
			}
			return next(b)
		}
	})
}
