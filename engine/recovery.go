package engine

import (
	"fmt"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// NewStored returns an engine with no spaces that keeps what is committed in a
// storage. The storage brings back those that it has with Recover.
func NewStored(storage Storage, lastOID types.OID) *Engine {
	e := &Engine{storage: storage, spaces: map[string]*Space{}}
	e.SkipOIDs(max(lastOID, catalog.FirstUserOID-1))
	return e
}

// SkipOIDs keeps NewOID from giving any up to one that is in use.
func (e *Engine) SkipOIDs(last types.OID) {
	for old := e.lastOID.Load(); old < uint32(last) && !e.lastOID.CompareAndSwap(old, uint32(last)); {
		old = e.lastOID.Load()
	}
}

// Recovery rebuilds a space from a checkpoint and the changes made since.
type Recovery struct {
	space   *Space
	version *store.Version
	// tables has the changes that version still lacks.
	tables map[types.OID]*store.Replay
}

// Recover starts from a checkpoint: a version, the pages of VIDs that its runs use, and marks.
func (e *Engine) Recover(name string, oid types.OID, version *store.Version, pages map[uint32]arrow.Array, marks []Mark) (*Recovery, error) {
	space := newSpace(e, name, oid, version.Catalog)
	space.noteMarksLocked(marks)
	return &Recovery{space, version, map[types.OID]*store.Replay{}}, space.vertices(version.Catalog).Import(version, pages)
}

// Catalog returns the catalog after the changes so far.
func (r *Recovery) Catalog() *catalog.Catalog { return r.version.Catalog }

// Apply redoes the next change.
func (r *Recovery) Apply(change *Change) error {
	if len(change.Catalog) > 0 {
		if err := r.catchUp(); err != nil {
			return err
		}
		r.version = r.version.WithCatalog(r.Catalog().With(change.Catalog...))
	}
	for _, delta := range change.Tables {
		def, vertices := r.Catalog().Table(delta.OID), r.space.vertices(r.Catalog())
		switch {
		case def == nil:
			return fmt.Errorf("a commit changes table %d, which does not exist", delta.OID)
		case delta.Replaces:
			r.tables[def.OID] = store.NewReplay(def, vertices, store.Empty)
		case r.tables[def.OID] == nil:
			r.tables[def.OID] = store.NewReplay(def, vertices, r.version.Table(def.OID))
		}
		if err := r.tables[def.OID].Apply(delta.Removed, delta.Added); err != nil {
			return err
		}
	}
	r.space.noteMarksLocked(change.Marks)
	return nil
}

func (r *Recovery) catchUp() error {
	for oid, replay := range r.tables {
		rows, err := replay.Table()
		if err != nil {
			return err
		}
		r.version = r.version.WithTable(oid, rows)
	}
	clear(r.tables)
	return nil
}

// Finish adds the space to the engine. Its further commits go to log.
func (r *Recovery) Finish(log Log) (*Space, error) {
	if err := r.catchUp(); err != nil {
		return nil, err
	}
	s := r.space
	s.setLog(log)
	s.head.Store(&head{r.version, &commitRecord{}})
	s.resumeCounters()
	s.list()
	return s, nil
}
