package ddl

import (
	"slices"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Labels start rankGap apart. One that is added beside another leaves all but
// rankStep of the gap on that side, since more are likely to follow it there.
const (
	rankGap  = 1 << 40
	rankStep = 1 << 26
)

func errDuplicateType(name string) *sqlerr.Error {
	return sqlerr.New(sqlerr.DuplicateObject, `type "%s" already exists`, name)
}

func (c *Context) checkTypeName(schema types.OID, name string) error {
	if rowType, ok := c.holder(catalog.RelationNames, schema, name).(catalog.Member); ok && bind.ColumnsOf(rowType) != nil {
		if _, own := rowType.Path(); own == name {
			return errDuplicateType(name)
		}
	}
	if types.ByName(name) != nil {
		return sqlerr.Unsupported(`a type with the name of the built-in type "%s"`, name)
	}
	if c.holder(catalog.TypeNames, schema, name) != nil {
		return errDuplicateType(name)
	}
	return nil
}

func enumType(oid, arrayOID types.OID, name string, labels []types.Label) *types.Type {
	return types.NewEnum(oid, arrayOID, name, builtin.QuoteIdent(name), labels)
}

func (c *Context) createEnum(n *parse.CreateEnumStmt) error {
	name, err := bind.RelationFrom(parse.Names(n.TypeName), -1)
	if err != nil {
		return err
	}
	schema, err := c.creationSchema(name, false)
	if err != nil {
		return err
	}
	if err := c.checkTypeName(schema, name.Name); err != nil {
		return err
	}
	oid, arrayOID := c.Txn.NewOID(), c.Txn.NewOID()
	var labels []types.Label
	for i, label := range parse.Names(n.Vals) {
		if err := checkLabelName(labels, label); err != nil {
			return err
		}
		labels = append(labels, types.Label{OID: c.Txn.NewOID(), Name: label, Rank: int64(i) * rankGap})
	}
	return c.alter(catalog.Put(&catalog.Enum{Schema: schema, Type: enumType(oid, arrayOID, name.Name, labels)}))
}

func checkLabelName(labels []types.Label, name string) error {
	const mostLabels = 1 << 15
	switch _, err := findLabel(labels, name); {
	case types.ClipName(name) != name:
		return sqlerr.New(sqlerr.InvalidName, `invalid enum label "%s"`, name).WithDetail("Labels must be 63 bytes or less.")
	case err == nil:
		return sqlerr.New(sqlerr.DuplicateObject, `enum label "%s" already exists`, name)
	case len(labels) >= mostLabels:
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "an enum can have at most %d labels", mostLabels)
	}
	return nil
}

func findLabel(labels []types.Label, name string) (int, error) {
	if at := slices.IndexFunc(labels, func(label types.Label) bool { return label.Name == name }); at >= 0 {
		return at, nil
	}
	return 0, sqlerr.New(sqlerr.InvalidParameterValue, `"%s" is not an existing enum label`, name)
}

// enum is findEnum for a type that the statement is to change.
func (c *Context) enum(parts []*parse.Node) (*catalog.Enum, error) {
	enum, err := c.findEnum(parts)
	if err != nil {
		return nil, err
	}
	return enum, c.checkAlters(enum)
}

func (c *Context) findEnum(parts []*parse.Node) (*catalog.Enum, error) {
	t, _, err := c.Type(&parse.TypeName{Names: parts, Location: -1})
	if err != nil {
		return nil, err
	}
	enum, ok := c.Catalog.Object(t.OID).(*catalog.Enum)
	if !ok {
		return nil, sqlerr.New(sqlerr.WrongObjectType, "%s is not an enum", t)
	}
	return enum, nil
}

func (c *Context) alterEnum(n *parse.AlterEnumStmt) error {
	old, err := c.enum(n.TypeName)
	if err != nil {
		return err
	}
	labels := slices.Clone(old.Type.Labels)
	if err := checkLabelName(labels, n.NewVal); err != nil {
		return c.excuse(err, n.SkipIfNewValExists, sqlerr.DuplicateObject)
	}
	// The grammar's tree cannot tell an empty label from none.
	if c.Statement.HasKeyword("rename") {
		var at int
		if at, err = findLabel(labels, n.OldVal); err == nil {
			labels[at].Name = n.NewVal
		}
	} else {
		labels, err = c.addLabel(labels, n)
	}
	if err != nil {
		return err
	}
	enum := *old
	enum.Type = enumType(old.Type.OID, old.Type.ArrayOID, old.Type.Name, labels)
	return c.alterNames(catalog.Put(&enum))
}

func (c *Context) addLabel(labels []types.Label, n *parse.AlterEnumStmt) (_ []types.Label, err error) {
	at := len(labels)
	if !n.NewValIsAfter || c.Statement.HasKeyword("after") {
		if at, err = findLabel(labels, n.NewValNeighbor); err != nil {
			return nil, err
		}
		at += int(types.BoolInt(n.NewValIsAfter))
	}
	label := types.Label{OID: c.Txn.NewOID(), Name: n.NewVal}
	switch {
	case len(labels) == 0:
	case at == 0:
		label.Rank = labels[0].Rank - rankGap
	case at == len(labels):
		label.Rank = labels[at-1].Rank + rankGap
	default:
		step := min((labels[at].Rank-labels[at-1].Rank)/2, rankStep)
		if step == 0 {
			return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, `there is no room for another label between "%s" and "%s"`, labels[at-1].Name, labels[at].Name)
		}
		if label.Rank = labels[at-1].Rank + step; n.NewValIsAfter {
			label.Rank = labels[at].Rank - step
		}
	}
	return slices.Insert(labels, at, label), nil
}
