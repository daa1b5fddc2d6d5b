// Package engine runs spaces and their transactions. It knows no SQL text and
// no protocol.
//
// A space's committed state is one immutable store.Version. A reader takes the
// pointer and no lock. A writer's changes are drafts on top of its version,
// which it carries forward to later versions as they appear and finally
// publishes as the next one. Locks only keep writers of one row, key or
// catalog object apart.
//
// An engine that has a [Storage] hands each commit to the space's [Log], and
// publishes it only once the log has it. One that is a node of a [Cluster] has
// a [Replica] of a space instead, which does the same with a majority of nodes.
package engine

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Engine is a set of spaces. It is safe for concurrent use.
type Engine struct {
	lastOID atomic.Uint32
	storage Storage // nil in memory and in a cluster
	cluster Cluster // nil on a single node

	mu     sync.Mutex
	spaces map[string]*Space
	home   atomic.Pointer[Space]
}

// The space and the role that exist from the first start.
const (
	DefaultSpace = "postgres"
	Superuser    = "postgres"
)

// New returns an in-memory engine with the default space.
func New() *Engine {
	e := NewStored(nil, 0)
	e.listLocked(newSpace(e, DefaultSpace, e.NewOID(), catalog.New(catalog.Options{})))
	return e
}

// NewOID returns an OID that no object has had.
func (e *Engine) NewOID() types.OID { return types.OID(e.lastOID.Add(1)) }

// LastOID returns the greatest OID that has been given.
func (e *Engine) LastOID() types.OID { return types.OID(e.lastOID.Load()) }

// Open returns the space with a name, which cannot be dropped until the caller has called its Close.
func (e *Engine) Open(name string) (*Space, error) {
	if e.cluster != nil {
		if err := e.cluster.Admit(name); err != nil {
			return nil, err
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	space := e.spaces[name]
	if space == nil {
		return nil, ErrNoSpace(name)
	}
	if space.IsRetired() {
		return nil, sqlerr.New(sqlerr.CannotConnectNow, `space "%s" is starting up on this node`, name)
	}
	space.users++
	return space, nil
}

// Find returns the space with a name, to be described but not used: it may be on other nodes.
func (e *Engine) Find(name string) (*Space, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if space := e.spaces[name]; space != nil {
		return space, nil
	}
	return nil, ErrNoSpace(name)
}

// Home returns the default space. In a cluster that is now one replica and now another, and at first nil.
func (e *Engine) Home() *Space { return e.home.Load() }

// Spaces lists the spaces by name.
func (e *Engine) Spaces() []*Space {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.SortedFunc(maps.Values(e.spaces), func(a, b *Space) int { return cmp.Compare(a.name, b.name) })
}

// CreateSpace adds a space that has the given catalog and no rows.
func (e *Engine) CreateSpace(name string, c *catalog.Catalog) error {
	if e.cluster != nil {
		return e.cluster.CreateSpace(context.Background(), name, c, 1)
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.spaces[name] != nil {
		return ErrSpaceExists(name)
	}
	space := newSpace(e, name, e.NewOID(), c)
	if e.storage != nil {
		log, err := e.storage.AddSpace(space)
		if err != nil {
			return err
		}
		space.setLog(log)
	}
	e.listLocked(space)
	return nil
}

func (e *Engine) listLocked(space *Space) {
	if e.spaces[space.name] = space; space.name == DefaultSpace {
		e.home.Store(space)
	}
}

// DropSpace removes a space that nobody has open.
func (e *Engine) DropSpace(name string) error {
	if e.cluster != nil {
		return e.cluster.DropSpace(context.Background(), name, false)
	}
	space, err := e.unlist(name)
	if err != nil {
		return err
	}
	if space.upkeep.stop(); space.log != nil {
		space.log.Discard()
	}
	return nil
}

func (e *Engine) unlist(name string) (*Space, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	space := e.spaces[name]
	switch {
	case space == nil:
		return nil, ErrNoSpace(name)
	case space.users > 0:
		return nil, ErrSpaceInUse(name, space.users)
	case e.storage != nil:
		if err := e.storage.RemoveSpace(space); err != nil {
			return nil, err
		}
	}
	delete(e.spaces, name)
	return space, nil
}

// Close ends background work. Every transaction must have ended.
func (e *Engine) Close() {
	for _, space := range e.Spaces() {
		if space.upkeep.stop(); space.log != nil {
			_ = space.settleMarks() // without it, counters skip ahead as after a crash
		}
	}
}

// ErrSpaceExists returns the error for creating a space whose name is taken.
func ErrSpaceExists(name string) error {
	return sqlerr.New(sqlerr.DuplicateDatabase, `database "%s" already exists`, name)
}

// ErrSpaceInUse returns the error for dropping a space that others have open.
func ErrSpaceInUse(name string, users int) error {
	err := sqlerr.New(sqlerr.ObjectInUse, `database "%s" is being accessed by other users`, name)
	if users == 1 {
		return err.WithDetail("There is 1 other session using the database.")
	}
	return err.WithDetail("There are %d other sessions using the database.", users)
}

// ErrNoSpace returns the error for a name that no space has.
func ErrNoSpace(name string) error {
	return sqlerr.New(sqlerr.InvalidCatalogName, `database "%s" does not exist`, name)
}
