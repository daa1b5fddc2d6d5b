package ddl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// addConstraints adds the foreign keys last, since they may refer to the table's own unique keys.
func (c *Context) addConstraints(def *catalog.Table, constraints []constraint) error {
	hasPrimary := false
	for _, given := range constraints {
		var err error
		switch {
		case given.Deferrable || given.Contype == parse.CONSTR_ATTR_DEFERRABLE || given.Contype == parse.CONSTR_ATTR_DEFERRED:
			err = sqlerr.Unsupported("a deferrable constraint").At(given.Location)
		case given.Contype == parse.CONSTR_PRIMARY && hasPrimary:
			err = sqlerr.New(sqlerr.InvalidTableDefinition, `multiple primary keys for table "%s" are not allowed`, def.Name).At(given.Location)
		case given.Contype == parse.CONSTR_PRIMARY || given.Contype == parse.CONSTR_UNIQUE:
			hasPrimary, err = hasPrimary || given.Contype == parse.CONSTR_PRIMARY, c.addUniqueKey(def, given)
		case given.Contype != parse.CONSTR_FOREIGN && given.Contype != parse.CONSTR_ATTR_NOT_DEFERRABLE && given.Contype != parse.CONSTR_ATTR_IMMEDIATE:
			err = sqlerr.Unsupported("%s", strings.TrimPrefix(given.Contype.String(), "CONSTR_")).At(given.Location)
		}
		if err != nil {
			return err
		}
	}
	for _, given := range constraints {
		if given.Contype == parse.CONSTR_FOREIGN {
			if err := c.addForeignKey(def, given); err != nil {
				return err
			}
		}
	}
	return nil
}

func (given constraint) columns(listed []*parse.Node) []string {
	if given.column != "" {
		return []string{given.column}
	}
	return parse.Names(listed)
}

func (c *Context) addUniqueKey(def *catalog.Table, given constraint) error {
	if given.NullsNotDistinct || given.Indexname != "" {
		return sqlerr.Unsupported("NULLS NOT DISTINCT or USING INDEX").At(given.Location)
	}
	index := catalog.Index{OID: c.Txn.NewOID(), Name: given.Conname, Unique: true, Primary: given.Contype == parse.CONSTR_PRIMARY}
	for _, name := range given.columns(given.Keys) {
		switch place := def.Column(name); {
		case place < 0:
			return sqlerr.New(sqlerr.UndefinedColumn, `column "%s" named in key does not exist`, name).At(given.Location)
		case slices.Contains(index.Columns, place):
			return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" appears twice in a key`, name).At(given.Location)
		case def.Columns[place].Type.Unordered:
			return sqlerr.New(sqlerr.UndefinedObject, `data type %s has no default operator class for access method "btree"`, def.Columns[place].Type)
		default:
			index.Columns = append(index.Columns, place)
			def.Columns[place].NotNull = def.Columns[place].NotNull || index.Primary
		}
	}
	if index.Primary && def.Kind != catalog.Plain {
		if !sameColumns(index.Columns, def.Key) {
			return sqlerr.New(sqlerr.InvalidTableDefinition, `the primary key of %s "%s" must be (%s)`,
				kindName(def.Kind), def.Name, strings.Join(keyNames[def.Kind], ", ")).At(given.Location)
		}
		index.Columns, def.Indexes = def.Key, slices.DeleteFunc(def.Indexes, func(implied catalog.Index) bool { return implied.Primary })
	}
	switch {
	case index.Name != "":
		if err := c.checkNameIsFree(def, index.Name); err != nil || hasName(def, index.Name) {
			return cmp.Or[error](err, sqlerr.New(sqlerr.DuplicateTable, `relation "%s" already exists`, index.Name))
		}
	case index.Primary:
		index.Name = c.freeName(def, nil, "pkey")
	default:
		index.Name = c.freeName(def, index.Columns, "key")
	}
	def.Indexes = append(def.Indexes, index)
	return nil
}

