package bind

import (
	"github.com/edgewire-db/edgewire/engine/builtin"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Arguments binds those of an EXECUTE to the types wanted. They may use the parameters of the EXECUTE itself.
func (env *Env) Arguments(nodes []*parse.Node, wanted, params []*types.Type) ([]*expr.Expr, error) {
	b, args := env.newBinder(Parameters{Types: params}), make([]*expr.Expr, len(nodes))
	for i, node := range nodes {
		e, err := b.expr(node, &scope{clause: "EXECUTE parameters"})
		if err != nil {
			return nil, err
		}
		if e.Contains(func(inner *expr.Expr) bool { return inner.Op == expr.Nested }) {
			return nil, sqlerr.New(sqlerr.FeatureNotSupported, "cannot use subquery in EXECUTE parameter").At(parse.Location(node))
		}
		if args[i], err = b.coerce(e, wanted[i], types.NoMod, builtin.Assignment); err != nil {
			return nil, err
		}
		if args[i] == nil {
			return nil, sqlerr.New(sqlerr.DatatypeMismatch, "parameter $%d of type %s cannot be coerced to the expected type %s", i+1, e.Type, wanted[i]).
				WithHint("You will need to rewrite or cast the expression.").At(parse.Location(node))
		}
	}
	return args, nil
}
