package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/snapshot"
	"github.com/edgewire-db/edgewire/snapshot/internal/record"
	"github.com/edgewire-db/edgewire/snapshot/internal/vfs"
)

// Options describe a node.
type Options struct {
	// Data is the path of its folder.
	Data    string
	Storage snapshot.Options
	// Listener takes the connections of other nodes. The node closes it.
	Listener net.Listener
	// Peers has an address of every node, this one included.
	Peers  []string
	Secret string
	// SQLAddress is where clients reach it.
	SQLAddress string
	// Timeout is how long it goes without word from a leader, or as a leader from its majority, before it acts.
	Timeout time.Duration
}

// Node is one server's part in a cluster. It is the Cluster of its engine.
type Node struct {
	id      nodeID
	options Options
	folder  *snapshot.NodeFolder
	engine  *engine.Engine

	network *network
	routes  *routes
	server  *http.Server
	client  *http.Transport

	// heard is the newest directory that the node knows of, and current the one that it has acted on.
	heard      atomic.Pointer[directory]
	current    atomic.Pointer[view]
	hasHeard   chan struct{}
	lastSurvey atomic.Pointer[survey]

	ctx     context.Context
	cancel  context.CancelCauseFunc
	workers sync.WaitGroup
}

// view is a directory and the groups that run for it. It never changes.
type view struct {
	directory *directory
	groups    map[types.OID]*group
	// hasSpaces says that the folder is still a single node's.
	hasSpaces bool
}

// group returns the node's part in a space's group, or nil.
func (v *view) group(name string) *group {
	if space := v.directory.space(name); space != nil {
		return v.groups[space.OID]
	}
	return nil
}

// Start loads a node's folder and returns. The node then forms or joins its
// cluster in the background, and its engine refuses sessions until it has.
func Start(options Options) (*Node, error) {
	options.Storage.CheckpointBytes = cmp.Or(options.Storage.CheckpointBytes, snapshot.DefaultCheckpointBytes)
	options.Storage.CheckpointInterval = cmp.Or(options.Storage.CheckpointInterval, snapshot.DefaultCheckpointInterval)
	config, err := tlsFromSecret(options.Secret)
	var folder *snapshot.NodeFolder
	if err == nil {
		folder, err = snapshot.OpenNode(options.Data, rand.Text())
	}
	if err != nil {
		return nil, errors.Join(err, options.Listener.Close())
	}
	n := &Node{id: nodeID(folder.ID()), options: options, folder: folder, hasHeard: make(chan struct{}, 1)}
	n.engine = engine.NewReplicated(n)
	n.ctx, n.cancel = context.WithCancelCause(context.Background())
	n.current.Store(&view{directory: &directory{}, hasSpaces: folder.HasSpaces()})
	n.lastSurvey.Store(&survey{})
	n.connect(&network{id: n.id, tls: config, listener: options.Listener})
	if err := n.resume(); err != nil {
		return nil, errors.Join(err, n.Close())
	}
	n.workers.Go(n.followDirectory)
	for _, chore := range []func(context.Context){n.lookAround, n.tendDirectory, n.checkpointDue} {
		n.workers.Go(func() {
			for chore(n.ctx); pause(n.ctx, surveyInterval); {
				chore(n.ctx)
			}
		})
	}
	return n, nil
}

func (n *Node) connect(network *network) {
	n.network = network
	n.routes = &routes{self: n.id, peers: n.options.Peers, claimed: map[nodeID]string{}, proven: map[nodeID]string{}, faults: map[string]bool{}}
	n.client = &http.Transport{DialContext: func(ctx context.Context, _, address string) (net.Conn, error) {
		return network.dial(ctx, address, hello{Channel: controlChannel})
	}}
	handlers := http.NewServeMux()
	handlers.HandleFunc("GET /status", n.serveStatus)
	handlers.HandleFunc("GET /spaces/{oid}/archive", n.serveImage(writeArchive))
	handlers.HandleFunc("GET /spaces/{oid}/state", n.serveImage(writeState))
	n.server = &http.Server{Handler: handlers}
}

func readDirectory(folder *snapshot.NodeFolder) (*directory, error) {
	d := &directory{}
	if text := folder.Cluster(); text != nil {
		return d, json.Unmarshal(text, d)
	}
	return d, nil
}

// resume starts the groups of the folder's directory, and only then answers other nodes.
func (n *Node) resume() error {
	d, err := readDirectory(n.folder)
	if err != nil {
		return err
	}
	n.heard.Store(d)
	if err := n.match(d); err != nil {
		return err
	}
	control := n.network.listen(controlChannel)
	go n.network.serve()
	go func() { _ = n.server.Serve(control) }() // it ends when it is closed
	return nil
}

// Engine returns the engine, which the node closes.
func (n *Node) Engine() *engine.Engine { return n.engine }

// Context ends when the node can go on no longer, for a reason that Stop returns.
func (n *Node) Context() context.Context { return n.ctx }

func (n *Node) fail(err error) { n.cancel(err) }

func (n *Node) view() *view { return n.current.Load() }

// learn takes note of a directory that has been committed.
func (n *Node) learn(d *directory) {
	n.engine.SkipOIDs(d.LastOID)
	for old := n.heard.Load(); d.Version > old.Version && (old.Version == 0 || old.Cluster == d.Cluster); old = n.heard.Load() {
		if n.heard.CompareAndSwap(old, d) {
			n.wake()
		}
	}
}

