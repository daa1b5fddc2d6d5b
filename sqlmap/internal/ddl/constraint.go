package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// constraint is a constraint of a table, or of one of its columns if column is not empty.
type constraint struct {
	*parse.Constraint
	column string
	// text is that of a default. It is empty for that of a serial column.
	text string
	// borrowedName is that of another constraint that says the same.
	borrowedName string
}

func (given constraint) columns(listed []*parse.Node) []string {
	if given.column != "" {
		return []string{given.column}
	}
	return parse.Names(listed)
}

// compareConstraints orders constraints so that each finds what it refers to, and takes the name that it would in PostgreSQL.
func compareConstraints(a, b constraint) int {
	order := []parse.ConstrType{parse.CONSTR_CHECK, parse.CONSTR_PRIMARY, parse.CONSTR_UNIQUE, parse.CONSTR_FOREIGN}
	return cmp.Compare(slices.Index(order, a.Contype), slices.Index(order, b.Contype))
}

func (c *Context) addConstraints(def *catalog.Table, constraints []constraint) error {
	if primary := slices.DeleteFunc(slices.Clone(constraints), func(given constraint) bool { return given.Contype != parse.CONSTR_PRIMARY }); len(primary) > 1 {
		return errSecondPrimaryKey(def).At(primary[1].Location)
	}
	for _, given := range slices.SortedStableFunc(slices.Values(constraints), compareConstraints) {
		if err := c.addConstraint(def, given); err != nil {
			return err
		}
	}
	return nil
}

func (c *Context) addConstraint(def *catalog.Table, given constraint) error {
	if given.Deferrable || given.Contype == parse.CONSTR_ATTR_DEFERRABLE || given.Contype == parse.CONSTR_ATTR_DEFERRED {
		return sqlerr.Unsupported("a deferrable constraint").At(given.Location)
	}
	switch place := def.Column(given.column); given.Contype {
	case parse.CONSTR_NULL, parse.CONSTR_ATTR_NOT_DEFERRABLE, parse.CONSTR_ATTR_IMMEDIATE:
		return nil
	case parse.CONSTR_NOTNULL:
		def.Columns[place].NotNull = true
		return nil
	case parse.CONSTR_DEFAULT, parse.CONSTR_IDENTITY:
		if given.text == "" {
			return c.addSequence(def, place, given.Constraint)
		}
		return c.setDefault(def, place, given.RawExpr, given.text)
	case parse.CONSTR_GENERATED:
		return c.setGenerated(def, place, given)
	case parse.CONSTR_CHECK:
		return c.addCheck(def, given)
	case parse.CONSTR_PRIMARY, parse.CONSTR_UNIQUE:
		return c.addUniqueKey(def, given)
	case parse.CONSTR_FOREIGN:
		return c.addForeignKey(def, given)
	}
	return sqlerr.Unsupported("an exclusion constraint").At(given.Location)
}

// namedConstraint points at the parts that all kinds of constraint have.
type namedConstraint struct {
	part          part
	name, comment *string
	// notValid is nil for a unique key.
	notValid *bool
}

func findConstraint(def *catalog.Table, name string) (namedConstraint, bool) {
	if at := def.Index(name); at >= 0 && def.Indexes[at].IsConstraint() {
		index := &def.Indexes[at]
		return namedConstraint{part{def.OID, indexPart, int(index.OID)}, &index.Name, &index.ConstraintComment, nil}, true
	}
	for i := range def.Checks {
		if check := &def.Checks[i]; check.Name == name {
			return namedConstraint{part{def.OID, checkPart, int(check.OID)}, &check.Name, &check.Comment, &check.NotValid}, true
		}
	}
	for i := range def.ForeignKeys {
		if key := &def.ForeignKeys[i]; key.Name == name {
			return namedConstraint{part{def.OID, foreignKeyPart, int(key.OID)}, &key.Name, &key.Comment, &key.NotValid}, true
		}
	}
	return namedConstraint{}, false
}

func checkConstraintName(def *catalog.Table, name string) error {
	if name == catalog.LabelCheck && def.Kind != catalog.Plain {
		return sqlerr.New(sqlerr.ReservedName, `constraint name "%s" is reserved for the label`, name)
	}
	if _, found := findConstraint(def, name); found {
		return sqlerr.New(sqlerr.DuplicateObject, `constraint "%s" for relation "%s" already exists`, name, def.Name)
	}
	return nil
}

func (c *Context) addCheck(def *catalog.Table, given constraint) (err error) {
	check := catalog.Check{OID: c.Txn.NewOID(), Name: given.Conname, NotValid: given.SkipValidation}
	if check.Expression, check.Uses, err = c.keep(bind.Site{Table: def, Role: bind.CheckRole}, given.RawExpr, c.Statement.Bracketed(given.Location)); err != nil {
		return err
	}
	if places := placesUsed(def, check.Uses); check.Name == "" && len(places) == 1 {
		check.Name = c.freeName(def, places, "check")
	} else if check.Name == "" {
		check.Name = c.freeName(def, nil, "check")
	}
	if err := checkConstraintName(def, check.Name); err != nil {
		return err
	}
	def.Checks = sortedChecks(append(def.Checks, check))
	return nil
}

