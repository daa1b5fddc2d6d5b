package sqlmap

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/plan"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/optimize"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// compiled is an optimised plan, and what it was made from.
type compiled struct {
	*bind.Query
	catalog  *catalog.Catalog
	settings string
	role     types.OID
	// roles is nil if no change to them could make a difference.
	roles   *catalog.Catalog
	tables  []tableSize
	assumed optimize.Assumptions
	// writes names the command of a plan that changes rows.
	writes     string
	isVolatile bool
}

type tableSize struct {
	def  *catalog.Table
	rows int
}

// isCurrent reports whether the plan is still right, and still made for tables of about their size.
func (c *compiled) isCurrent(snapshot *engine.Snapshot, settings string, actor *knownActor) bool {
	const fewRows = 16
	return c != nil && c.catalog == snapshot.Catalog() && c.settings == settings && !c.Momentary &&
		c.role == actor.OID && (c.roles == nil || c.roles == actor.Roles) &&
		c.assumed.Hold(snapshot) &&
		!slices.ContainsFunc(c.tables, func(t tableSize) bool {
			rows := snapshot.Table(t.def).Len()
			return max(rows, t.rows) > 2*min(rows, t.rows)+fewRows
		})
}

// style returns the text style for a statement that starts now.
func (s *Session) style() *types.Style {
	style := s.values().Style
	style.Now, style.StatementStart = s.tx.start, time.Now()
	return s.withNames(style)
}

func (s *Session) bindEnv() *bind.Env {
	env := s.envOf(s.tx.Snapshot().Catalog())
	env.Style = s.style()
	env.Style.Names = env
	return env
}

// planSettings is what a plan depends on in the session. Its temporary tables hide others.
func (s *Session) planSettings() string { return s.values().PlanKey + s.temporary.schema }

// compile returns a plan of a statement for the transaction's snapshot.
func (s *Session) compile(ctx context.Context, statement *parse.Statement, params bind.Parameters) (*compiled, error) {
	actor := s.actor()
	key := planKey{statement, s.space.OID(), actor.OID, s.planSettings(), paramsKey(params)}
	if c, _ := s.db.cache.plans.get(key); c.isCurrent(s.tx.Snapshot(), key.settings, actor) {
		return c, nil
	}
	query, err := s.bindEnv().Statement(statement.Tree, params)
	if err != nil {
		return nil, err
	}
	c, err := s.optimize(ctx, query)
	// The roles may have changed since the binder saw them, which then only makes the plan out of date.
	if c.role = actor.OID; actor.OID != catalog.FirstRole || query.UsesRoles {
		c.roles = actor.Roles
	}
	if err == nil && statement.SourceLength() <= longestCachedText {
		s.db.cache.plans.put(key, c, statement.SourceLength())
	}
	return c, err
}

func paramsKey(params bind.Parameters) string {
	if len(params.Types) == 0 && !params.Open {
		return ""
	}
	key := []byte{byte(types.BoolInt(params.Open))}
	for _, t := range params.Types {
		var oid types.OID
		if t != nil {
			oid = t.OID
		}
		key = binary.LittleEndian.AppendUint32(key, uint32(oid))
	}
	return string(key)
}

func (s *Session) optimize(ctx context.Context, query *bind.Query) (*compiled, error) {
	snapshot, values := s.tx.Snapshot(), s.values()
	assumed := optimize.Plan(query.Root, optimize.Options{Context: ctx, Snapshot: snapshot, Style: s.style(), GraphRewrites: values.GraphRewrites})
	c := &compiled{Query: query, catalog: snapshot.Catalog(), settings: s.planSettings(), assumed: assumed}
	reads := func(def *catalog.Table) { c.tables = append(c.tables, tableSize{def, snapshot.Table(def).Len()}) }
	for _, def := range assumed.Tables() {
		reads(def)
	}
	plan.WalkAll(query.Root, func(node plan.Node) {
		if writer, ok := node.(plan.Writer); ok {
			c.writes = cmp.Or(c.writes, writer.Command())
		} else if lock, ok := node.(*plan.Lock); ok {
			c.writes = cmp.Or(c.writes, "SELECT "+lock.Targets[0].Strength.String())
		}
		plan.EachExpr(node, func(e *expr.Expr) {
			c.isVolatile = c.isVolatile || e.Op == expr.Apply && e.Function.Volatility == expr.Volatile
		})
		for _, scan := range plan.Scans(node) {
			reads(scan.Table)
		}
	})
	return c, context.Cause(ctx)
}

// currentPlan returns a prepared statement's plan, made anew if it is out of date.
func (s *Session) currentPlan(ctx context.Context, p *Prepared) (*compiled, error) {
	if p.plan.isCurrent(s.tx.Snapshot(), s.planSettings(), s.actor()) {
		return p.plan, nil
	}
	s.refreshTypes(p)
	c, err := s.compile(ctx, p.statement, bind.Parameters{Types: p.Params})
	if err != nil {
		return nil, err
	}
	if !p.isSimple && !sameFields(c.Fields, p.Fields) {
		return nil, errResultChanged()
	}
	if p.plan = c; !p.isSimple {
		p.Fields = c.Fields // the columns may be those of another table
	}
	return c, nil
}

func sameFields(a, b []Field) bool {
	return slices.EqualFunc(a, b, func(a, b Field) bool { return a.Name == b.Name && a.Type.OID == b.Type.OID && a.Mod == b.Mod })
}

// errResultChanged names the routine by which drivers know that they should prepare the statement again.
func errResultChanged() error {
	return &sqlerr.Error{Code: sqlerr.FeatureNotSupported, Message: "cached plan must not change result type", Routine: "RevalidateCachedQuery"}
}