func (n *Node) wake() {
	select {
	case n.hasHeard <- struct{}{}:
	default:
	}
}

// followDirectory is the only one to use the folder, and to start and stop groups, while the node runs.
func (n *Node) followDirectory() {
	for {
		select {
		case <-n.ctx.Done():
			return
		case <-n.hasHeard:
		}
		var err error
		if d := n.heard.Load(); d.Version == 0 {
			err = n.foundIfDue(*n.lastSurvey.Load())
		} else if d != n.view().directory {
			err = n.adopt(d)
		}
		if err != nil {
			n.fail(err)
		}
	}
}

func (n *Node) lookAround(ctx context.Context) {
	s := n.survey(ctx)
	if own := s[n.id]; own.Address == "" && len(own.Sees) == len(own.Peers) && n.heard.Load().node(n.id) == nil {
		n.fail(errors.New("--cluster-peers must include this node's own address"))
	}
	if n.lastSurvey.Store(&s); n.heard.Load().Version == 0 {
		n.wake()
	}
}

// adopt acts on a newer directory. A new replica's files come before the
// directory that names them, so one that is missing later has been lost.
func (n *Node) adopt(d *directory) error {
	v := n.view()
	if v.hasSpaces {
		return errors.New("the data folder has the spaces of a single node, and its peers are a cluster already: join with an empty folder")
	}
	for _, space := range d.Spaces {
		if !d.places(space, n.id) || v.groups[space.OID] != nil {
			continue
		}
		var first *engine.Image
		if slices.Contains(space.Founders, n.id) {
			var err error
			if first, err = decodeState(&record.Decoder{}, space.State); err != nil {
				return err
			}
		}
		if err := n.prepare(space, first, space.Founders, nil); err != nil {
			return err
		}
	}
	return n.store(d)
}

// prepare makes the files of a replica, with a first checkpoint if there is an image and it has none.
func (n *Node) prepare(space spaceEntry, first *engine.Image, voters []nodeID, d *directory) error {
	if err := vfs.MakeFolder(n.folder.ReplicaPath(space.OID)); err != nil {
		return err
	}
	files, err := openFiles(n.folder, space, createLog)
	if err != nil {
		return err
	}
	if first != nil && files.folder.Note() == nil {
		err = seed(n.ctx, files.folder, first, voters, d)
	}
	return errors.Join(err, files.folder.Sync(), files.close())
}

func (n *Node) store(d *directory) error {
	text, err := json.Marshal(d)
	if err == nil {
		err = n.folder.SetCluster(text)
	}
	if err != nil {
		return err
	}
	return n.match(d)
}

// match starts and stops groups as a stored directory says. It keeps the files of
// a space that lives on without this node, which may be the only ones.
func (n *Node) match(d *directory) (err error) {
	old := n.view()
	next := &view{directory: d, groups: map[types.OID]*group{}, hasSpaces: n.folder.HasSpaces()}
	maps.Copy(next.groups, old.groups)
	defer n.current.Store(next)
	n.routes.fill(d)
	n.engine.SkipOIDs(d.LastOID)
	for _, was := range old.directory.Spaces {
		space := d.spaceByOID(was.OID)
		if g := next.groups[was.OID]; g != nil && (space == nil || !d.places(*space, n.id)) {
			delete(next.groups, was.OID)
			err = errors.Join(err, g.stop())
		}
		if space == nil {
			n.engine.Forget(was.Name)
		}
	}
	for _, space := range d.Spaces {
		was := old.directory.spaceByOID(space.OID)
		if err != nil || next.groups[space.OID] != nil {
			continue
		}
		if was == nil || !bytes.Equal(was.State, space.State) {
			err = listAbsent(n.engine, space)
		}
		if err == nil && d.places(space, n.id) {
			var g *group
			if g, err = n.startGroup(space); err == nil {
				next.groups[space.OID] = g
			}
		}
	}
	if err != nil {
		return err
	}
	return n.folder.Tidy(func(oid types.OID) bool { return d.spaceByOID(oid) != nil })
}

// Stop is Close after handing the lead to other nodes and a checkpoint. Every session must have ended.
func (n *Node) Stop() error {
	n.cancel(nil)
	n.workers.Wait()
	var stopping sync.WaitGroup
	for _, g := range n.view().groups {
		stopping.Go(g.handOver)
	}
	stopping.Wait()
	for _, g := range n.view().groups {
		if err := g.checkpoint(); err != nil {
			slog.Warn("stopping without a checkpoint: the next start replays the log", "space", g.name, "error", err)
		}
	}
	return n.Close()
}

// Close stops the node and unlocks its folder. It returns why the node failed, if it did.
func (n *Node) Close() (err error) {
	if n.cancel(nil); context.Cause(n.ctx) != context.Canceled {
		err = context.Cause(n.ctx)
	}
	n.workers.Wait()
	for _, g := range n.view().groups {
		err = errors.Join(err, g.stop())
	}
	n.client.CloseIdleConnections()
	n.engine.Close()
	return errors.Join(err, n.server.Close(), n.network.listener.Close(), n.folder.Close())
}
