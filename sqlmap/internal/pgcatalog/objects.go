package pgcatalog

import (
	"cmp"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

func init() {
	provide("pg_namespace", "oid nspname nspowner nspacl", func(s *state) {
		for _, schema := range s.schemas() {
			owner, acl := s.ownerAndACL(schema)
			s.add(num(schema.OID), str(schema.Name), owner, acl)
		}
	})
	provide("pg_database", "oid datname datdba datacl encoding=6 datlocprovider=c datallowconn=t datconnlimit=-1 dattablespace=1663 datcollate=C datctype=C",
		func(s *state) {
			for space := range s.Spaces {
				owner, acl := s.ownerAndACL(access.OfSpace(s.actor().Roles, space))
				s.add(num(space.OID()), str(space.Name()), owner, acl)
			}
		})
	provide("pg_tablespace", "oid spcname spcowner=10", func(s *state) {
		s.add(num(1663), str("pg_default"))
		s.add(num(1664), str("pg_global"))
	})
	provide("pg_am", "oid amname amtype", func(s *state) {
		s.add(num(heapMethod), str("heap"), str("t"))
		s.add(num(btreeMethod), str("btree"), str("i"))
		s.add(num(hashMethod), str("hash"), str("i"))
		s.add(num(tagMethod), str("tag"), str("t"))
		s.add(num(edgeMethod), str("edge"), str("t"))
	})
	provide("pg_language", "oid lanname lanowner=10", func(s *state) { s.add(num(12), str("internal")) })
	provide("pg_collation", "oid collname collprovider collcollate collctype collnamespace=11 collowner=10 collisdeterministic=t collencoding=-1", func(s *state) {
		s.add(num(defaultCollation), str("default"), str("d"), types.Null, types.Null)
		s.add(num(bytewiseCollation), str("C"), str("c"), str("C"), str("C"))
		s.add(num(962), str("ucs_basic"), str("c"), str("C"), str("C"))
		s.add(num(951), str("POSIX"), str("c"), str("POSIX"), str("POSIX"))
	})
	provide("pg_description", "classoid objoid objsubid description", func(s *state) {
		for at, comment := range comments(s.Catalog()) {
			s.add(num(at.class), num(at.oid), num(at.column), str(comment))
		}
	})
	provide("pg_depend", "classid objid objsubid refclassid refobjid refobjsubid deptype", dependRows)
}

// address identifies an object by the catalog that lists it, or one of its columns by its number.
type address struct {
	class, oid types.OID
	column     int
}

func whole(class, oid types.OID) address { return address{class, oid, 0} }

func comments(c *catalog.Catalog) func(yield func(address, string) bool) {
	return func(yield func(address, string) bool) {
		more := true
		note := func(at address, comment string) { more = more && (comment == "" || yield(at, comment)) }
		for _, object := range catalog.All[catalog.Object](c) {
			objectComments(object, note)
		}
	}
}

// objectComments visits the comments, empty or not, on an object and on its parts.
func objectComments(object catalog.Object, note func(address, string)) {
	switch def := object.(type) {
	case *catalog.Schema:
		note(whole(schemaClass, def.OID), def.Comment)
	case *catalog.Enum:
		note(whole(typeClass, def.ID()), def.Comment)
	case *catalog.Sequence:
		note(whole(relationClass, def.OID), def.Comment)
	case *catalog.View:
		note(whole(relationClass, def.OID), def.Comment)
	case *catalog.Table:
		note(whole(relationClass, def.OID), def.Comment)
		for _, x := range def.Indexes {
			note(whole(relationClass, x.OID), x.Comment)
			note(whole(constraintClass, x.OID), x.ConstraintComment)
		}
		for _, check := range def.Checks {
			note(whole(constraintClass, check.OID), check.Comment)
		}
		for _, key := range def.ForeignKeys {
			note(whole(constraintClass, key.OID), key.Comment)
		}
	}
	for place, c := range bind.ColumnsOf(object) {
		note(address{relationClass, object.ID(), place + 1}, when(c.Dropped, "", c.Comment))
	}
}

// The values of deptype.
const (
	normalDependency   = "n"
	autoDependency     = "a"
	internalDependency = "i"
)

func (s *state) depend(from, on address, kind string) {
	s.add(num(from.class), num(from.oid), num(from.column), num(on.class), num(on.oid), num(on.column), str(kind))
}

func (s *state) dependOnUses(from address, uses []catalog.Use) {
	for _, use := range uses {
		class := relationClass
		switch s.Catalog().Object(use.OID).(type) {
		case *catalog.Enum:
			class = typeClass
		case *catalog.Schema:
			class = schemaClass
		}
		s.depend(from, address{class, use.OID, max(use.Place+1, 0)}, normalDependency)
	}
}

func (s *state) dependOnColumns(from address, table types.OID, places []int, kind string) {
	for _, place := range places {
		s.depend(from, address{relationClass, table, place + 1}, kind)
	}
}

func dependRows(s *state) {
	c := s.Catalog()
	for _, member := range catalog.All[catalog.Member](c) {
		self := whole(relationClass, member.ID())
		if self.oid < catalog.FirstUserOID {
			continue
		}
		switch def := member.(type) {
		case *catalog.Enum:
			self.class = typeClass
			s.depend(whole(typeClass, def.Type.ArrayOID), self, internalDependency)
		case *catalog.Sequence:
			if def.Owner.OID != 0 {
				s.dependOnColumns(self, def.Owner.OID, []int{def.Owner.Place}, when(def.IsIdentity, internalDependency, autoDependency))
			}
		case *catalog.View:
			s.depend(whole(ruleClass, def.OID), self, internalDependency)
			s.dependOnUses(whole(ruleClass, def.OID), def.Uses)
		case *catalog.Table:
			s.dependOnTable(def)
		}
		schema, _ := member.Path()
		s.depend(self, whole(schemaClass, schema), normalDependency)
		for place, column := range bind.ColumnsOf(member) {
			if !column.Dropped && column.Type.OID >= catalog.FirstUserOID {
				s.depend(address{relationClass, self.oid, place + 1}, whole(typeClass, cmp.Or(column.Type.Elem, column.Type).OID), normalDependency)
			}
		}
	}
	if s.showsStandIn() {
		s.depend(whole(relationClass, catalog.StandInOID), whole(schemaClass, catalog.StandInSchema), normalDependency)
	}
	eachDefault(c, func(oid types.OID, t *catalog.Table, place int) {
		s.dependOnColumns(whole(defaultClass, oid), t.OID, []int{place}, when(t.Columns[place].Generated == "", autoDependency, internalDependency))
		s.dependOnUses(whole(defaultClass, oid), t.Columns[place].Uses)
	})
}

// dependOnTable gives the dependencies of a table's indexes and constraints.
func (s *state) dependOnTable(t *catalog.Table) {
	for _, x := range t.Indexes {
		owner := whole(relationClass, x.OID)
		if x.IsConstraint() {
			s.depend(owner, whole(constraintClass, x.OID), internalDependency)
			owner.class = constraintClass
		} else {
			s.dependOnUses(owner, x.Declared.Uses)
		}
		s.dependOnColumns(owner, t.OID, indexPlaces(&x), autoDependency)
	}
	for _, check := range t.Checks {
		s.depend(whole(constraintClass, check.OID), whole(relationClass, t.OID), autoDependency)
		s.dependOnUses(whole(constraintClass, check.OID), check.Uses)
	}
	for _, key := range t.ForeignKeys {
		self := whole(constraintClass, key.OID)
		s.dependOnColumns(self, t.OID, key.Columns, autoDependency)
		s.dependOnColumns(self, key.Parent, key.Referenced, normalDependency)
		s.depend(self, whole(relationClass, parentIndex(s.Catalog(), &key)), normalDependency)
	}
}