func sortedChecks(checks []catalog.Check) []catalog.Check {
	slices.SortFunc(checks, func(a, b catalog.Check) int { return cmp.Compare(a.Name, b.Name) })
	return checks
}

func placesUsed(def *catalog.Table, uses []catalog.Use) (places []int) {
	for _, use := range uses {
		if use.OID == def.OID && use.Place != catalog.WholeObject {
			places = append(places, use.Place)
		}
	}
	return places
}

func (c *Context) addUniqueKey(def *catalog.Table, given constraint) (err error) {
	if given.NullsNotDistinct {
		return sqlerr.Unsupported("NULLS NOT DISTINCT").At(given.Location)
	}
	if err := cmp.Or(checkTablespace(given.Indexspace), checkStorageOptions(given.Options...)); err != nil {
		return err
	}
	index := catalog.Index{OID: c.Txn.NewOID(), Unique: true}
	if given.Indexname != "" {
		if index, err = c.adoptIndex(def, given); err != nil {
			return err
		}
	}
	index.Name, index.Primary = cmp.Or(given.Conname, given.borrowedName, index.Name), given.Contype == parse.CONSTR_PRIMARY
	for i, name := range slices.Concat(given.columns(given.Keys), parse.Names(given.Including)) {
		switch place := def.Column(name); {
		case place < 0:
			return sqlerr.New(sqlerr.UndefinedColumn, `column "%s" named in key does not exist`, name).At(given.Location)
		case i >= len(given.columns(given.Keys)):
			index.Included = append(index.Included, place)
		case slices.Contains(index.Columns, place):
			kind := map[bool]string{false: "unique", true: "primary key"}[index.Primary]
			return sqlerr.New(sqlerr.DuplicateColumn, `column "%s" appears twice in %s constraint`, name, kind).At(given.Location)
		case def.Columns[place].Type.Unordered:
			return errUnordered(def.Columns[place].Type, defaultIndexMethod)
		default:
			index.Columns = append(index.Columns, place)
		}
	}
	return c.addKey(def, index)
}

// adoptIndex takes the index that USING INDEX names out of a table, to be added again as a constraint's.
func (c *Context) adoptIndex(def *catalog.Table, given constraint) (index catalog.Index, err error) {
	at := def.Index(given.Indexname)
	switch {
	case at < 0:
		return index, sqlerr.New(sqlerr.UndefinedObject, `index "%s" does not exist`, given.Indexname).At(given.Location)
	case def.Indexes[at].IsConstraint():
		return index, sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `index "%s" is already associated with a constraint`, given.Indexname).At(given.Location)
	case !def.Indexes[at].Unique:
		return index, sqlerr.New(sqlerr.WrongObjectType, `"%s" is not a unique index`, given.Indexname).At(given.Location)
	case given.Conname != "" && given.Conname != given.Indexname:
		c.inform(`ALTER TABLE / ADD CONSTRAINT USING INDEX will rename index "%s" to "%s"`, given.Indexname, given.Conname)
	}
	index = def.Indexes[at]
	index.Declared, def.Indexes = nil, slices.Delete(def.Indexes, at, at+1)
	return index, nil
}

func errSecondPrimaryKey(def *catalog.Table) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidTableDefinition, `multiple primary keys for table "%s" are not allowed`, def.Name)
}

// addKey adds the index of a PRIMARY KEY or UNIQUE constraint. Declaring the key that a tag or edge type has anyway only names it.
func (c *Context) addKey(def *catalog.Table, index catalog.Index) error {
	switch implied := def.PrimaryKey(); {
	case len(index.Columns) > maxIndexKeys:
		return errTooManyKeys()
	case !index.Primary || implied == nil:
	case def.Kind == catalog.Plain:
		return errSecondPrimaryKey(def)
	case !sameColumns(index.Columns, def.Key):
		return sqlerr.New(sqlerr.InvalidTableDefinition, `the primary key of %s "%s" must be (%s)`, kindName(def.Kind), def.Name, strings.Join(keyNames[def.Kind], ", "))
	default:
		index.OID, index.Columns = implied.OID, def.Key
		def.Indexes = slices.DeleteFunc(def.Indexes, func(other catalog.Index) bool { return other.Primary })
	}
	switch {
	case index.Name == "" && index.Primary:
		index.Name = c.freeName(def, nil, "pkey")
	case index.Name == "":
		index.Name = c.freeName(def, slices.Concat(index.Columns, index.Included), "key")
	case c.isTaken(def, index.Name):
		return errDuplicateRelation(index.Name)
	}
	if err := checkConstraintName(def, index.Name); err != nil {
		return err
	}
	for _, place := range index.Columns {
		def.Columns[place].NotNull = def.Columns[place].NotNull || index.Primary
	}
	def.Indexes = append(def.Indexes, index)
	slices.SortFunc(def.Indexes, func(a, b catalog.Index) int { return cmp.Compare(a.OID, b.OID) })
	return nil
}

func sameColumns(a, b []int) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
