package engine

import (
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Space is one graph: a PostgreSQL database.
type Space struct {
	engine *Engine
	oid    types.OID
	name   string
	users  int // guarded by engine.mu

	head atomic.Pointer[head]
	// headMu is held to replace head, from before a commit is logged until it is published.
	headMu sync.Mutex

	log     Log      // nil in memory and in a cluster
	replica *Replica // nil on a single node
	// encode makes the record of a change for either. It is nil in memory.
	encode func(*Change) (Record, error)

	queue                          commitQueue
	marks                          map[types.OID]Mark // as the log has them; guarded by headMu, or by the cluster
	rowIDLease, oidLease, vidLease lease

	// A rolled-back CREATE TAG may have tried another VID type, so there is a map for each.
	intVertices, strVertices *store.Vertices
	lastRowID                atomic.Int64
	// lastVID counts the VIDs that NewVID has tried.
	lastVID atomic.Int64
	// vertexIDMu is held from choosing the row ids of new vertices until others can see them.
	vertexIDMu sync.Mutex

	counters counters
	locks    lockTable
	upkeep   upkeep
}

// head is the latest committed state.
type head struct {
	version *store.Version
	// last is the commit that made it, from which later ones can be followed.
	last *commitRecord
}

func newSpace(e *Engine, name string, oid types.OID, c *catalog.Catalog) *Space {
	s := &Space{
		engine: e, oid: oid, name: name, marks: map[types.OID]Mark{},
		intVertices: store.NewVertices(types.IntRep), strVertices: store.NewVertices(types.StrRep),
	}
	s.head.Store(&head{&store.Version{Catalog: c}, &commitRecord{}})
	s.upkeep.init(s)
	return s
}

func (s *Space) setLog(log Log) {
	if log != nil {
		s.log, s.encode = log, log.Encode
	}
}

// list adds a space that has been loaded to its engine, in place of any with its name.
func (s *Space) list() {
	s.engine.mu.Lock()
	defer s.engine.mu.Unlock()
	s.engine.listLocked(s)
	s.upkeep.preparer.request()
}

// Name returns the space's name.
func (s *Space) Name() string { return s.name }

// OID returns the space's OID.
func (s *Space) OID() types.OID { return s.oid }

// Close undoes one Engine.Open.
func (s *Space) Close() {
	s.engine.mu.Lock()
	defer s.engine.mu.Unlock()
	s.users--
}

// Users returns how many have the space open.
func (s *Space) Users() int {
	s.engine.mu.Lock()
	defer s.engine.mu.Unlock()
	return s.users
}

// Catalog returns the latest committed catalog.
func (s *Space) Catalog() *catalog.Catalog { return s.latest().Catalog }

func (s *Space) latest() *store.Version { return s.head.Load().version }

func (s *Space) vertices(c *catalog.Catalog) *store.Vertices {
	if t := c.Options().VIDType; t != nil && t.Rep == types.StrRep {
		return s.strVertices
	}
	return s.intVertices
}

func (s *Space) reserveRowIDs(count int) (first int64) {
	return s.lastRowID.Add(int64(count)) - int64(count) + 1
}

// Check verifies the invariants of every table's committed rows.
func (s *Space) Check() error {
	for def, rows := range s.latest().Tables {
		if err := rows.Check(def); err != nil {
			return err
		}
	}
	return nil
}
