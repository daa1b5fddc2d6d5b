package pgcatalog

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// What PostgreSQL's catalogs have no place for is shown in forms that a dump carries and that PostgreSQL accepts.

// labelCheckBits makes the OID of the check that spells a table's label from that of the table.
const labelCheckBits types.OID = 3 << 30

// showsStandIn reports whether the space holds anything that its tables do not.
func (s *state) showsStandIn() bool {
	tagless := s.Catalog().TaglessVertices()
	return s.Catalog().Options().HasRules() || tagless.Access.Grants != nil || s.Table(tagless).Len() > 0
}

// tables lists the tables as pg_catalog shows them.
func (s *state) tables() (shown []*catalog.Table) {
	if s.showsStandIn() {
		shown = append(shown, s.Catalog().StandIn())
	}
	for _, t := range tables(s.Catalog()) {
		shown = append(shown, withLabelCheck(t))
	}
	return shown
}

func (s *state) schemas() []*catalog.Schema {
	all := catalog.All[*catalog.Schema](s.Catalog())
	if s.showsStandIn() {
		all = append(all, s.Catalog().Object(catalog.StandInSchema).(*catalog.Schema))
	}
	return all
}

// withLabelCheck takes nil too.
func withLabelCheck(t *catalog.Table) *catalog.Table {
	if t == nil || t.Label == "" || t.Label == t.Name {
		return t
	}
	shown := *t
	shown.Checks = append(slices.Clip(t.Checks), catalog.Spelled(t.OID|labelCheckBits, catalog.LabelCheck, builtin.QuoteLiteral(t.Label)))
	return &shown
}

// tableWithConstraint returns the one table that may have a constraint, or nil.
func tableWithConstraint(c *catalog.Catalog, oid types.OID) *catalog.Table {
	switch {
	case oid < catalog.FirstUserOID:
		return c.StandIn()
	case oid&labelCheckBits == labelCheckBits:
		return withLabelCheck(c.Table(oid &^ labelCheckBits))
	}
	return c.TableWithPart(oid)
}

// storedOID returns the OID under which a relation's rows are kept.
func storedOID(oid types.OID) types.OID {
	return when(oid == catalog.StandInOID, catalog.GraphVerticesOID, oid)
}

func init() {
	// A dump leaves out initial privileges. It has those of graph_vertices from the stand-in.
	provide("pg_init_privs", "objoid classoid initprivs privtype=i", func(s *state) {
		if s.showsStandIn() {
			_, acl := s.ownerAndACL(s.Catalog().Object(catalog.StandInSchema))
			s.add(num(catalog.StandInSchema), num(schemaClass), acl)
		}
		if grants := s.Catalog().TaglessVertices().Access.Grants; grants != nil {
			s.add(num(catalog.GraphVerticesOID), num(relationClass), aclValue(s.actor().Roles, grants))
		}
	})
}
