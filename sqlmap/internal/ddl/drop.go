package ddl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) drop(n *parse.DropStmt) error {
	var targets []part
	for _, object := range n.Objects {
		if isStandIn, err := c.dropStandIn(n, object); err != nil {
			return err
		} else if isStandIn {
			continue
		}
		target, err := c.dropTarget(n.RemoveType, object)
		if err == nil {
			targets = append(targets, target)
		} else if err := c.excuse(err, n.MissingOk, sqlerr.UndefinedTable, sqlerr.UndefinedObject, sqlerr.InvalidSchemaName); err != nil {
			return err
		}
	}
	return c.dropParts(targets, n.Behavior == parse.DROP_CASCADE)
}

func (c *Context) dropTarget(kind parse.ObjectType, object *parse.Node) (part, error) {
	if kind == parse.OBJECT_SCHEMA || kind == parse.OBJECT_TYPE {
		found, err := c.schemaOrType(kind, object)
		if err != nil {
			return part{}, err
		}
		return part{oid: found.ID()}, nil
	}
	name, err := nameIn(object)
	if err != nil {
		return part{}, err
	}
	found, err := c.relation(name)
	switch {
	case sqlerr.Is(err, sqlerr.UndefinedTable) && kind == parse.OBJECT_INDEX:
		return part{}, sqlerr.New(sqlerr.UndefinedObject, `index "%s" does not exist`, name.Name)
	case sqlerr.Is(err, sqlerr.UndefinedTable):
		return part{}, sqlerr.New(sqlerr.UndefinedTable, `%s "%s" does not exist`, nouns[kind], name.Name)
	case sqlerr.Is(err, sqlerr.WrongObjectType):
		return part{}, sqlerr.From(err).WithHint("Use DROP TABLE to remove a table of any kind.")
	case err != nil:
		return part{}, err
	case found.kind != kind:
		return part{}, found.errIsNot(kind).WithHint("Use %s to remove %s.", commandOn("DROP", found.kind), withArticle(found.kind))
	}
	target := part{oid: found.ID()}
	if sequence, ok := found.Member.(*catalog.Sequence); ok && sequence.IsIdentity {
		return part{}, c.errRequired(target, part{sequence.Owner.OID, columnPart, sequence.Owner.Place})
	}
	if kind == parse.OBJECT_INDEX {
		index := found.table().Indexes[found.table().Index(found.name)]
		if target.kind, target.key = indexPart, int(index.OID); index.IsConstraint() {
			return part{}, c.errRequired(target, target)
		}
	}
	return target, nil
}

func (c *Context) errRequired(target, owner part) error {
	return sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop %s because %s requires it", c.describe(target, true), c.describe(owner, false)).
		WithHint("You can drop %s instead.", c.describe(owner, false))
}

// dropParts drops some parts and what goes with them.
func (c *Context) dropParts(targets []part, cascade bool) error {
	doomed, casualties := c.dependencies().follow(targets)
	for _, p := range doomed {
		if err := c.Txn.Seize(c.Context, c.Catalog.Object(p.oid)); err != nil {
			return err
		}
	}
	if err := c.reportCasualties(targets, casualties, cascade); err != nil {
		return err
	}
	return c.remove(doomed)
}

func (c *Context) remove(doomed []part) error {
	var changes []catalog.Change
	changed := map[types.OID]*catalog.Table{}
	for _, p := range doomed {
		if p.kind == wholePart {
			changes = append(changes, catalog.Change{OID: p.oid})
			continue
		}
		if changed[p.oid] == nil {
			changed[p.oid] = c.Catalog.Table(p.oid).Clone()
			changes = append(changes, catalog.Put(changed[p.oid]))
		}
		removePart(changed[p.oid], p)
	}
	return c.alter(changes...)
}

// mostListed bounds the objects that a message names.
const mostListed = 100

func (c *Context) reportCasualties(targets []part, casualties []casualty, cascade bool) error {
	var lines []string
	for _, lost := range casualties[:min(len(casualties), mostListed)] {
		if cascade {
			lines = append(lines, "drop cascades to "+c.describe(lost.part, false))
		} else {
			lines = append(lines, c.describe(lost.part, false)+" depends on "+c.describe(lost.cause, true))
		}
	}
	if len(casualties) > mostListed {
		lines = append(lines, fmt.Sprintf("and %d more", len(casualties)-mostListed))
	}
	switch detail := strings.Join(lines, "\n"); {
	case len(lines) == 0:
	case !cascade:
		refusal := sqlerr.New(sqlerr.DependentObjectsStillExist, "cannot drop desired object(s) because other objects depend on them")
		if len(targets) == 1 {
			refusal.Message = "cannot drop " + c.describe(targets[0], false) + " because other objects depend on it"
		}
		return refusal.WithDetail("%s", detail).WithHint("Use DROP ... CASCADE to drop the dependent objects too.")
	case len(lines) == 1:
		c.inform("%s", detail)
	default:
		c.Notice(sqlerr.New(sqlerr.SuccessfulCompletion, "drop cascades to %d other objects", len(casualties)).WithDetail("%s", detail))
	}
	return nil
}

func removePart(def *catalog.Table, p part) {
	switch oid := types.OID(p.key); p.kind {
	case columnPart:
		// Its values stay in the runs, so it keeps a type that is held as they are, and that cannot be dropped.
		column := &def.Columns[p.key]
		t := column.Type
		if t.OID >= catalog.FirstUserOID {
			t = map[types.Rep]*types.Type{types.IntRep: types.Int8, types.StrRep: types.Bytea}[t.Rep]
		}
		*column = catalog.Column{Name: column.Name, Type: t, Mod: types.NoMod, Missing: types.Null, Dropped: true}
	case defaultPart:
		def.Columns[p.key].Default, def.Columns[p.key].Uses = "", nil
	case checkPart:
		def.Checks = slices.DeleteFunc(def.Checks, func(check catalog.Check) bool { return check.OID == oid })
	case indexPart:
		def.Indexes = slices.DeleteFunc(def.Indexes, func(index catalog.Index) bool { return index.OID == oid })
	case foreignKeyPart:
		def.ForeignKeys = slices.DeleteFunc(def.ForeignKeys, func(key catalog.ForeignKey) bool { return key.OID == oid })
	}
}
