package store

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Version is the committed state of a space at one moment.
type Version struct {
	Catalog *catalog.Catalog
	tables  []versionEntry // by OID; a table with no rows may be absent
}

type versionEntry struct {
	oid  types.OID
	rows *Table
}

func (v *Version) search(oid types.OID) (int, bool) {
	return slices.BinarySearchFunc(v.tables, oid, func(e versionEntry, oid types.OID) int { return cmp.Compare(e.oid, oid) })
}

// Table returns the rows of the table with an OID.
func (v *Version) Table(oid types.OID) *Table {
	if at, found := v.search(oid); found {
		return v.tables[at].rows
	}
	return Empty
}

// WithTable returns the version with other rows in one table.
func (v *Version) WithTable(oid types.OID, rows *Table) *Version {
	next := &Version{v.Catalog, slices.Clone(v.tables)}
	if at, found := v.search(oid); found {
		next.tables[at].rows = rows
	} else {
		next.tables = slices.Insert(next.tables, at, versionEntry{oid, rows})
	}
	return next
}

// WithCatalog returns the version with another catalog, and without the rows of tables that it lacks.
func (v *Version) WithCatalog(c *catalog.Catalog) *Version {
	if c == v.Catalog {
		return v
	}
	return &Version{c, slices.DeleteFunc(slices.Clone(v.tables), func(e versionEntry) bool { return c.Table(e.oid) == nil })}
}

// Tables yields the tables that have had rows.
func (v *Version) Tables(yield func(*catalog.Table, *Table) bool) {
	for _, e := range v.tables {
		if !yield(v.Catalog.Table(e.oid), e.rows) {
			return
		}
	}
}