func sameColumns(a, b []int) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func hasName(def *catalog.Table, name string) bool {
	return name == def.Name || slices.ContainsFunc(def.Indexes, func(index catalog.Index) bool { return index.Name == name }) ||
		slices.ContainsFunc(def.ForeignKeys, func(key catalog.ForeignKey) bool { return key.Name == name })
}

// freeName makes a name such as person_email_key, as PostgreSQL does: the longer part is cut to fit, and a number added if need be.
func (c *Context) freeName(def *catalog.Table, places []int, suffix string) string {
	const longest = 63
	for attempt := 0; ; attempt++ {
		table, columns, tail := def.Name, strings.Join(append([]string{""}, def.ColumnNames(places)...), "_"), "_"+suffix
		if attempt > 0 {
			tail += strconv.Itoa(attempt)
		}
		for len(table)+len(columns)+len(tail) > longest {
			if len(table) >= len(columns) {
				table = table[:len(table)-1]
			} else {
				columns = columns[:len(columns)-1]
			}
		}
		if name := strings.ToValidUTF8(table+columns, "") + tail; c.checkNameIsFree(def, name) == nil && !hasName(def, name) {
			return name
		}
	}
}

func (c *Context) addForeignKey(def *catalog.Table, given constraint) (err error) {
	if given.FkMatchtype != "s" || !strings.Contains("ar", given.FkDelAction) || !strings.Contains("ar", given.FkUpdAction) {
		return sqlerr.Unsupported("a foreign key with MATCH FULL or an action").At(given.Location)
	}
	parent, name := def, bind.RelationOf(given.Pktable)
	if name.Location = -1; name.Name != def.Name || name.Schema != "" && name.Schema != c.Catalog.SchemaName(def.Schema) {
		if parent, err = c.Table(name); err != nil {
			return err
		}
		if err := c.Txn.Share(c.Context, parent); err != nil {
			return err
		}
	}
	key := catalog.ForeignKey{OID: c.Txn.NewOID(), Parent: parent.OID}
	if key.Columns, err = keyPlaces(def, given.columns(given.FkAttrs)); err != nil {
		return err
	}
	if key.Referenced, err = referencedPlaces(parent, parse.Names(given.PkAttrs)); err != nil {
		return err
	}
	if len(key.Columns) != len(key.Referenced) {
		return sqlerr.New(sqlerr.InvalidForeignKey, "number of referencing and referenced columns for foreign key disagree")
	}
	key.Name = cmp.Or(given.Conname, c.freeName(def, key.Columns, "fkey"))
	for i, place := range key.Columns {
		if own, other := def.Columns[place], parent.Columns[key.Referenced[i]]; !compareAlike(own.Type, other.Type) {
			return sqlerr.New(sqlerr.DatatypeMismatch, `foreign key constraint "%s" cannot be implemented`, key.Name).
				WithDetail(`Key columns "%s" and "%s" are of incompatible types: %s and %s.`, own.Name, other.Name, own.Type, other.Type)
		}
	}
	def.ForeignKeys = append(def.ForeignKeys, key)
	return nil
}

// compareAlike reports whether values of two types can be compared as they are stored.
func compareAlike(a, b *types.Type) bool {
	isText := func(t *types.Type) bool { return t == types.Text || t == types.Varchar }
	return a == b || a.IsInteger() && b.IsInteger() || isText(a) && isText(b)
}

func keyPlaces(def *catalog.Table, names []string) ([]int, error) {
	places := make([]int, len(names))
	for i, name := range names {
		if places[i] = def.Column(name); places[i] < 0 {
			return nil, sqlerr.New(sqlerr.UndefinedColumn, `column "%s" referenced in foreign key constraint does not exist`, name)
		}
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
	if err == nil && !slices.ContainsFunc(parent.Indexes, func(index catalog.Index) bool { return index.Unique && sameColumns(index.Columns, places) }) {
		err = sqlerr.New(sqlerr.InvalidForeignKey, `there is no unique constraint matching given keys for referenced table "%s"`, parent.Name)
	}
	return places, err
}
