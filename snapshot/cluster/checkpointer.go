package cluster

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

// checkpointer says when a group's next checkpoint is due.
type checkpointer struct {
	mu sync.Mutex
	// The machine's counts at the last checkpoint.
	entries, cost int64
	// notBefore is when the last one was made, or when a failed one may be tried again.
	notBefore time.Time
}

const (
	// retryDelay keeps a disk that is too full for a checkpoint from being filled again at once.
	retryDelay = 30 * time.Second
	// leastTrailing is above what a follower can have stored without its leader having heard so.
	leastTrailing = 128
)

// errBusy says that a checkpoint must wait for a bulk load or a change of voters to be applied.
var errBusy = errors.New("the replica is busy")

// checkpoint saves the replica and frees the log, but for about
// CheckpointBytes of it, by which a follower may lag and not need the checkpoint.
func (g *group) checkpoint() error {
	c, m := &g.checkpointer, g.machine
	c.mu.Lock()
	defer c.mu.Unlock()
	entries, cost := m.entries.Load(), m.cost.Load()
	if entries == c.entries || g.ctx.Err() != nil {
		c.notBefore = time.Now()
		return nil
	}
	trailing := max(g.node.options.Storage.CheckpointBytes/((cost-c.cost)/(entries-c.entries)+1), leastTrailing)
	err := g.reconfigure(func(config *raft.ReloadableConfig) { config.TrailingLogs = uint64(trailing) })
	if err != nil {
		return err
	}
	g.snapshots.failure.Store(nil)
	switch err = await(g.ctx, func() error { return g.raft.Snapshot().Error() }); {
	case err == nil || g.ctx.Err() != nil:
		c.entries, c.cost, c.notBefore = entries, cost, time.Now()
		return nil
	case errors.Is(err, raft.ErrNothingNewToSnapshot): // the node has yet to hear from a leader
		return nil
	case g.snapshots.failure.Load() == nil:
		return errBusy
	}
	c.notBefore = time.Now().Add(retryDelay)
	return g.snapshots.failure.Load()
}

// isCheckpointDue holds back while a follower is being sent the last one, and will need the log from there.
func (g *group) isCheckpointDue() bool {
	c, options := &g.checkpointer, g.node.options.Storage
	c.mu.Lock()
	defer c.mu.Unlock()
	waited := time.Since(c.notBefore)
	return waited >= options.CheckpointInterval || waited >= 0 && g.machine.cost.Load()-c.cost >= options.CheckpointBytes && !g.folder.IsExporting()
}

func (n *Node) checkpointDue(context.Context) {
	for _, g := range n.view().groups {
		if g.isCheckpointDue() {
			if err := g.checkpoint(); err != nil && err != errBusy {
				slog.Error("a checkpoint failed, and the log keeps growing", "space", g.name, "error", err)
			}
		}
	}
}

// Checkpoint implements engine.Cluster.
func (n *Node) Checkpoint(ctx context.Context) error {
	for _, g := range n.view().groups {
		err := g.checkpoint()
		for ; err == errBusy; err = g.checkpoint() {
			if !pause(ctx, hastyInterval) {
				return context.Cause(ctx)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
