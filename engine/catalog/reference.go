package catalog

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Reference is a foreign key, and the table that it is on.
type Reference struct {
	Child *Table
	Key   *ForeignKey
}

// ReferencesTo lists the foreign keys whose parent is a table, oldest first.
func (c *Catalog) ReferencesTo(parent types.OID) (references []Reference) {
	for _, object := range c.objects {
		child, isTable := object.(*Table)
		for i := 0; isTable && i < len(child.ForeignKeys); i++ {
			if key := &child.ForeignKeys[i]; key.Parent == parent {
				references = append(references, Reference{child, key})
			}
		}
	}
	slices.SortFunc(references, func(a, b Reference) int { return cmp.Compare(a.Key.OID, b.Key.OID) })
	return references
}
