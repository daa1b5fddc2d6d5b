package engine

import (
	"context"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Storage keeps an engine's spaces beyond the life of the process.
type Storage interface {
	// AddSpace durably stores a new space as it stands, and returns the log for its commits.
	AddSpace(*Space) (Log, error)
	// RemoveSpace durably forgets a space. Its log is discarded afterwards.
	RemoveSpace(*Space) error
	// Checkpoint saves all that has been committed, so that no log need be replayed.
	Checkpoint(context.Context) error
}

// Log takes the commits of one space.
type Log interface {
	// Encode returns the record of a change. It may be called concurrently.
	Encode(*Change) (Record, error)
	// Append adds records in order and, with sync, returns only once they and
	// all earlier ones are durable. Calls do not overlap. After an error, none
	// of the records takes effect.
	Append(records []Record, sync bool) error
	// Discard frees what a space that has been removed still occupies.
	Discard()
}

// Record is an encoded Change, in pieces, so that a large column need not be copied.
type Record [][]byte

// Len returns the number of bytes.
func (r Record) Len() (bytes int) {
	for _, piece := range r {
		bytes += len(piece)
	}
	return bytes
}

// Change is what one commit does, in terms that hold in any process that has
// applied the same changes before it: it has no dense ids and no positions.
type Change struct {
	Catalog []catalog.Change
	// Tables follows Catalog.
	Tables []TableDelta
	Marks  []Mark
}

// TableDelta is what a commit does to the rows of one table, in the order of its fields.
type TableDelta struct {
	OID types.OID
	// Replaces says that all earlier rows go.
	Replaces bool
	// Removed has only the rows' keys.
	Removed, Added []store.Rows
}

// change returns what the snapshot's transaction has done to objects that outlast its session.
func (s *Snapshot) change() *Change {
	change := &Change{}
	if len(s.changes) > 0 {
		change.Catalog = lastingChanges(s.version.Catalog, s.changes)
	}
	for _, draft := range s.drafts {
		def := s.catalog.Table(draft.oid)
		if s.catalog.IsTemporary(def) {
			continue
		}
		if removed, added := draft.Changes(def, s.Vertices()); draft.Replaces() || len(removed)+len(added) > 0 {
			change.Tables = append(change.Tables, TableDelta{draft.oid, draft.Replaces(), removed, added})
		}
	}
	return change
}

// lastingChanges leaves out the changes to temporary objects, be they in the catalog before or made on the way.
func lastingChanges(before *catalog.Catalog, changes []catalog.Change) (lasting []catalog.Change) {
	isTemporary := map[types.OID]bool{}
	for _, change := range changes {
		if member, ok := change.Object.(catalog.Member); ok {
			schema, _ := member.Path()
			isTemporary[change.OID] = isTemporary[schema]
		}
		isTemporary[change.OID] = isTemporary[change.OID] || before.IsTemporary(change.Object) || before.IsTemporary(before.Object(change.OID))
		if !isTemporary[change.OID] {
			lasting = append(lasting, change)
		}
	}
	return lasting
}

func (c *Change) isEmpty() bool { return len(c.Catalog)+len(c.Tables)+len(c.Marks) == 0 }

// Checkpoint saves all that has been committed. An engine in memory has nothing to do.
func (e *Engine) Checkpoint(ctx context.Context) error {
	switch {
	case e.cluster != nil:
		return e.cluster.Checkpoint(ctx)
	case e.storage != nil:
		return e.storage.Checkpoint(ctx)
	}
	return nil
}

// Image is the committed state of a space between two commits.
type Image struct {
	Version  *store.Version
	Vertices *store.Vertices
	Marks    []Mark

	epoch *epoch
}

// Capture returns the space's present state, which the caller must release.
// No commit takes place while it calls at, whose error it returns. The marks
// are those of the log.
func (s *Space) Capture(at func() error) (*Image, error) {
	s.headMu.Lock()
	defer s.headMu.Unlock()
	if err := at(); err != nil {
		return nil, err
	}
	epoch, version := s.upkeep.enter(), s.latest()
	return &Image{version, s.vertices(version.Catalog), s.loggedMarksLocked(), epoch}, nil
}

// Copy is Capture for a copy of the space that has no log to follow it. The marks are exact.
func (s *Space) Copy() *Image {
	epoch, version := s.upkeep.enter(), s.latest()
	return &Image{version, s.vertices(version.Catalog), s.exactMarks(version.Catalog), epoch}
}

// State returns the change that makes the image's catalog and marks from nothing.
func (i *Image) State() *Change {
	state, c := &Change{Marks: i.Marks}, i.Version.Catalog
	for _, object := range catalog.All[catalog.Object](c) {
		if !c.IsTemporary(object) {
			state.Catalog = append(state.Catalog, catalog.Put(object))
		}
	}
	return state
}

// Release lets the dense ids of the image's rows be given to other vertices.
func (i *Image) Release() { i.epoch.leave() }
