package exec

import (
	"github.com/RoaringBitmap/roaring"
	"github.com/RoaringBitmap/roaring/roaring64"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/vector"
)

func (q *query) remove(n *plan.Remove, out *output) error {
	memory := &reservation{Use: limits.Deleting}
	defer memory.Release()
	r := &remover{query: q, rules: n.Rules, refusals: n.Refusals, rows: map[*catalog.Table]*roaring64.Bitmap{}}
	carried, take := newBuffer(expr.ColumnTypes(n.Carried), memory), r.takeVertex
	if n.Elements == plan.Edges {
		take = r.takeEdge
	}
	var sel []int32
	err := q.run(n.Input, serially(func(b *vector.Batch) error {
		sel = sel[:0]
		for _, row := range b.Sel {
			if take(b.Columns, row) {
				sel = append(sel, row)
			}
		}
		return carried.add(b.Columns[len(b.Columns)-len(n.Carried):], sel)
	}))
	if err == nil && !r.vertices.IsEmpty() {
		err = r.findRows(n.Elements == plan.VerticesWithEdges)
	}
	if err == nil {
		err = r.deleteRows()
	}
	if err != nil {
		return err
	}
	q.written = int64(carried.rows)
	return q.emit(carried, out)
}

// remover gathers the rows of a Remove, as the store.Refs of each table.
type remover struct {
	*query
	rules    map[*catalog.Table]*plan.Rules
	refusals map[*catalog.Table]error
	vertices roaring.Bitmap
	rows     map[*catalog.Table]*roaring64.Bitmap
}

// note reports whether a row is new to the remover.
func (r *remover) note(def *catalog.Table, row store.Ref) bool {
	if r.rows[def] == nil {
		r.rows[def] = roaring64.New()
	}
	return r.rows[def].CheckedAdd(uint64(row))
}

func (r *remover) vertexAt(vids *vector.Vector, row int32) uint32 {
	return uint32(r.snapshot.Vertices().ID(vids.Get(row)))
}

func (r *remover) takeVertex(key []*vector.Vector, row int32) bool {
	return r.vertices.CheckedAdd(r.vertexAt(key[0], row))
}

func (r *remover) takeEdge(key []*vector.Vector, row int32) bool {
	def := r.snapshot.Catalog().Lookup(catalog.Name{Namespace: catalog.EdgeLabels, Name: key[0].Strs[row]}).(*catalog.Table)
	edge, found := r.Txn.Snapshot().Table(def).FindEdge(def, r.vertexAt(key[1], row), r.vertexAt(key[2], row), key[3].Ints[row])
	return found && r.note(def, edge)
}

// findRows notes the tags of the vertices and, if asked, their edges.
func (r *remover) findRows(withEdges bool) error {
	now, vertices := r.Txn.Snapshot(), r.vertices.ToArray()
	for _, def := range now.Catalog().VertexTables() {
		table, ids := now.Table(def), roaring64.New()
		for _, vertex := range vertices {
			if row, found := table.FindVertex(vertex); found && r.note(def, row) {
				ids.Add(uint64(table.ID(row)))
			}
		}
		if err := r.lock(def, ids); err != nil {
			return err
		}
	}
	if !withEdges {
		return nil
	}
	latest := r.Txn.Latest()
	for _, def := range now.Catalog().Labelled(catalog.Edge) {
		r.Txn.NoteRead(def)
		table := now.Table(def)
		// An edge that needs its vertices was added under their locks, so once it is seen there are no more to come.
		needsVertices := len(def.ForeignKeys) > 0 || now.Catalog().Options().DanglingEdges == catalog.RejectDangling
		for _, vertex := range vertices {
			for edge := range table.EdgesAt(vertex) {
				r.note(def, edge)
			}
			if needsVertices && hasNewEdge(def, latest.Table(def), table, vertex) {
				return r.Txn.Conflict()
			}
		}
		if err := r.cancelled(); err != nil {
			return err
		}
	}
	return nil
}

func (r *remover) lock(def *catalog.Table, ids *roaring64.Bitmap) error {
	if ids.IsEmpty() {
		return r.cancelled()
	}
	if err := r.refusals[def]; err != nil {
		return err
	}
	if err := r.Txn.Share(r.env.Context, def); err != nil {
		return err
	}
	return r.Txn.LockRows(r.env.Context, def, ids, engine.ForUpdate, engine.Wait)
}

// hasNewEdge reports whether a vertex has an edge in a later state of a table that it lacks in an earlier one.
func hasNewEdge(def *catalog.Table, later, earlier *store.Table, vertex uint32) bool {
	if later == earlier {
		return false
	}
	for edge := range later.EdgesAt(vertex) {
		if _, found := earlier.FindKey(def, later.Parts[edge.Part()].Run, edge.Position()); !found {
			return true
		}
	}
	return false
}

func (r *remover) deleteRows() error {
	c := r.snapshot.Catalog()
	for _, def := range append(c.Labelled(catalog.Edge), c.VertexTables()...) {
		if r.rows[def] != nil {
			if err := r.deleteFrom(def); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *remover) deleteFrom(def *catalog.Table) error {
	if err := r.refusals[def]; err != nil {
		return err
	}
	w, err := r.newTableWriter(r.rules[def])
	if err != nil {
		return err
	}
	defer w.memory.Release()
	for rows := r.rows[def].Iterator(); rows.HasNext(); {
		if row := store.Ref(rows.Next()); !w.before.Parts[row.Part()].Deleted.Has(row.Position()) { // as by a WITH query
			w.delete(row)
		}
	}
	_, err = w.finish()
	return err
}
