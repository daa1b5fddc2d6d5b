package engine

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
)

// upkeep is a space's background work: merging runs and freeing unused vertex
// ids. It has goroutines only while there is something to do.
type upkeep struct {
	space           *Space
	ctx             context.Context
	cancel          context.CancelFunc
	merger, sweeper chore
	preparer        chore
	epoch           atomic.Pointer[epoch]
}

func (u *upkeep) init(space *Space) {
	u.space = space
	u.ctx, u.cancel = context.WithCancel(context.Background())
	u.merger.work, u.sweeper.work, u.preparer.work = u.mergeAllDue, u.sweep, u.prepareRecovered
	u.epoch.Store(&epoch{})
}

func (u *upkeep) stop() {
	u.cancel()
	u.preparer.stop()
	u.merger.stop()
	u.sweeper.stop()
}

// prepareRecovered builds the indexes of a space that has just been loaded, while it is already being served.
func (u *upkeep) prepareRecovered() {
	for def, rows := range u.space.latest().Tables {
		if u.ctx.Err() == nil {
			rows.Prepare(def)
		}
	}
	u.merger.request()
}

func (u *upkeep) mergeAllDue() {
	for def, rows := range u.space.latest().Tables {
		if merge := rows.DueMerge(); merge != nil && u.ctx.Err() == nil {
			u.space.runMerge(def, merge)
			u.merger.request() // more may be due by now
		}
	}
}

func (s *Space) runMerge(def *catalog.Table, merge *store.Merge) {
	merge.Build(def)
	s.headMu.Lock()
	defer s.headMu.Unlock()
	old := s.head.Load()
	if rows, ok := merge.Install(def, old.version.Table(def.OID)); ok {
		s.head.Store(&head{old.version.WithTable(def.OID, rows), old.last})
	}
}

// Compact merges a table's committed rows into one run, unless a commit gets in the way.
func (s *Space) Compact(def *catalog.Table) {
	version := s.latest()
	if merge := version.Table(def.OID).FullMerge(); merge != nil {
		s.runMerge(version.Catalog.Table(def.OID), merge)
	}
}

func (u *upkeep) sweepIfDue() {
	if u.space.vertices(u.space.Catalog()).SweepIsDue() {
		u.sweeper.request()
	}
}

func (u *upkeep) sweep() {
	if vertices := u.space.vertices(u.space.Catalog()); vertices.SweepIsDue() {
		vertices.Sweep(u.space.latest, u.drain)
	}
}

// epoch counts the open transactions that began between two calls of drain.
type epoch struct {
	open atomic.Int64
}

func (u *upkeep) enter() *epoch {
	for {
		e := u.epoch.Load()
		if e.open.Add(1); u.epoch.Load() == e {
			return e
		}
		e.leave()
	}
}

func (e *epoch) leave() { e.open.Add(-1) }

// drain waits for the transactions that are open now, and reports whether they all ended.
func (u *upkeep) drain() bool {
	old := u.epoch.Swap(&epoch{})
	for pause := time.Millisecond; old.open.Load() > 0; pause = min(2*pause, time.Second) {
		select {
		case <-time.After(pause):
		case <-u.ctx.Done():
			return false
		}
	}
	return true
}

// chore runs work in the background, once more after each request, and never twice at once.
type chore struct {
	work func()

	mu                          sync.Mutex
	requested, running, stopped bool
	done                        sync.WaitGroup
}

func (c *chore) request() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.requested = true; !c.running && !c.stopped {
		c.running = true
		c.done.Go(func() {
			for c.next() {
				if err := c.workOnce(); err != nil {
					slog.Error("background work failed", "error", err)
				}
			}
		})
	}
}

func (c *chore) workOnce() (err error) {
	defer sqlerr.Recover(&err)
	c.work()
	return nil
}

func (c *chore) next() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.running, c.requested = c.requested && !c.stopped, false
	return c.running
}

func (c *chore) stop() {
	c.mu.Lock()
	c.stopped = true
	c.mu.Unlock()
	c.done.Wait()
}
