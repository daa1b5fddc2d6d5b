package ddl

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/store"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// retypeColumns runs all the ALTER COLUMN TYPE of a statement in one rewrite, so that each sees the old row.
func (c *Context) retypeColumns(old *catalog.Table, cmds []*parse.AlterTableCmd) error {
	def := old.Clone()
	var values []bind.NewValue
	var places []int
	for _, cmd := range cmds {
		place, err := placeOf(def, cmd.Name)
		if err != nil {
			return err
		}
		if slices.Contains(places, place) {
			return sqlerr.New(sqlerr.FeatureNotSupported, `cannot alter type of column "%s" twice`, cmd.Name)
		}
		n := cmd.Def.GetColumnDef()
		if err := c.retypeColumn(def, place, n); err != nil {
			return err
		}
		if was, is := old.Columns[place], def.Columns[place]; n.RawDefault == nil && was.Type == is.Type && was.Mod == is.Mod {
			continue
		}
		if err := c.checkRetypable(def, place); err != nil {
			return err
		}
		places, values = append(places, place), append(values, bind.NewValue{Place: place, Column: &def.Columns[place], Using: n.RawDefault})
	}
	if len(places) == 0 {
		return nil
	}
	if err := c.rewrite(withoutConstraintsOn(def, places), values); err != nil {
		return err
	}
	if err := c.checkRetyped(def, places); err != nil {
		return err
	}
	if err := c.replaceTable(def); err != nil {
		return err
	}
	return c.verifyReferences(def, places)
}

func (c *Context) retypeColumn(def *catalog.Table, place int, n *parse.ColumnDef) (err error) {
	column := &def.Columns[place]
	if column.Type, column.Mod, err = c.columnType(n); err != nil {
		return err
	}
	column.Missing = types.Null
	switch {
	case column.Generated != "" && n.RawDefault != nil:
		return sqlerr.New(sqlerr.InvalidColumnDefinition, "cannot specify USING when altering type of generated column").WithDetail(`Column "%s" is a generated column.`, column.Name)
	case column.Identity == catalog.NoIdentity:
		return cmp.Or(checkStorable(*column), c.relyOnType(def, column.Type))
	}
	if err := checkIdentityType(column.Type); err != nil {
		return err
	}
	sequence := *c.identitySequence(def, place)
	counter := c.Txn.Snapshot().Counter(&sequence)
	if err := (sequenceOptions{}).apply(&sequence, column.Type, &counter); err != nil {
		return err
	}
	return c.alter(catalog.Put(&sequence))
}

func (c *Context) checkRetypable(def *catalog.Table, place int) error {
	if slices.Contains(def.Key, place) {
		return errKeyColumn(def, place, "alter the type of")
	}
	name := def.Columns[place].Name
	for _, dependent := range c.dependencies()[part{def.OID, columnPart, place}] {
		switch user := c.Catalog.Object(dependent.oid).(type) {
		case *catalog.View:
			return sqlerr.New(sqlerr.FeatureNotSupported, "cannot alter type of a column used by a view or rule").
				WithDetail(`rule _RETURN on view %s depends on column "%s"`, c.RelationName(user.Path()), name)
		case *catalog.Table:
			if dependent.kind == columnPart {
				return sqlerr.New(sqlerr.FeatureNotSupported, "cannot alter type of a column used by a generated column").
					WithDetail(`Column "%s" is used by generated column "%s".`, name, user.Columns[dependent.key].Name)
			}
		}
	}
	return nil
}

func overlaps(a, b []int) bool {
	return slices.ContainsFunc(a, func(place int) bool { return slices.Contains(b, place) })
}

// withoutConstraintsOn returns a table without what would have to hold for new values in some columns.
func withoutConstraintsOn(def *catalog.Table, places []int) *catalog.Table {
	bare := def.Clone()
	for _, place := range places {
		bare.Columns[place].NotNull = false
	}
	bare.Indexes = slices.DeleteFunc(bare.Indexes, func(index catalog.Index) bool { return overlaps(index.Columns, places) })
	bare.Checks = slices.DeleteFunc(bare.Checks, func(check catalog.Check) bool { return overlaps(placesUsed(def, check.Uses), places) })
	bare.ForeignKeys = slices.DeleteFunc(bare.ForeignKeys, func(key catalog.ForeignKey) bool { return overlaps(key.Columns, places) })
	return bare
}

// checkRetyped ensures that a table's expressions, indexes and keys make sense for its new types.
func (c *Context) checkRetyped(def *catalog.Table, places []int) error {
	portable := c.Portable(c.Catalog)
	for _, stored := range textsOf(def.Clone()) {
		_, _, err := portable.Restate(stored.site, *stored.text, portable)
		if column := def.Columns[stored.site.Place]; err != nil && stored.site.Role == bind.DefaultRole {
			return sqlerr.New(sqlerr.DatatypeMismatch, `default for column "%s" cannot be cast automatically to type %s`, column.Name, column.Type)
		} else if err != nil {
			return err
		}
	}
	for _, place := range places {
		isIndexed := slices.ContainsFunc(def.Indexes, func(index catalog.Index) bool { return slices.Contains(index.Columns, place) })
		if t := def.Columns[place].Type; isIndexed && t.Unordered {
			return errUnordered(t, defaultIndexMethod)
		}
	}
	for i := range def.ForeignKeys {
		if err := checkKeyTypes(def, c.Catalog.Table(def.ForeignKeys[i].Parent), &def.ForeignKeys[i]); err != nil {
			return err
		}
	}
	return nil
}

// verifyReferences checks again the foreign keys that refer to some rewritten columns.
func (c *Context) verifyReferences(parent *catalog.Table, places []int) error {
	for _, child := range catalog.All[*catalog.Table](c.Catalog) {
		for i, key := range child.ForeignKeys {
			if key.Parent != parent.OID || !overlaps(key.Referenced, places) {
				continue
			}
			if err := cmp.Or(checkKeyTypes(child, parent, &key), c.take(child)); err != nil {
				return err
			}
			without := child.Clone()
			without.ForeignKeys = slices.Delete(without.ForeignKeys, i, i+1)
			if err := c.alter(catalog.Put(without)); err != nil {
				return err
			}
			if err := c.replaceTable(child.Clone()); err != nil {
				return err
			}
		}
	}
	return nil
}

// rewrite replaces a table that the transaction owns by def, with new values in some columns. Rows keep their ids.
func (c *Context) rewrite(def *catalog.Table, values []bind.NewValue) error {
	query, err := c.Rewrite(c.Catalog.Table(def.OID), values)
	if err != nil {
		return err
	}
	memory := &limits.Reservation{Use: limits.Storing}
	defer memory.Release()
	builder, live, stored := store.NewBuilder(def, memory), def.Live(), make([]*vector.Vector, len(def.Columns))
	_, err = c.Query(query, func(rows *vector.Batch) error {
		for i, place := range live {
			stored[place] = rows.Columns[1+i]
		}
		return builder.Add(stored, rows.Columns[0], rows.Sel)
	})
	if err != nil {
		return err
	}
	if err := c.Txn.Truncate(c.Context, def); err != nil {
		return err
	}
	if err := c.alter(catalog.Put(def)); err != nil || builder.Len() == 0 {
		return err
	}
	_, err = c.Txn.Insert(c.Context, def, builder)
	return err
}
