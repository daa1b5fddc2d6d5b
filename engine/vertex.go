package engine

import (
	"context"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
)

// tagRows is some rows of a tag. If they are another transaction's, writer is that one.
type tagRows struct {
	def    *catalog.Table
	rows   *store.Table
	writer obstacle
}

// knownVertices is all the rows that make, or may yet make, vertices exist.
type knownVertices struct {
	// settled holds those that are committed or the transaction's own.
	settled, pending []tagRows
	version          *store.Version
}

// admitVertices waits until it is certain which vertices new rows of a tag
// belong to, and checks them against tags_per_vertex. It returns a function, or
// nil, that finds the row id which a vertex has in its other tags. Unless it
// fails, the caller must release vertexIDMu once others can see the rows.
func (t *Txn) admitVertices(ctx context.Context, def *catalog.Table, run *store.Run) (func(position uint32) (int64, bool), error) {
	vertices, rule := run.Vertices(csr.Out), t.current.catalog.Options().TagsPerVertex
	if def.OID == catalog.GraphVerticesOID && rule != catalog.AnyTags {
		return nil, t.errTagRule(def, vertices[0]).WithHint("Insert the vertex into the table of a tag.")
	}
	for {
		t.space.vertexIDMu.Lock()
		known := t.knownVertices()
		blocker := known.findDispute(vertices)
		var err error
		if blocker.txn == nil && rule == catalog.ExactlyOneTag {
			blocker, err = t.checkOnlyTag(def, vertices, known)
		}
		switch {
		case err == nil && blocker.txn == nil && len(known.settled)+len(known.pending) == 0:
			return nil, nil
		case err == nil && blocker.txn == nil:
			return func(position uint32) (int64, bool) { return known.id(vertices[position]) }, nil
		}
		if t.space.vertexIDMu.Unlock(); err == nil {
			err = t.waitFor(ctx, blocker)
		}
		if err != nil {
			return nil, err
		}
	}
}

// knownVertices counts the rows that the running statement has deleted, so that
// a statement which moves a vertex from one tag to another does not replace it.
func (t *Txn) knownVertices() (known knownVertices) {
	// A rival that commits in between is then seen twice, rather than missed.
	t.update(func() {
		for key := range t.space.locks.objects {
			if def := t.anyDefinitionLocked(key.oid); def != nil && def.Kind == catalog.Tag {
				for _, r := range t.rivalsLocked(key.oid) {
					for i := range r.rows.Parts { // each alone, since its savepoints may disagree
						known.pending = append(known.pending, tagRows{def, &store.Table{Parts: r.rows.Parts[i : i+1]}, r.obstacle})
					}
				}
			}
		}
	})
	known.version = t.space.latest()
	before := t.statementStart.rebase(known.version)
	note := func(def *catalog.Table, rows *store.Table) {
		if def != nil && def.Kind == catalog.Tag && len(rows.Parts) > 0 {
			known.settled = append(known.settled, tagRows{def: def, rows: rows})
		}
	}
	for def, rows := range known.version.Tables {
		if before.draftIndex(def.OID) < 0 {
			note(before.catalog.Table(def.OID), rows)
		}
	}
	for _, draft := range before.drafts {
		note(before.catalog.Table(draft.oid), draft.Table)
	}
	for _, draft := range t.current.drafts {
		if at := t.statementStart.draftIndex(draft.oid); at < 0 || t.statementStart.drafts[at] != draft {
			note(t.current.catalog.Table(draft.oid), &store.Table{Parts: draft.Added()})
		}
	}
	return known
}

// anyDefinitionLocked describes a table as one of its writers sees it, since it may not be committed yet.
func (t *Txn) anyDefinitionLocked(oid types.OID) *catalog.Table {
	if lock := t.space.locks.objects[objectKey{oid: oid}]; lock != nil {
		for writer := range lock.writers {
			if def := writer.current.catalog.Table(oid); def != nil {
				return def
			}
		}
	}
	return nil
}

func (tag tagRows) id(vertex uint32) (int64, bool) {
	if row, found := tag.rows.FindVertex(vertex); found {
		return tag.rows.ID(row), true
	}
	return 0, false
}

func (k *knownVertices) id(vertex uint32) (int64, bool) {
	for _, tags := range [...][]tagRows{k.settled, k.pending} {
		for _, tag := range tags {
			if id, found := tag.id(vertex); found {
				return id, true
			}
		}
	}
	return 0, false
}

// findDispute returns a transaction that has removed one of the vertices and
// inserted it again: which id the vertex has depends on how that one ends.
func (k *knownVertices) findDispute(vertices []uint32) obstacle {
	for _, tag := range k.pending {
		for _, vertex := range vertices {
			if theirs, found := tag.id(vertex); found {
				if id, _ := k.id(vertex); id != theirs {
					return tag.writer
				}
			}
		}
	}
	return obstacle{}
}

// checkOnlyTag ensures that none of the vertices has another tag than def, or returns whom that depends on.
func (t *Txn) checkOnlyTag(def *catalog.Table, vertices []uint32, known knownVertices) (obstacle, error) {
	for _, tags := range [...][]tagRows{known.pending, known.settled} {
		for _, tag := range tags {
			for i := 0; tag.def.OID != def.OID && i < len(vertices); i++ {
				id, found := tag.id(vertices[i])
				if !found {
					continue
				}
				blocker := tag.writer
				if blocker.txn == nil {
					t.update(func() { blocker = t.rowWriterLocked(tag.def.OID, id) })
				}
				switch {
				case blocker.txn != nil:
					return blocker, nil
				case t.space.latest().Table(tag.def.OID) != known.version.Table(tag.def.OID):
					return obstacle{t, closedChannel}, nil
				}
				err := t.errTagRule(def, vertices[i])
				return obstacle{}, err.WithDetail(`%s It has the tag "%s" already.`, err.Detail, tag.def.Label)
			}
		}
	}
	return obstacle{}, nil
}

func (t *Txn) errTagRule(def *catalog.Table, vertex uint32) *sqlerr.Error {
	rule := catalog.TagRuleNames[t.current.catalog.Options().TagsPerVertex]
	err := sqlerr.New(sqlerr.CheckViolation, `new row for relation "%s" violates tags_per_vertex = %s`, def.Name, rule)
	return t.current.blame(err, def, "tags_per_vertex").WithDetail("Failing vertex has key (vid)=(%s).", t.current.vidText(vertex))
}

// blame fills in the fields by which drivers tell which rule an error is about.
func (s *Snapshot) blame(err *sqlerr.Error, def *catalog.Table, option string) *sqlerr.Error {
	err.Schema, err.Table, err.Constraint = s.catalog.SchemaName(def.Schema), def.Name, option
	return err
}

func (s *Snapshot) vidText(vertex uint32) string {
	return s.catalog.TaglessVertices().Columns[catalog.VID].Type.Text(nil, s.Vertices().VID(vertex))
}
