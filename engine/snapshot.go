package engine

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Snapshot is what a transaction sees at one moment: a committed version and
// its own changes so far. It never changes, so a savepoint is just a pointer to
// one. It may be read until its transaction ends.
type Snapshot struct {
	space   *Space
	version *store.Version
	catalog *catalog.Catalog // the version's, after changes
	changes []catalog.Change
	drafts  []tableDraft
}

type tableDraft struct {
	oid types.OID
	*store.Draft
}

// Catalog returns the objects that exist.
func (s *Snapshot) Catalog() *catalog.Catalog { return s.catalog }

// Spaces yields each space, by name, with its latest catalog, or with the snapshot's if it is its own.
func (s *Snapshot) Spaces(yield func(*Space, *catalog.Catalog) bool) {
	for _, space := range s.space.engine.Spaces() {
		c := space.Catalog()
		if space == s.space {
			c = s.catalog
		}
		if !yield(space, c) {
			return
		}
	}
}

// Vertices returns the space's map of VIDs.
func (s *Snapshot) Vertices() *store.Vertices { return s.space.vertices(s.catalog) }

// Table returns the rows of a table.
func (s *Snapshot) Table(def *catalog.Table) *store.Table {
	if at := s.draftIndex(def.OID); at >= 0 {
		return s.drafts[at].Table
	}
	return s.version.Table(def.OID)
}

func (s *Snapshot) draftIndex(oid types.OID) int {
	return slices.IndexFunc(s.drafts, func(d tableDraft) bool { return d.oid == oid })
}

func (s *Snapshot) draft(oid types.OID) *store.Draft {
	if at := s.draftIndex(oid); at >= 0 {
		return s.drafts[at].Draft
	}
	return store.NewDraft(s.version.Table(oid))
}

func (s *Snapshot) withDraft(oid types.OID, draft *store.Draft) *Snapshot {
	next := *s
	next.drafts = slices.Clone(s.drafts)
	if at := s.draftIndex(oid); at >= 0 {
		next.drafts[at].Draft = draft
	} else {
		next.drafts = append(next.drafts, tableDraft{oid, draft})
	}
	return &next
}

func (s *Snapshot) withChanges(changes []catalog.Change) *Snapshot {
	next := *s
	next.changes, next.catalog = slices.Concat(s.changes, changes), s.catalog.With(changes...)
	next.drafts = slices.DeleteFunc(slices.Clone(s.drafts), func(d tableDraft) bool { return next.catalog.Table(d.oid) == nil })
	return &next
}

// mapDrafts returns the snapshot with each draft replaced by f's result, sharing s if none changed.
func (s *Snapshot) mapDrafts(f func(*catalog.Table, *store.Draft) *store.Draft) *Snapshot {
	next := s
	for _, d := range s.drafts {
		if mapped := f(s.catalog.Table(d.oid), d.Draft); mapped != d.Draft {
			next = next.withDraft(d.oid, mapped)
		}
	}
	return next
}

// rebase returns the same changes on top of a later version. The transaction's
// locks ensure that nothing they depend on has changed in between.
func (s *Snapshot) rebase(version *store.Version) *Snapshot {
	if version == s.version {
		return s
	}
	next := *s
	if next.version = version; version.Catalog != s.version.Catalog {
		next.catalog = version.Catalog.With(s.changes...)
	}
	return next.mapDrafts(func(def *catalog.Table, d *store.Draft) *store.Draft { return d.Rebase(def, version.Table(def.OID)) })
}
