package engine

import (
	"context"
	"fmt"

	"github.com/RoaringBitmap/roaring"
	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/csr"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
)

// CheckDangling enforces dangling_edges = reject once a statement has made all
// its changes. It finds them by comparing snapshots, so no way of writing escapes it.
//
// The rule is a foreign key whose parent is any tag. Whoever adds an edge, or
// takes a tag from a vertex that has edges, locks a row that keeps the vertex
// alive; whoever removes that row later then sees the edges.
func (t *Txn) CheckDangling(ctx context.Context) error {
	before, after := t.statementStart, t.current
	if before == after || after == t.withoutDangling || after.catalog.Options().DanglingEdges == catalog.AllowDangling {
		return nil
	}
	for _, def := range before.catalog.VertexTables() {
		if err := t.checkUntagged(ctx, def); err != nil {
			return err
		}
	}
	for _, draft := range after.drafts {
		if def := after.catalog.Table(draft.oid); def.Kind == catalog.Edge {
			if err := t.checkEnds(ctx, def, before.Table(def), draft.Table); err != nil {
				return err
			}
		}
	}
	t.withoutDangling = after
	return nil
}

// checkEnds ensures that the edges which were added to a table have their vertices.
func (t *Txn) checkEnds(ctx context.Context, def *catalog.Table, before, after *store.Table) error {
	missing := roaring.New()
	for run, position := range after.Except(before) {
		if old, found := before.FindKey(def, run, position); !found || before.ID(old) != run.ID(position) { // no update
			missing.Add(run.Vertices(csr.Out)[position])
			missing.Add(run.Vertices(csr.In)[position])
		}
	}
	if err := t.holdVertices(ctx, missing); err != nil || missing.IsEmpty() {
		return err
	}
	vertex := missing.Minimum()
	edge, _ := anyEdge(after, vertex)
	err := sqlerr.New(sqlerr.ForeignKeyViolation, `edge in table "%s" points to a missing vertex`, def.Name).
		WithDetail(`Key %s needs vertex %s, and space "%s" rejects dangling edges.`, t.current.edgeText(def, after, edge), t.current.vidText(vertex), t.space.name).
		WithHint("Insert the vertex before the edges that refer to it.")
	return t.current.blame(err, def, danglingOption)
}

const danglingOption = "dangling_edges"

// checkUntagged ensures that the vertices which lost a tag have another, or no edges.
func (t *Txn) checkUntagged(ctx context.Context, tag *catalog.Table) error {
	untagged := t.untagged(tag)
	for !untagged.IsEmpty() {
		latest, orphans := t.Latest(), roaring.New()
		edgeTypes := latest.catalog.Labelled(catalog.Edge)
		for _, def := range edgeTypes {
			edges := latest.Table(def)
			untagged.Iterate(func(vertex uint32) bool {
				if _, found := anyEdge(edges, vertex); found {
					orphans.Add(vertex)
				}
				return len(edges.Parts) > 0 && ctx.Err() == nil
			})
		}
		if err := t.holdVertices(ctx, orphans); err != nil || orphans.IsEmpty() {
			return err
		}
		for _, def := range edgeTypes {
			if err := t.refuseOrphan(ctx, tag, orphans.Minimum(), def, latest.Table(def)); err != nil {
				return err
			}
		}
		untagged = orphans
	}
	return nil
}

// untagged returns the vertices from which the running statement has taken a tag.
func (t *Txn) untagged(tag *catalog.Table) *roaring.Bitmap {
	before, after := t.statementStart.Table(tag), t.current.Table(tag)
	// TRUNCATE and DROP also take the rows that were committed since the snapshot.
	if t.current.catalog.Table(tag.OID) == nil {
		before, after = t.statementStart.rebase(t.space.latest()).Table(tag), store.Empty
	} else if at := t.current.draftIndex(tag.OID); at >= 0 && t.current.drafts[at].Replaces() && !t.statementStart.draft(tag.OID).Replaces() {
		before = t.statementStart.rebase(t.space.latest()).Table(tag)
	}
	vertices := roaring.New()
	for run, position := range before.Except(after) {
		vertex := run.Vertices(csr.Out)[position]
		if _, kept := after.FindVertex(vertex); !kept {
			vertices.Add(vertex)
		}
	}
	return vertices
}

