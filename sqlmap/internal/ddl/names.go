package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// relation is a table, a view, a sequence or an index.
type relation struct {
	// Member is the table, for an index.
	catalog.Member
	kind parse.ObjectType
	name string
}

func (r relation) table() *catalog.Table { return r.Member.(*catalog.Table) }

func nameIn(list *parse.Node) (bind.Relation, error) {
	return bind.RelationFrom(parse.Names(list.GetList().GetItems()), -1)
}

// relation is findRelation for one that the statement is to change.
func (c *Context) relation(name bind.Relation) (relation, error) {
	found, err := c.findRelation(name)
	if err == nil {
		err = c.checkAlters(found.Member)
	}
	return found, err
}

// findRelation finds a relation of any kind. One that the statement calls a tag or an edge type must be that.
func (c *Context) findRelation(name bind.Relation) (relation, error) {
	if name.Location = -1; name.Schema != "" && c.Schema(name.Schema) == nil {
		return relation{}, bind.ErrNoSchema(name.Schema)
	}
	object, err := c.Existing(name)
	if err != nil {
		return relation{}, err
	}
	member, ok := object.(catalog.Member)
	if !ok {
		_, err := c.Table(name)
		return relation{}, err
	}
	if member.ID() == catalog.GraphVerticesOID {
		return relation{}, errStandIn()
	}
	found, kind := relation{member, kindOf(member), name.Name}, catalog.Plain
	if def, ok := member.(*catalog.Table); ok && def.Name != name.Name {
		found.kind = parse.OBJECT_INDEX
	} else if ok {
		kind = def.Kind
	}
	if wanted := accessMethods[c.Statement.Graph.Noun]; wanted != catalog.Plain && kind != wanted {
		return relation{}, sqlerr.New(sqlerr.WrongObjectType, `"%s" is no %s`, name.Name, kindName(wanted))
	}
	return found, nil
}

func kindOf(object catalog.Object) parse.ObjectType {
	switch object.(type) {
	case *catalog.View:
		return parse.OBJECT_VIEW
	case *catalog.Sequence:
		return parse.OBJECT_SEQUENCE
	case *catalog.Enum:
		return parse.OBJECT_TYPE
	case *catalog.Schema:
		return parse.OBJECT_SCHEMA
	}
	return parse.OBJECT_TABLE
}

func withArticle(kind parse.ObjectType) string {
	if kind == parse.OBJECT_INDEX {
		return "an index"
	}
	return "a " + nouns[kind]
}

func (r relation) errIsNot(kind parse.ObjectType) *sqlerr.Error {
	return sqlerr.New(sqlerr.WrongObjectType, `"%s" is not %s`, r.name, withArticle(kind))
}

// relationToAlter finds and locks the subject of an ALTER, where TABLE stands for any kind.
// Its Member is nil if it is missing and the statement allows that.
func (c *Context) relationToAlter(n *parse.RangeVar, kind parse.ObjectType, mayBeMissing bool) (relation, error) {
	found, err := c.relation(bind.RelationOf(n))
	switch {
	case mayBeMissing && (sqlerr.Is(err, sqlerr.UndefinedTable) || sqlerr.Is(err, sqlerr.InvalidSchemaName)):
		c.inform(`relation "%s" does not exist, skipping`, n.Relname)
		return relation{}, nil
	case err != nil:
		return relation{}, err
	case kind != parse.OBJECT_TABLE && kind != found.kind:
		return relation{}, found.errIsNot(kind)
	}
	return found, c.Txn.Seize(c.Context, found.Member)
}

// creationSchema returns the schema in which to create an object, and keeps it from being dropped.
func (c *Context) creationSchema(name bind.Relation, isTemporary bool) (types.OID, error) {
	if name.Schema == bind.TempAlias || name.Schema == "" && (isTemporary || c.CreatesTemporary) {
		if err := c.makeTempSchema(); err != nil {
			return 0, err
		}
		name.Schema = bind.TempAlias
	}
	schema, err := c.CreationSchema(name)
	switch {
	case err != nil:
		return 0, err
	case isTemporary && schema != c.TempSchema:
		return 0, sqlerr.New(sqlerr.InvalidTableDefinition, "cannot create temporary relation in non-temporary schema").At(name.Location)
	case schema == c.TempSchema:
		err = c.checkTemporary()
	default:
		err = sqlerr.Locate(c.Actor.Check(catalog.Create, c.Catalog.Object(schema)), name.Location)
	}
	if err != nil {
		return 0, err
	}
	return schema, c.Txn.Share(c.Context, c.Catalog.Object(schema))
}

func isTemporary(n *parse.RangeVar) bool { return n.Relpersistence == "t" }

func (c *Context) holder(namespace catalog.Namespace, schema types.OID, name string) catalog.Object {
	return c.Catalog.Lookup(catalog.Name{Namespace: namespace, Schema: schema, Name: name})
}

func errDuplicateRelation(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.DuplicateTable, `relation "%s" already exists`, name)
}

// checkRelationName checks the name for a new table, view or sequence, which in PostgreSQL also names its row type.
func (c *Context) checkRelationName(schema types.OID, name string) error {
	switch {
	case c.holder(catalog.RelationNames, schema, name) != nil:
		return errDuplicateRelation(name)
	case c.holder(catalog.TypeNames, schema, name) != nil:
		return errDuplicateType(name)
	}
	return nil
}

// isTaken reports whether a relation has a name, given that def is to replace the table with its OID.
func (c *Context) isTaken(def *catalog.Table, name string) bool {
	holder := c.holder(catalog.RelationNames, def.Schema, name)
	return holder != nil && holder.ID() != def.OID || name == def.Name || def.Index(name) >= 0
}

// freeName makes a name such as person_email_key from some columns.
func (c *Context) freeName(def *catalog.Table, places []int, suffix string) string {
	return c.freeNameFrom(def, def.ColumnNames(places), suffix)
}

// freeNameFrom does as PostgreSQL does: the longer part is cut to fit, and a number added if need be.
func (c *Context) freeNameFrom(def *catalog.Table, words []string, suffix string) string {
	const longest = 63
	for attempt := 0; ; attempt++ {
		table, middle, tail := def.Name, strings.Join(words, "_"), "_"+suffix
		if attempt > 0 {
			tail += strconv.Itoa(attempt)
		}
		separator := strings.Repeat("_", min(len(words), 1))
		for len(table)+len(separator)+len(middle)+len(tail) > longest {
			if len(table) > len(middle) {
				table = table[:len(table)-1]
			} else {
				middle = middle[:len(middle)-1]
			}
		}
		name := strings.ToValidUTF8(table+separator+middle, "") + tail
		if _, isConstraint := findConstraint(def, name); !isConstraint && !c.isTaken(def, name) {
			return name
		}
	}
}

func errNoColumn(relation, column string) error {
	return sqlerr.New(sqlerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, column, relation)
}

func placeOf(def *catalog.Table, column string) (int, error) {
	if place := def.Column(column); place >= 0 {
		return place, nil
	}
	if def.Kind != catalog.Plain && slices.Contains(hiddenNames, column) {
		return 0, sqlerr.New(sqlerr.FeatureNotSupported, `cannot alter system column "%s"`, column)
	}
	return 0, errNoColumn(def.Name, column)
}
