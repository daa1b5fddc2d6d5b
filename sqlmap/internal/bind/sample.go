package bind

import (
	"strings"

	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// tableSample keeps each row by a hash of its identity. There are no pages, so SYSTEM is BERNOULLI.
func (b *binder) tableSample(n *parse.RangeTableSample, outer, lateral *scope) (*rowSource, error) {
	rows, err := b.namedRelation(n.Relation.GetRangeVar(), outer)
	if err != nil {
		return nil, err
	}
	scan, method := rows.relations[0].scan, strings.TrimPrefix(strings.Join(parse.Names(n.Method), "."), "pg_catalog.")
	switch {
	case scan == nil:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "TABLESAMPLE clause can only be applied to tables and materialized views").At(parse.Location(n.Relation))
	case method != "system" && method != "bernoulli":
		return nil, sqlerr.New(sqlerr.UndefinedObject, "tablesample method %s does not exist", method).At(n.Location)
	case len(n.Args) != 1:
		return nil, sqlerr.New(sqlerr.InvalidTablesampleArgument, "tablesample method %s requires 1 argument, not %d", method, len(n.Args)).At(n.Location)
	}
	argument := func(node *parse.Node, construct string, t *types.Type) (*expr.Expr, error) {
		e, err := b.expr(node, &scope{parent: lateral, from: &rowSource{}, clause: functionsClause})
		if err != nil {
			return nil, err
		}
		return b.argumentOf(construct, e, t)
	}
	percent, err := argument(n.Args[0], "TABLESAMPLE", types.Float4)
	if err != nil {
		return nil, err
	}
	var seed *expr.Expr
	if n.Repeatable == nil {
		seed, err = builtin.Apply("random")
	} else {
		seed, err = argument(n.Repeatable, "REPEATABLE", types.Float8)
	}
	if err != nil {
		return nil, err
	}
	if scan.At(catalog.RowID) == nil {
		id := &expr.Column{Name: scan.Alias + "._uuid", Type: types.Int8, Mod: types.NoMod}
		scan.Cols, scan.Places = append(scan.Cols, id), append(scan.Places, catalog.RowID)
	}
	rows.node = plan.Where(rows.node, expr.NewCall(builtin.Sampled, types.Bool, scan.At(catalog.RowID).Ref(), percent, seed))
	return rows, nil
}
