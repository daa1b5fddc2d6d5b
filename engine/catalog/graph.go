package catalog

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
)

// The OIDs of the graph's system relations, in a range that PostgreSQL's releases leave unused.
const (
	GraphSpacesOID types.OID = 9000 + iota
	GraphLabelsOID
	// GraphVerticesOID is also that of the table of tagless vertices.
	GraphVerticesOID
	GraphEdgesOID
	GraphDanglingEdgesOID
	graphVerticesKeyOID
	GraphRolesOID
	GraphReplicasOID
)

// TaglessVertices returns the table of the vertices that were inserted as such,
// and so exist without a tag. It is a tag that has no label and holds no name.
func (c *Catalog) TaglessVertices() *Table { return c.Table(GraphVerticesOID) }

// Changes returns the changes that make these the options of a space, with an Access for its tagless vertices.
func (o *Options) Changes(tagless Access) []Change {
	key := []int{VID}
	return []Change{Put(o), Put(&Table{
		OID: GraphVerticesOID, Schema: SystemSchema, Name: "graph_vertices", Kind: Tag, Key: key, Access: tagless,
		Columns: []Column{{Name: "vid", Type: cmp.Or(o.VIDType, types.Int8), Mod: o.VIDMod(), NotNull: true}},
		Indexes: []Index{{OID: graphVerticesKeyOID, Name: "graph_vertices_pkey", Columns: key, Unique: true, Primary: true}},
	})}
}

// Labelled lists the tags or the edge types, by label.
func (c *Catalog) Labelled(kind Kind) []*Table {
	tables := slices.DeleteFunc(All[*Table](c), func(t *Table) bool { return t.Kind != kind || t.Label == "" })
	slices.SortFunc(tables, func(a, b *Table) int { return cmp.Compare(a.Label, b.Label) })
	return tables
}

// VertexTables lists the tables whose rows make vertices exist: the tags, then that of tagless vertices.
func (c *Catalog) VertexTables() []*Table { return append(c.Labelled(Tag), c.TaglessVertices()) }

// ForNewSpace returns the catalog without temporary objects or what belongs to the whole server, and with each sequence at its start.
func (c *Catalog) ForNewSpace() *Catalog {
	var changes []Change
	for _, object := range c.objects {
		if c.IsTemporary(object) || isServerWide(object) {
			changes = append(changes, Drop(object))
		} else if sequence, ok := object.(*Sequence); ok {
			fresh := *sequence
			fresh.First = fresh.Start
			changes = append(changes, Put(&fresh))
		}
	}
	return c.With(changes...)
}
