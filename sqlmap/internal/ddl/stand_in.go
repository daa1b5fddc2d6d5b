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

// The stand-in and its schema always exist. The statements that would make or
// drop them, were they stored, set the options and remove the tagless vertices.

func (c *Context) isStandIn(name bind.Relation) bool {
	object, _ := c.Lookup(name) // the statement reports a bad name
	return object == catalog.Object(c.Catalog.TaglessVertices())
}

func (c *Context) isStandInSchema(name string) bool {
	schema := c.Catalog.Schema(name)
	return schema != nil && schema.OID == catalog.StandInSchema
}

func errStandIn() *sqlerr.Error {
	return sqlerr.Unsupported("this use of edgewire_space.graph_vertices").WithDetail("It only carries a space's options and tagless vertices through a dump.")
}

// spelledValue reads a check that catalog.Spelled wrote.
func spelledValue(check *parse.Constraint) (string, bool) {
	test := check.GetRawExpr().GetNullTest()
	text := cmp.Or(test.GetArg().GetTypeCast().GetArg(), test.GetArg()).GetAConst().GetSval()
	return text.GetSval(), text != nil && check.Contype == parse.CONSTR_CHECK && test.Nulltesttype == parse.IS_NOT_NULL
}

// spelledLabel returns the label that a constraint gives to a table, or "".
func spelledLabel(def *catalog.Table, given *parse.Constraint) string {
	if label, ok := spelledValue(given); ok && def.Kind != catalog.Plain && given.Conname == catalog.LabelCheck {
		return label
	}
	return ""
}

func readSpelledOption(options *catalog.Options, check *parse.Constraint) error {
	name := strings.TrimSuffix(check.GetConname(), catalog.OptionWhileLoading)
	value, isSpelled := spelledValue(check)
	if !isSpelled || graphOptions[name] == nil || name == "replica_factor" {
		return errStandIn()
	}
	return readGraphOption(options, name, value)
}

func (c *Context) createStandIn(n *parse.CreateStmt) error {
	if err := cmp.Or(c.checkAlters(c.Catalog.TaglessVertices()), refuseTableFeatures(n), checkStorageOptions(n.Options...)); err != nil {
		return err
	}
	options := *c.Catalog.Options()
	for _, element := range n.TableElts {
		if element.GetColumnDef().GetColname() != "vid" {
			if err := readSpelledOption(&options, element.GetConstraint()); err != nil {
				return err
			}
		}
	}
	return c.setOptions(&options)
}

var defaultOptions = map[string]string{"dangling_edges": "allow", "tags_per_vertex": "any", "partition_num": "1"}

func (c *Context) alterStandIn(n *parse.AlterTableStmt) error {
	tagless, options := c.Catalog.TaglessVertices(), *c.Catalog.Options()
	err := c.checkAlters(tagless)
	for i := 0; err == nil && i < len(n.Cmds); i++ {
		switch cmd := n.Cmds[i].GetAlterTableCmd(); {
		case cmd.Subtype == parse.AT_AddConstraint:
			err = readSpelledOption(&options, cmd.Def.GetConstraint())
		case cmd.Subtype == parse.AT_DropConstraint && defaultOptions[cmd.Name] != "":
			err = readGraphOption(&options, cmd.Name, defaultOptions[cmd.Name])
		case cmd.Subtype != parse.AT_ChangeOwner || !c.isSpaceOwner(cmd.Newowner):
			err = errStandIn()
		}
	}
	if err != nil {
		return err
	}
	return c.setOptions(&options)
}

func (c *Context) isSpaceOwner(spec *parse.RoleSpec) bool {
	return spec.Rolename == c.Roles.Role(catalog.SpaceOwner).Name
}

// dropStandIn reports whether an object that a DROP names is the stand-in or its schema.
func (c *Context) dropStandIn(n *parse.DropStmt, object *parse.Node) (bool, error) {
	switch name, _ := nameIn(object); {
	case n.RemoveType == parse.OBJECT_SCHEMA && c.isStandInSchema(object.GetString_().GetSval()):
		if n.Behavior != parse.DROP_CASCADE {
			return true, nil
		}
	case n.RemoveType != parse.OBJECT_TABLE || !c.isStandIn(name):
		return false, nil
	}
	tagless := c.Catalog.TaglessVertices()
	if err := c.checkAlters(tagless); err != nil {
		return true, err
	}
	return true, c.Txn.Truncate(c.Context, tagless)
}

// setOptions changes the space's options, if the graph keeps the new rules.
func (c *Context) setOptions(options *catalog.Options) error {
	old, tagless := c.Catalog.Options(), c.Catalog.TaglessVertices()
	if *options == *old {
		return nil
	}
	if err := c.Txn.Seize(c.Context, old); err != nil {
		return err
	}
	// Each table is replaced by its like, so that a writer who has seen the old rules starts again.
	changes := options.Changes(tagless.Access)
	for _, def := range slices.Concat(c.Catalog.VertexTables(), c.Catalog.Labelled(catalog.Edge)) {
		if err := c.take(def); err != nil {
			return err
		}
		if def != tagless {
			changes = append(changes, catalog.Put(def.Clone()))
		}
	}
	if err := c.verifyOptions(old, options); err != nil {
		return err
	}
	return c.alter(changes...)
}

func (c *Context) verifyOptions(old, options *catalog.Options) error {
	tagless, has := c.Catalog.TaglessVertices(), *old
	if has.VIDType == nil && c.hasRows(tagless) {
		has.VIDType = tagless.Columns[catalog.VID].Type
	}
	if has.VIDType != nil && options.VIDType != nil && has.VIDTypeName() != options.VIDTypeName() {
		return sqlerr.New(sqlerr.DatatypeMismatch, `space "%s" has vid_type %s, not %s`, c.Space, has.VIDTypeName(), options.VIDTypeName())
	}
	for _, rule := range []struct {
		isNew             bool
		code              sqlerr.Code
		option, offenders string
	}{
		{options.DanglingEdges > old.DanglingEdges, sqlerr.ForeignKeyViolation, "dangling_edges", "pg_catalog.graph_dangling_edges"},
		{options.TagsPerVertex > old.TagsPerVertex, sqlerr.CheckViolation, "tags_per_vertex", bind.Qualified(c.Catalog, c.Catalog.StandIn())},
		{
			options.TagsPerVertex == catalog.ExactlyOneTag && old.TagsPerVertex != catalog.ExactlyOneTag,
			sqlerr.CheckViolation, "tags_per_vertex", "pg_catalog.graph_vertices WHERE cardinality(tags) > 1",
		},
	} {
		if !rule.isNew {
			continue
		}
		if row, err := c.firstRow("SELECT FROM "+rule.offenders, nil); err != nil {
			return err
		} else if row != "" {
			return c.violation(tagless, rule.option, sqlerr.New(rule.code, `option %s of space "%s" is violated by some row`, rule.option, c.Space)).
				WithHint("The rows are in %s.", rule.offenders)
		}
	}
	return nil
}
