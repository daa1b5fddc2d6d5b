package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (c *Context) addForeignKey(def *catalog.Table, given constraint) error {
	parent, err := c.referencedTable(def, bind.RelationOf(given.Pktable))
	if err != nil {
		return err
	}
	key := catalog.ForeignKey{
		OID: c.Txn.NewOID(), Parent: parent.OID, MatchFull: given.FkMatchtype == "f", NotValid: given.SkipValidation,
		OnDelete: catalog.Action(strings.Index(catalog.ActionCodes, given.FkDelAction)),
		OnUpdate: catalog.Action(strings.Index(catalog.ActionCodes, given.FkUpdAction)),
	}
	if key.Columns, err = keyPlaces(def, given.columns(given.FkAttrs)); err != nil {
		return err
	}
	if key.SetOnDelete, err = keyPlaces(def, parse.Names(given.FkDelSetCols)); err != nil {
		return err
	}
	if key.Referenced, err = referencedPlaces(parent, parse.Names(given.PkAttrs)); err != nil {
		return err
	}
	if len(key.Columns) != len(key.Referenced) {
		return sqlerr.New(sqlerr.InvalidForeignKey, "number of referencing and referenced columns for foreign key disagree")
	}
	key.Name = cmp.Or(given.Conname, c.freeName(def, key.Columns, "fkey"))
	if err := cmp.Or(checkConstraintName(def, key.Name), checkActions(def, &key), checkKeyTypes(def, parent, &key)); err != nil {
		return err
	}
	def.ForeignKeys = append(def.ForeignKeys, key)
	return nil
}

// referencedTable returns the table that a new foreign key of def refers to. Another table is
// replaced by a copy, so that a writer whose plan does not know of the key must start again.
func (c *Context) referencedTable(def *catalog.Table, name bind.Relation) (*catalog.Table, error) {
	name.Location = -1
	future := *c.Env
	future.Catalog = c.Catalog.With(catalog.Put(def))
	object, err := future.Existing(name)
	parent, isTable := object.(*catalog.Table)
	switch {
	case err != nil:
		return nil, err
	case !isTable || parent.Name != name.Name:
		return nil, sqlerr.New(sqlerr.WrongObjectType, `referenced relation "%s" is not a table`, name.Name)
	case parent.OID == catalog.GraphVerticesOID:
		return nil, errStandIn()
	case parent == def:
		return def, nil
	case c.Catalog.IsTemporary(def) && !c.Catalog.IsTemporary(parent):
		return nil, sqlerr.New(sqlerr.InvalidTableDefinition, "constraints on temporary tables may reference only temporary tables")
	case c.Catalog.IsTemporary(parent) && !c.Catalog.IsTemporary(def):
		return nil, sqlerr.New(sqlerr.InvalidTableDefinition, "constraints on permanent tables may reference only permanent tables")
	}
	if err := c.Actor.Check(catalog.References, parent); err != nil {
		return nil, err
	}
	return parent, c.alter(catalog.Put(parent.Clone()))
}

func checkActions(def *catalog.Table, key *catalog.ForeignKey) error {
	for _, place := range key.SetOnDelete {
		if !slices.Contains(key.Columns, place) {
			return sqlerr.New(sqlerr.InvalidColumnReference, `column "%s" referenced in ON DELETE SET action must be part of foreign key`, def.Columns[place].Name)
		}
	}
	const invalid = "invalid %s action for foreign key constraint containing generated column"
	switch hasGenerated := slices.ContainsFunc(key.Columns, func(place int) bool { return def.Columns[place].Generated != "" }); {
	case hasGenerated && key.OnUpdate >= catalog.Cascade:
		return sqlerr.New(sqlerr.SyntaxError, invalid, "ON UPDATE")
	case hasGenerated && key.OnDelete >= catalog.SetNull:
		return sqlerr.New(sqlerr.SyntaxError, invalid, "ON DELETE")
	}
	return nil
}

func checkKeyTypes(def, parent *catalog.Table, key *catalog.ForeignKey) error {
	for i, place := range key.Columns {
		switch own, other := def.Columns[place], parent.Columns[key.Referenced[i]]; {
		case compareAlike(own.Type, other.Type):
		case builtin.CanCast(own.Type, other.Type, builtin.Implicit):
			return sqlerr.Unsupported("a foreign key from type %s to type %s", own.Type, other.Type)
		default:
			return sqlerr.New(sqlerr.DatatypeMismatch, `foreign key constraint "%s" cannot be implemented`, key.Name).
				WithDetail(`Key columns "%s" and "%s" are of incompatible types: %s and %s.`, own.Name, other.Name, own.Type, other.Type)
		}
	}
	return nil
}

// compareAlike reports whether values of two types can be compared as they are stored.
func compareAlike(a, b *types.Type) bool {
	isText := func(t *types.Type) bool { return t == types.Text || t == types.Varchar }
	return a == b || a.IsInteger() && b.IsInteger() || isText(a) && isText(b)
}

func keyPlaces(def *catalog.Table, names []string) (places []int, err error) {
	for _, name := range names {
		place := def.Column(name)
		if place < 0 {
			return nil, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" referenced in foreign key constraint does not exist`, name)
		}
		places = append(places, place)
	}
	return places, nil
}

func referencedPlaces(parent *catalog.Table, names []string) ([]int, error) {
	if len(names) == 0 {
		if parent.PrimaryKey() == nil {
			return nil, sqlerr.New(sqlerr.UndefinedObject, `there is no primary key for referenced table "%s"`, parent.Name)
		}
		return parent.PrimaryKey().Columns, nil
	}
	places, err := keyPlaces(parent, names)
	if err == nil && uniqueIndexOn(parent, places) == nil {
		err = sqlerr.New(sqlerr.InvalidForeignKey, `there is no unique constraint matching given keys for referenced table "%s"`, parent.Name)
	}
	return places, err
}

func uniqueIndexOn(def *catalog.Table, places []int) *catalog.Index {
	if at := slices.IndexFunc(def.Indexes, func(index catalog.Index) bool { return index.Unique && sameColumns(index.Columns, places) }); at >= 0 {
		return &def.Indexes[at]
	}
	return nil
}
