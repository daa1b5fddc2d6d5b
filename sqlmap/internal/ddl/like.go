package ddl

import (
	"cmp"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// The bits of TableLikeClause.Options that matter here.
const (
	likeComments = 1 << iota
	_
	likeConstraints
	likeDefaults
	likeGenerated
	likeIdentity
	likeIndexes
)

// copyColumns adds the columns of a LIKE clause, with their types and NOT NULL.
func (c *Context) copyColumns(def *catalog.Table, n *parse.TableLikeClause) error {
	source, err := c.Existing(bind.RelationOf(n.Relation))
	if err != nil {
		return err
	}
	if table, isTable := source.(*catalog.Table); kindOf(source) != parse.OBJECT_VIEW && (!isTable || table.Name != n.Relation.Relname) {
		return sqlerr.New(sqlerr.WrongObjectType, `relation "%s" is invalid in LIKE clause`, n.Relation.Relname).At(n.Relation.Location)
	}
	if err := c.Actor.Check(catalog.Select, source); err != nil {
		return err
	}
	for _, column := range bind.ColumnsOf(source) {
		if column.Dropped {
			continue
		}
		copied := catalog.Column{Name: column.Name, Type: column.Type, Mod: column.Mod, NotNull: column.NotNull, Missing: types.Null}
		if n.Options&likeComments != 0 {
			copied.Comment = column.Comment
		}
		if err := c.addColumn(def, copied); err != nil {
			return err
		}
	}
	return nil
}

// copyDetails adds what else a LIKE clause asks for, once the columns have their places.
func (c *Context) copyDetails(def *catalog.Table, n *parse.TableLikeClause) error {
	object, _ := c.Lookup(bind.RelationOf(n.Relation))
	source, ok := object.(*catalog.Table)
	if !ok {
		return nil
	}
	like := tableCopy{c, source, def, n.Options}
	for _, place := range source.Live() {
		if err := like.copyValue(place); err != nil {
			return err
		}
	}
	for i := 0; like.includes(likeConstraints) && i < len(source.Checks); i++ {
		check := source.Checks[i]
		check.OID, check.Uses, check.Comment = c.Txn.NewOID(), like.uses(check.Uses), like.comment(check.Comment)
		if err := cmp.Or(checkConstraintName(def, check.Name), c.rely(def, check.Uses...)); err != nil {
			return err
		}
		def.Checks = sortedChecks(append(def.Checks, check))
	}
	for i := 0; like.includes(likeIndexes) && i < len(source.Indexes); i++ {
		if err := like.copyIndex(source.Indexes[i]); err != nil {
			return err
		}
	}
	return nil
}

type tableCopy struct {
	*Context
	from, to *catalog.Table
	options  uint32
}

func (t tableCopy) includes(option uint32) bool { return t.options&option != 0 }

func (t tableCopy) comment(text string) string {
	if t.includes(likeComments) {
		return text
	}
	return ""
}

func (t tableCopy) place(place int) int { return t.to.Column(t.from.Columns[place].Name) }

func (t tableCopy) places(places []int) (mapped []int) {
	for _, place := range places {
		mapped = append(mapped, t.place(place))
	}
	return mapped
}

func (t tableCopy) uses(uses []catalog.Use) []catalog.Use {
	uses = slices.Clone(uses)
	for i, use := range uses {
		if use.OID == t.from.OID && use.Place != catalog.WholeObject {
			uses[i] = catalog.Use{OID: t.to.OID, Place: t.place(use.Place)}
		}
	}
	return uses
}

func (t tableCopy) copyValue(place int) error {
	from, to := &t.from.Columns[place], &t.to.Columns[t.place(place)]
	switch {
	case from.Identity != catalog.NoIdentity:
		if !t.includes(likeIdentity) {
			return nil
		}
		sequence := *t.identitySequence(t.from, place)
		sequence.OID, sequence.Counter, sequence.First, sequence.Comment = t.Txn.NewOID(), t.Txn.NewOID(), sequence.Start, ""
		sequence.Name, sequence.Access, to.Identity = "", catalog.Access{}, from.Identity
		return t.attachSequence(t.to, t.place(place), &sequence)
	case from.Generated != "" && t.includes(likeGenerated), from.Default != "" && t.includes(likeDefaults):
		to.Generated, to.Default, to.Uses = from.Generated, from.Default, t.uses(from.Uses)
	}
	return t.rely(t.to, to.Uses...)
}

func (t tableCopy) copyIndex(index catalog.Index) error {
	index.OID, index.Columns, index.Included = t.Txn.NewOID(), t.places(index.Columns), t.places(index.Included)
	index.Comment, index.ConstraintComment = t.comment(index.Comment), t.comment(index.ConstraintComment)
	if index.IsConstraint() {
		index.Name = ""
		return t.addKey(t.to, index)
	}
	declared := *index.Declared
	declared.Keys, declared.Uses = slices.Clone(declared.Keys), t.uses(declared.Uses)
	words := make([]string, len(declared.Keys))
	for i, key := range declared.Keys {
		if words[i] = "expr"; key.Expression == "" {
			declared.Keys[i].Place, words[i] = t.place(key.Place), t.from.Columns[key.Place].Name
		}
	}
	index.Name, index.Declared = t.freeNameFrom(t.to, words, "idx"), &declared
	t.to.Indexes = append(t.to.Indexes, index)
	return t.rely(t.to, declared.Uses...)
}