// refuseOrphan fails if a removed vertex has an edge among some, unless another transaction is about to delete that.
func (t *Txn) refuseOrphan(ctx context.Context, tag *catalog.Table, vertex uint32, def *catalog.Table, edges *store.Table) error {
	edge, found := anyEdge(edges, vertex)
	if !found {
		return nil
	}
	if err := t.holdRows(ctx, def, roaring64.BitmapOf(uint64(edges.ID(edge))), Wait); err != nil {
		return err
	}
	if _, remains := t.Latest().Table(def).FindKey(def, edges.Parts[edge.Part()].Run, edge.Position()); !remains {
		return nil
	}
	err := sqlerr.New(sqlerr.ForeignKeyViolation, `removing a vertex from table "%s" would leave a dangling edge in table "%s"`, tag.Name, def.Name).
		WithDetail(`Key (vid)=(%s) is still referenced from edge %s.`, t.current.vidText(vertex), t.current.edgeText(def, edges, edge)).
		WithHint("Delete its edges first, or use DELETE VERTEX ... WITH EDGE.")
	return t.statementStart.blame(err, tag, danglingOption)
}

// holdVertices locks a row of each vertex that exists, and leaves the others in
// the set. It waits only for a vertex all of whose rows others are removing.
func (t *Txn) holdVertices(ctx context.Context, vertices *roaring.Bitmap) error {
	for policy, found := SkipLocked, true; found && !vertices.IsEmpty(); policy = Wait {
		latest := t.Latest()
		found = false
		for _, def := range latest.catalog.VertexTables() {
			ids := roaring64.New()
			eachRow(latest.Table(def), vertices, func(_ uint32, id uint64) { ids.Add(id) })
			if ids.IsEmpty() {
				continue
			}
			found = true
			if err := t.holdRows(ctx, def, ids, policy); err != nil {
				return err
			}
			held := roaring.New()
			eachRow(t.Latest().Table(def), vertices, func(vertex uint32, id uint64) {
				if ids.Contains(id) {
					held.Add(vertex)
				}
			})
			vertices.AndNot(held)
		}
	}
	return context.Cause(ctx)
}

// holdRows keeps others from removing rows. Unlike Refer it takes a table that is newer than the snapshot.
func (t *Txn) holdRows(ctx context.Context, def *catalog.Table, ids *roaring64.Bitmap, policy WaitPolicy) error {
	if err := t.lockObject(ctx, objectKey{oid: def.OID}, RowShare); err != nil {
		return err
	}
	return t.LockRows(ctx, def, ids, ForKeyShare, policy)
}

// eachRow calls visit for each of some vertices that has a tag, with the id of its row.
func eachRow(tag *store.Table, vertices *roaring.Bitmap, visit func(vertex uint32, id uint64)) {
	vertices.Iterate(func(vertex uint32) bool {
		if row, found := tag.FindVertex(vertex); found {
			visit(vertex, uint64(tag.ID(row)))
		}
		return len(tag.Parts) > 0
	})
}

func anyEdge(edges *store.Table, vertex uint32) (store.Ref, bool) {
	for edge := range edges.EdgesAt(vertex) {
		return edge, true
	}
	return 0, false
}

func (s *Snapshot) edgeText(def *catalog.Table, edges *store.Table, edge store.Ref) string {
	run, position := edges.Parts[edge.Part()].Run, edge.Position()
	return fmt.Sprintf("(src, dst, rank)=(%s, %s, %d)",
		s.vidText(run.Vertices(csr.Out)[position]), s.vidText(run.Vertices(csr.In)[position]), run.Column(def, def.Key[catalog.Rank]).Get(position).Int)
}
