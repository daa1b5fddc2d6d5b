package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// maxColumns is PostgreSQL's limit.
const maxColumns = 1600

func (c *Context) createTable(n *parse.CreateStmt) error {
	if n.Relation.Schemaname != "" && c.isStandIn(bind.RelationOf(n.Relation)) {
		return c.createStandIn(n)
	}
	def, err := c.newTable(n)
	if def == nil {
		return err
	}
	var constraints []constraint
	for _, element := range n.TableElts {
		var own []constraint
		switch element := parse.Unwrap(element).(type) {
		case *parse.Constraint:
			if label := spelledLabel(def, element); label != "" {
				def.Label = label
			} else {
				own = []constraint{{Constraint: element}}
			}
		case *parse.ColumnDef:
			own, err = c.readColumn(def, element)
		case *parse.TableLikeClause:
			err = c.copyColumns(def, element)
		}
		if constraints = append(constraints, own...); err != nil {
			return err
		}
	}
	if err := c.addImpliedKey(def); err != nil {
		return err
	}
	if err := c.addConstraints(def, withoutRepeatedKeys(constraints)); err != nil {
		return err
	}
	for _, element := range n.TableElts {
		if like := element.GetTableLikeClause(); like != nil {
			if err := c.copyDetails(def, like); err != nil {
				return err
			}
		}
	}
	for i := range def.Checks { // there is no row to break them
		def.Checks[i].NotValid = false
	}
	for i := range def.ForeignKeys {
		def.ForeignKeys[i].NotValid = false
	}
	return c.alter(catalog.Put(def))
}

func (c *Context) addImpliedKey(def *catalog.Table) error {
	if def.Kind == catalog.Plain {
		return nil
	}
	return c.addGraphKey(def)
}

var (
	accessMethods = map[string]catalog.Kind{"": catalog.Plain, "heap": catalog.Plain, "tag": catalog.Tag, "edge": catalog.Edge}
	commitActions = map[parse.OnCommitAction]catalog.CommitAction{parse.ONCOMMIT_DELETE_ROWS: catalog.DeleteRows, parse.ONCOMMIT_DROP: catalog.DropTable}
)

// newTable returns a table without its columns, or nil if the statement is to do nothing.
func (c *Context) newTable(n *parse.CreateStmt) (*catalog.Table, error) {
	if err := refuseTableFeatures(n); err != nil {
		return nil, err
	}
	schema, err := c.creationSchema(bind.RelationOf(n.Relation), isTemporary(n.Relation))
	if err != nil {
		return nil, err
	}
	method := cmp.Or(n.AccessMethod, c.AccessMethod)
	kind, known := accessMethods[method]
	switch {
	case !known:
		return nil, sqlerr.New(sqlerr.UndefinedObject, `access method "%s" does not exist`, method)
	case n.Oncommit != parse.ONCOMMIT_NOOP && schema != c.TempSchema:
		return nil, sqlerr.New(sqlerr.InvalidTableDefinition, "ON COMMIT can only be used on temporary tables")
	case kind != catalog.Plain && schema == c.TempSchema:
		return nil, sqlerr.Unsupported("a temporary %s", kindName(kind))
	}
	def := &catalog.Table{OID: c.Txn.NewOID(), Schema: schema, Name: n.Relation.Relname, Kind: kind, OnCommit: commitActions[n.Oncommit]}
	if kind != catalog.Plain {
		def.Label = def.Name
	}
	if err := readTableOptions(def, n.Options); err != nil {
		return nil, err
	}
	if other, ok := c.holder(catalog.RelationNames, schema, def.Name).(*catalog.Table); ok && kind != catalog.Plain && other.Kind != kind && !n.IfNotExists {
		return nil, errDuplicateRelation(def.Name).WithHint("Give the table another name, and keep this one as its label: WITH (label = %s).", builtin.QuoteLiteral(def.Name))
	}
	if err := c.checkRelationName(schema, def.Name); err != nil {
		return nil, c.excuse(err, n.IfNotExists, sqlerr.DuplicateTable)
	}
	c.MadeCommitAction = def.OnCommit != catalog.PreserveRows
	return def, nil
}

func refuseTableFeatures(n *parse.CreateStmt) error {
	switch {
	case n.Partspec != nil || n.Partbound != nil:
		return sqlerr.Unsupported("declarative partitioning")
	case len(n.InhRelations) > 0:
		return sqlerr.Unsupported("table inheritance")
	case n.OfTypename != nil:
		return sqlerr.Unsupported("a typed table")
	}
	return checkTablespace(n.Tablespacename)
}

// storageOptions tune PostgreSQL's heap and its indexes, and can change no result.
var storageOptions = []string{
	"fillfactor", "parallel_workers", "toast_tuple_target", "vacuum_truncate", "vacuum_index_cleanup", "deduplicate_items", "log_autovacuum_min_duration",
}

func checkStorageOptions(options ...*parse.Node) error {
	for _, node := range options {
		option := node.GetDefElem()
		value, _ := parse.ValueText(option.Arg)
		withoutOIDs := option.Defname == "oids" && (value == "false" || value == "off" || value == "0")
		if !withoutOIDs && !slices.Contains(storageOptions, option.Defname) && !strings.HasPrefix(option.Defname, "autovacuum_") {
			return sqlerr.New(sqlerr.InvalidParameterValue, `unrecognized parameter "%s"`, option.Defname)
		}
	}
	return nil
}

func isLabel(def *catalog.Table, option *parse.Node) bool {
	return def.Kind != catalog.Plain && option.GetDefElem().Defname == "label"
}

func readTableOptions(def *catalog.Table, options []*parse.Node) error {
	for _, option := range options {
		if !isLabel(def, option) {
			if err := checkStorageOptions(option); err != nil {
				return err
			}
		} else if def.Label, _ = parse.ValueText(option.GetDefElem().Arg); def.Label == "" {
			return sqlerr.New(sqlerr.InvalidParameterValue, "a label cannot be empty").At(parse.Location(option))
		}
	}
	return nil
}

// withoutRepeatedKeys drops each unique key that says no more than the primary key or an earlier one, which takes its name if it has none.
func withoutRepeatedKeys(constraints []constraint) (kept []constraint) {
	for _, given := range slices.SortedStableFunc(slices.Values(constraints), compareConstraints) {
		at := slices.IndexFunc(kept, func(other constraint) bool {
			return given.Contype == parse.CONSTR_UNIQUE && (other.Contype == parse.CONSTR_UNIQUE || other.Contype == parse.CONSTR_PRIMARY) &&
				!given.Deferrable && !given.NullsNotDistinct && len(given.Including)+len(other.Including) == 0 &&
				slices.Equal(given.columns(given.Keys), other.columns(other.Keys))
		})
		if at < 0 {
			kept = append(kept, given)
		} else {
			kept[at].borrowedName = cmp.Or(kept[at].borrowedName, given.Conname)
		}
	}
	return kept
}
