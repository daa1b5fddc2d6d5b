// Package catalog describes what a space contains.
//
// A Catalog and its objects never change: DDL makes changed copies. So two
// pointers are equal only if nothing has changed between them, which is how
// plans and locks tell that they are still current.
//
// Expressions and queries are kept as SQL text in which every name of an object
// has its schema, and every literal means the same in any session. Renaming an
// object rewrites the texts that use it.
package catalog

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/edgewire-db/edgewire/engine/types"
)

// FirstUserOID is the least OID of an object that is not built in.
const FirstUserOID types.OID = 16384

// Object is anything that DDL creates.
type Object interface {
	ID() types.OID
	// Names lists the names that the object keeps others from taking.
	Names() []Name
}

// Namespace is a set of names that must differ from each other.
type Namespace uint8

// The namespaces.
const (
	SchemaNames Namespace = iota
	RelationNames
	TagLabels
	EdgeLabels
	TypeNames
	RoleNames
	DefaultGrantNames
)

// Name identifies an object. Schema is 0 for a name that spans the space.
type Name struct {
	Namespace Namespace
	Schema    types.OID
	Name      string
}

// Catalog is the objects of one space at one moment.
type Catalog struct {
	objects map[types.OID]Object
	names   map[Name]Object

	// Derived is where readers keep what they have worked out from the catalog, under keys of their own.
	Derived sync.Map

	partsOnce sync.Once
	parts     map[types.OID]*Table
}

// Change creates or replaces an object or, if Object is nil, drops it.
type Change struct {
	OID    types.OID
	Object Object
}

// New returns the catalog of an empty space.
func New(options Options) *Catalog {
	system := Access{Owner: FirstRole}
	return Of([]Change{
		Put(&Schema{OID: SystemSchema, Name: "pg_catalog", Access: system}), Put(&Schema{OID: InformationSchema, Name: "information_schema", Access: system}),
		Put(&Schema{OID: PublicSchema, Name: "public", Comment: "standard public schema", Access: publicSchemaAccess()}),
	}).With(options.Changes(Access{Owner: SpaceOwner})...)
}

// Of returns the catalog that some changes make from nothing.
func Of(changes []Change) *Catalog {
	return (&Catalog{objects: map[types.OID]Object{}, names: map[Name]Object{}}).With(changes...)
}

// Put returns the change that creates or replaces an object.
func Put(object Object) Change { return Change{object.ID(), object} }

// Drop returns the change that drops an object.
func Drop(object Object) Change { return Change{OID: object.ID()} }

// With returns the catalog after the changes.
func (c *Catalog) With(changes ...Change) *Catalog {
	if len(changes) == 0 {
		return c
	}
	next := &Catalog{objects: maps.Clone(c.objects), names: maps.Clone(c.names)}
	for _, change := range changes {
		if old := next.objects[change.OID]; old != nil {
			for _, name := range old.Names() {
				delete(next.names, name)
			}
			delete(next.objects, change.OID)
		}
		if change.Object != nil {
			next.objects[change.OID] = change.Object
			for _, name := range change.Object.Names() {
				next.names[name] = change.Object
			}
		}
	}
	return next
}

// Len returns the number of objects.
func (c *Catalog) Len() int { return len(c.objects) }

// Object returns the object with an OID, or nil.
func (c *Catalog) Object(oid types.OID) Object {
	if object := c.objects[oid]; object != nil {
		return object
	}
	return c.unstored(oid)
}

// Lookup returns the object that holds a name, or nil.
func (c *Catalog) Lookup(name Name) Object {
	if object := c.names[name]; object != nil {
		return object
	}
	return c.lookupUnstored(name)
}

// Table returns the table with an OID, or nil.
func (c *Catalog) Table(oid types.OID) *Table {
	table, _ := c.Object(oid).(*Table)
	return table
}

// All lists the objects of one kind, by OID.
func All[T Object](c *Catalog) []T {
	var all []T
	for _, object := range c.objects {
		if wanted, ok := object.(T); ok {
			all = append(all, wanted)
		}
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(a.ID(), b.ID()) })
	return all
}
