// Package engine runs spaces and their transactions. It knows no SQL text and
// no protocol.
//
// A space's committed state is one immutable store.Version. A reader takes the
// pointer and no lock. A writer's changes are drafts on top of its version,
// which it carries forward to later versions as they appear and finally
// publishes as the next one. Locks only keep writers of one row, key or
// catalog object apart.
package engine

import (
	"cmp"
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

	mu     sync.Mutex
	spaces map[string]*Space
}

// The space and the role that exist from the first start.
const (
	DefaultSpace = "postgres"
	Superuser    = "postgres"
)

// New returns an in-memory engine with the default space.
func New() *Engine {
	e := &Engine{spaces: map[string]*Space{}}
	e.lastOID.Store(uint32(catalog.FirstUserOID - 1))
	e.spaces[DefaultSpace] = newSpace(e, DefaultSpace, catalog.New(catalog.Options{}))
	return e
}

// NewOID returns an OID that no object has had.
func (e *Engine) NewOID() types.OID { return types.OID(e.lastOID.Add(1)) }

// Open returns the space with a name, which cannot be dropped until the caller has called its Close.
func (e *Engine) Open(name string) (*Space, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	space := e.spaces[name]
	if space == nil {
		return nil, errNoSpace(name)
	}
	space.users++
	return space, nil
}

// Spaces lists the spaces by name.
func (e *Engine) Spaces() []*Space {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.SortedFunc(maps.Values(e.spaces), func(a, b *Space) int { return cmp.Compare(a.name, b.name) })
}

// CreateSpace adds a space that has the given catalog and no rows.
func (e *Engine) CreateSpace(name string, c *catalog.Catalog) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.spaces[name] != nil {
		return sqlerr.New(sqlerr.DuplicateDatabase, `database "%s" already exists`, name)
	}
	e.spaces[name] = newSpace(e, name, c)
	return nil
}

// DropSpace removes a space that nobody has open.
func (e *Engine) DropSpace(name string) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	space := e.spaces[name]
	switch {
	case space == nil:
		return errNoSpace(name)
	case space.users > 0:
		err := sqlerr.New(sqlerr.ObjectInUse, `database "%s" is being accessed by other users`, name)
		if space.users == 1 {
			return err.WithDetail("There is 1 other session using the database.")
		}
		return err.WithDetail("There are %d other sessions using the database.", space.users)
	}
	delete(e.spaces, name)
	space.upkeep.stop()
	return nil
}

// Close ends background work. Every transaction must have ended.
func (e *Engine) Close() {
	for _, space := range e.Spaces() {
		space.upkeep.stop()
	}
}

func errNoSpace(name string) error {
	return sqlerr.New(sqlerr.InvalidCatalogName, `database "%s" does not exist`, name)
}
