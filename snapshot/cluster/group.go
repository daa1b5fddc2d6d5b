package cluster

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// group is a node's part in the Raft group of one space.
type group struct {
	node *Node
	name string
	replicaFiles
	machine   *machine
	raft      *raft.Raft
	snapshots *checkpoints

	ctx     context.Context
	cancel  context.CancelFunc
	steward sync.WaitGroup

	started time.Time
	// target is what the leader had applied when this node first heard of it.
	target   atomic.Uint64
	hasReady atomic.Bool

	checkpointer checkpointer
}

func (n *Node) startGroup(space spaceEntry) (g *group, err error) {
	g = &group{node: n, name: space.Name}
	if g.replicaFiles, err = openFiles(n.folder, space, resumeLog); err != nil {
		return nil, err
	}
	g.ctx, g.cancel = context.WithCancel(context.Background())
	g.machine, g.log.fail = &machine{engine: n.engine, folder: g.folder, learn: n.learn, fail: n.fail}, n.fail
	if err = g.recover(g.machine); err == nil {
		err = g.startRaft(space)
	}
	if err != nil {
		g.cancel()
		return nil, errors.Join(err, g.close())
	}
	g.started = time.Now()
	g.checkpointer.notBefore = g.started
	g.steward.Go(g.followLeadership)
	return g, nil
}

func (g *group) startRaft(space spaceEntry) error {
	config, electionTimeout := raft.DefaultConfig(), g.node.options.Timeout
	config.LocalID = g.node.id
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = electionTimeout, electionTimeout, electionTimeout
	config.SnapshotThreshold, config.NoSnapshotRestoreOnStart = math.MaxUint64, true // the group sees to both
	config.ShutdownOnRemove = false
	config.Logger = hclog.New(&hclog.LoggerOptions{Name: g.name, Level: hclog.Warn, DisableTime: true, Output: debugWriter{}})
	// Raft stands for election at once if its timeout is lowered. The first node does, so a new space need not wait.
	standsFirst := space.Nodes[0] == g.node.id
	if standsFirst {
		config.HeartbeatTimeout, config.ElectionTimeout = 2*electionTimeout, 2*electionTimeout
	}
	cache, err := raft.NewLogCache(2*piecesInFlight, g.log)
	if err != nil {
		return err
	}
	transport := newTransport(g.ctx, g.node, space.OID, config.Logger)
	g.snapshots = &checkpoints{ctx: g.ctx, folder: g.folder, log: g.log}
	if g.raft, err = raft.NewRaft(config, g.machine, cache, g.log, g.snapshots, transport); err != nil {
		return errors.Join(err, transport.Close())
	}
	return g.reconfigure(func(c *raft.ReloadableConfig) {
		c.HeartbeatTimeout, c.ElectionTimeout = electionTimeout, electionTimeout
	})
}

func (g *group) reconfigure(change func(*raft.ReloadableConfig)) error {
	config := g.raft.ReloadableConfig()
	change(&config)
	return g.raft.ReloadConfig(config)
}

// debugWriter takes Raft's own log, which repeats for each group and attempt what the node says once.
type debugWriter struct{}

func (debugWriter) Write(line []byte) (int, error) {
	slog.Debug(strings.TrimSpace(string(line)))
	return len(line), nil
}

// await waits for Raft, which may never answer once it is shut down.
func await(ctx context.Context, do func() error) error {
	done := make(chan error, 1)
	go func() { done <- do() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// followLeadership has the replica lead while Raft says that the node does. What fails it tries again.
func (g *group) followLeadership() {
	for led := false; g.ctx.Err() == nil; {
		switch {
		case g.raft.State() != raft.Leader:
			g.machine.change(g.machine.abdicateLocked)
		case g.machine.leads():
			g.machine.witness()
			_ = await(g.ctx, g.adjustVoters)
		default:
			_ = await(g.ctx, func() error {
				return g.machine.claim(func(entry []byte) raft.Future { return g.raft.Apply(entry, 0) })
			})
		}
		if leads := g.machine.leads(); leads != led && g.ctx.Err() == nil {
			led = leads
			slog.Info("this node's role has changed", "space", g.name, "leads", leads)
		}
		select {
		case <-g.raft.LeaderCh():
		case <-time.After(surveyInterval):
		case <-g.ctx.Done():
		}
	}
}

// adjustVoters takes one step towards the directory's placement. A dead node
// goes first, so that its successor does not raise the majority while it is empty.
func (g *group) adjustVoters() error {
	space, config := g.node.view().directory.space(g.name), g.raft.GetConfiguration()
	if err := config.Error(); err != nil || space == nil || space.OID != g.machine.space().OID() {
		return err
	}
	current := voters(config.Configuration())
	for _, id := range current {
		if !slices.Contains(space.Nodes, id) {
			return g.raft.RemoveServer(id, 0, 0).Error()
		}
	}
	for _, id := range space.Nodes {
		if !slices.Contains(current, id) {
			return g.raft.AddVoter(id, raft.ServerAddress(id), 0, 0).Error()
		}
	}
	return nil
}

// orphanDelay is how long a node that starts waits for a leader before it serves what it has.
const orphanDelay = 3 * time.Second

// isReady reports whether the replica has ever caught up since it was started.
func (g *group) isReady() bool {
	if g.hasReady.Load() {
		return true
	}
	target, applied := g.target.Load(), g.machine.applied.Load()
	isOrphan := time.Since(g.started) > orphanDelay && g.leader() == ""
	if applied > 0 && (g.machine.leads() || target > 0 && applied >= target || isOrphan) {
		g.hasReady.Store(true)
	}
	return g.hasReady.Load()
}

func (g *group) leader() nodeID {
	_, id := g.raft.LeaderWithID()
	return id
}

// handOver asks another node to lead, which spares the space an election's wait.
func (g *group) handOver() {
	if g.raft.State() == raft.Leader {
		_ = g.raft.LeadershipTransfer().Error() // the others elect one in any case
	}
}

func (g *group) stop() error {
	g.machine.stop(errStopping)
	g.cancel()
	err := g.raft.Shutdown().Error()
	g.steward.Wait()
	return errors.Join(err, g.close())
}
