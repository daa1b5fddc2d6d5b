package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

const (
	defaultIndexMethod = "btree"
	// maxIndexKeys is PostgreSQL's limit.
	maxIndexKeys = 32
)

func errTooManyKeys() error {
	return sqlerr.New(sqlerr.TooManyColumns, "cannot use more than %d columns in an index", maxIndexKeys)
}

func errUnordered(t *types.Type, method string) error {
	return sqlerr.New(sqlerr.UndefinedObject, `data type %s has no default operator class for access method "%s"`, t, method).
		WithHint("You must specify an operator class for the index or define a default operator class for the data type.")
}

func (c *Context) createIndex(n *parse.IndexStmt) error {
	found, err := c.relationToAlter(n.Relation, parse.OBJECT_TABLE, false)
	if err != nil {
		return err
	}
	if found.kind != parse.OBJECT_TABLE {
		return sqlerr.New(sqlerr.WrongObjectType, `cannot create index on relation "%s"`, found.name)
	}
	if err := cmp.Or(checkIndexFeatures(n), checkTablespace(n.TableSpace), checkStorageOptions(n.Options...), c.take(found.table())); err != nil {
		return err
	}
	def := found.table().Clone()
	index, words, err := c.readIndex(def, n)
	switch {
	case err != nil:
		return err
	case index.Name == "":
		index.Name = c.freeNameFrom(def, words, "idx")
	case c.isTaken(def, index.Name):
		return c.excuse(errDuplicateRelation(index.Name), n.IfNotExists, sqlerr.DuplicateTable)
	}
	def.Indexes = append(def.Indexes, index)
	return c.replaceTable(def)
}

func checkIndexFeatures(n *parse.IndexStmt) error {
	switch method := n.AccessMethod; {
	case slices.Contains([]string{"gin", "gist", "spgist", "brin"}, method):
		return sqlerr.Unsupported(`index access method "%s"`, method)
	case method != defaultIndexMethod && method != "hash":
		return sqlerr.New(sqlerr.UndefinedObject, `access method "%s" does not exist`, method)
	case method == "hash" && n.Unique:
		return sqlerr.New(sqlerr.FeatureNotSupported, `access method "hash" does not support unique indexes`)
	case n.NullsNotDistinct:
		return sqlerr.Unsupported("NULLS NOT DISTINCT")
	case len(n.IndexParams)+len(n.IndexIncludingParams) > maxIndexKeys:
		return errTooManyKeys()
	}
	return nil
}

// readIndex also returns the words from which to make a name for the index.
func (c *Context) readIndex(def *catalog.Table, n *parse.IndexStmt) (index catalog.Index, words []string, err error) {
	declared := &catalog.IndexDeclaration{Method: n.AccessMethod}
	index = catalog.Index{OID: c.Txn.NewOID(), Name: n.Idxname, Unique: n.Unique, Declared: declared}
	texts, predicate := c.Statement.IndexTexts(n)
	if n.WhereClause != nil {
		if declared.Predicate, declared.Uses, err = c.keep(bind.Site{Table: def, Role: bind.PredicateRole}, n.WhereClause, predicate); err != nil {
			return index, nil, err
		}
	}
	for i, node := range n.IndexParams {
		key, word, err := c.readIndexKey(def, declared, node.GetIndexElem(), texts[i])
		if err != nil {
			return index, nil, err
		}
		if key.Expression == "" && len(index.Columns) == i {
			index.Columns = append(index.Columns, key.Place)
		}
		declared.Keys, words = append(declared.Keys, key), append(words, word)
	}
	for _, node := range n.IndexIncludingParams {
		key, word, err := c.readIndexKey(def, nil, node.GetIndexElem(), "")
		if err != nil {
			return index, nil, err
		}
		index.Included, words = append(index.Included, key.Place), append(words, word)
	}
	switch {
	case n.Unique && declared.Predicate != "":
		err = sqlerr.Unsupported("a unique index with a WHERE clause")
	case n.Unique && len(index.Columns) < len(declared.Keys):
		err = sqlerr.Unsupported("a unique index on an expression").WithHint("Make the expression a stored generated column, and index that.")
	}
	return index, words, err
}

// readIndexKey reads a key of an index or, if declared is nil, a column of INCLUDE.
func (c *Context) readIndexKey(def *catalog.Table, declared *catalog.IndexDeclaration, n *parse.IndexElem, text string) (key catalog.IndexKey, word string, err error) {
	key.Descending = n.Ordering == parse.SORTBY_DESC
	key.NullsFirst = n.NullsOrdering == parse.SORTBY_NULLS_FIRST || key.Descending && n.NullsOrdering != parse.SORTBY_NULLS_LAST
	if len(n.Collation) > 0 {
		if err := bind.CheckCollation(&parse.CollateClause{Collname: n.Collation, Location: -1}); err != nil {
			return key, "", err
		}
	}
	// Under collation C, the classes for patterns order as the default ones do.
	if class := strings.Join(parse.Names(n.Opclass), "."); class != "" && !strings.HasSuffix(class, "_pattern_ops") {
		return key, "", sqlerr.Unsupported(`operator class "%s"`, class)
	}
	word = n.Name
	if fields := n.Expr.GetColumnRef().GetFields(); len(fields) == 1 {
		word = parse.Names(fields)[0]
	}
	if word != "" {
		if key.Place = def.Column(word); key.Place < 0 {
			return key, "", sqlerr.New(sqlerr.UndefinedColumn, `column "%s" does not exist`, word)
		} else if t := def.Columns[key.Place].Type; t.Unordered && declared != nil {
			return key, "", errUnordered(t, declared.Method)
		}
		return key, word, nil
	}
	if declared == nil {
		return key, "", sqlerr.New(sqlerr.FeatureNotSupported, "expressions are not supported in included columns")
	}
	if names := parse.Names(n.Expr.GetFuncCall().GetFuncname()); len(names) > 0 {
		word = names[len(names)-1]
	}
	var uses []catalog.Use
	key.Expression, uses, err = c.keep(bind.Site{Table: def, Role: bind.IndexKeyRole}, n.Expr, text)
	declared.Uses = append(declared.Uses, uses...)
	return key, cmp.Or(word, "expr"), err
}
