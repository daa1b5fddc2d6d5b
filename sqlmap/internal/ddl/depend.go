package ddl

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// part is what can be dropped: an object, or a piece of a table.
type part struct {
	oid  types.OID
	kind partKind
	// key is the place of a column or its default, or the OID of an index or a constraint.
	key int
}

type partKind uint8

const (
	wholePart partKind = iota
	columnPart
	defaultPart
	checkPart
	indexPart
	foreignKeyPart
)

// dependent is a part that cannot outlive another.
type dependent struct {
	part
	// automatic says that it goes with the other even without CASCADE.
	automatic bool
}

// dependencies lists the dependents of each part. No catalog holds it: it is worked out from the objects.
type dependencies map[part][]dependent

// add records that a part uses some objects or columns. It goes with those of owner automatically.
func (d dependencies) add(user part, owner types.OID, uses ...catalog.Use) {
	for _, use := range uses {
		entry := dependent{user, use.OID == owner}
		if use.OID != user.oid {
			d[part{oid: use.OID}] = append(d[part{oid: use.OID}], entry)
		}
		if column := (part{use.OID, columnPart, use.Place}); use.Place != catalog.WholeObject {
			d[column] = append(d[column], entry)
		}
	}
}

func usesOf(table types.OID, places ...int) (uses []catalog.Use) {
	for _, place := range places {
		uses = append(uses, catalog.Use{OID: table, Place: place})
	}
	return uses
}

func (c *Context) dependencies() dependencies {
	d := dependencies{}
	for _, member := range catalog.All[catalog.Member](c.Catalog) {
		schema, _ := member.Path()
		whole := part{oid: member.ID()}
		d.add(whole, 0, catalog.Use{OID: schema, Place: catalog.WholeObject})
		switch def := member.(type) {
		case *catalog.Table:
			d.addTable(c.Catalog, def)
		case *catalog.View:
			d.add(whole, 0, def.Uses...)
		case *catalog.Sequence:
			d.add(whole, def.Owner.OID, def.Owner)
		}
	}
	for _, defaults := range catalog.All[*catalog.DefaultGrants](c.Catalog) {
		d.add(part{oid: defaults.OID}, defaults.Schema, catalog.Use{OID: defaults.Schema, Place: catalog.WholeObject})
	}
	return d
}

func (d dependencies) addTable(c *catalog.Catalog, def *catalog.Table) {
	for _, place := range def.Live() {
		column, own := &def.Columns[place], part{def.OID, columnPart, place}
		if column.Type.OID >= catalog.FirstUserOID {
			d.add(own, 0, typeUse(column.Type))
		}
		if column.Generated != "" {
			d.add(own, 0, column.Uses...)
		} else if column.Identity == catalog.NoIdentity {
			d.add(part{def.OID, defaultPart, place}, def.OID, column.Uses...)
		}
	}
	for _, check := range def.Checks {
		d.add(part{def.OID, checkPart, int(check.OID)}, def.OID, check.Uses...)
	}
	for _, index := range def.Indexes {
		own := part{def.OID, indexPart, int(index.OID)}
		d.add(own, def.OID, usesOf(def.OID, slices.Concat(index.Columns, index.Included)...)...)
		if index.IsConstraint() {
			continue
		}
		d.add(own, def.OID, index.Declared.Uses...)
		for _, key := range index.Declared.Keys {
			if key.Expression == "" {
				d.add(own, def.OID, usesOf(def.OID, key.Place)...)
			}
		}
	}
	for _, key := range def.ForeignKeys {
		own := part{def.OID, foreignKeyPart, int(key.OID)}
		d.add(own, def.OID, usesOf(def.OID, key.Columns...)...)
		d.add(own, 0, usesOf(key.Parent, key.Referenced...)...)
		if index := uniqueIndexOn(c.Table(key.Parent), key.Referenced); index != nil {
			used := part{key.Parent, indexPart, int(index.OID)}
			d[used] = append(d[used], dependent{part: own})
		}
	}
}

// casualty is a part that only CASCADE may drop, and the part that it depends on.
type casualty struct{ part, cause part }

// follow returns all that goes with some parts, and the casualties among that.
func (d dependencies) follow(targets []part) (doomed []part, casualties []casualty) {
	seen, isFree := map[part]bool{}, map[part]bool{}
	pending := make([]casualty, len(targets))
	for i, target := range targets {
		pending[len(targets)-1-i], isFree[target] = casualty{part: target}, true
	}
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; seen[next.part] {
			continue
		}
		seen[next.part], doomed, casualties = true, append(doomed, next.part), append(casualties, next)
		for _, user := range slices.Backward(d[next.part]) {
			pending, isFree[user.part] = append(pending, casualty{user.part, next.part}), isFree[user.part] || user.automatic
		}
	}
	goesWithHolder := func(p part) bool {
		return p.kind != wholePart && seen[part{oid: p.oid}] || p.kind == defaultPart && seen[part{p.oid, columnPart, p.key}]
	}
	return slices.DeleteFunc(doomed, goesWithHolder), slices.DeleteFunc(casualties, func(c casualty) bool { return isFree[c.part] || goesWithHolder(c.part) })
}

// describe names a part as PostgreSQL's messages do. The index of a constraint is called the constraint, unless asIndex.
func (c *Context) describe(p part, asIndex bool) string {
	switch object := c.Catalog.Object(p.oid).(type) {
	case *catalog.Schema:
		return "schema " + object.Name
	case *catalog.DefaultGrants:
		return useOf(object, object.Role)
	case *catalog.Enum:
		return "type " + c.TypeName(object.Type, types.NoMod)
	case *catalog.Table:
		return c.describeIn(object, p, asIndex)
	default:
		return nouns[kindOf(object)] + " " + c.RelationName(c.RelationPath(p.oid))
	}
}

func (c *Context) describeIn(def *catalog.Table, p part, asIndex bool) string {
	table := "table " + c.RelationName(def.Path())
	var name string
	switch oid := types.OID(p.key); p.kind {
	case wholePart:
		return table
	case columnPart:
		return "column " + def.Columns[p.key].Name + " of " + table
	case defaultPart:
		return "default value for column " + def.Columns[p.key].Name + " of " + table
	case checkPart:
		name = def.Checks[slices.IndexFunc(def.Checks, func(check catalog.Check) bool { return check.OID == oid })].Name
	case foreignKeyPart:
		name = def.ForeignKeys[slices.IndexFunc(def.ForeignKeys, func(key catalog.ForeignKey) bool { return key.OID == oid })].Name
	case indexPart:
		_, at := c.Catalog.IndexWithOID(oid)
		if name = def.Indexes[at].Name; asIndex || !def.Indexes[at].IsConstraint() {
			return "index " + c.RelationName(def.Schema, name)
		}
	}
	return "constraint " + name + " on " + table
}
