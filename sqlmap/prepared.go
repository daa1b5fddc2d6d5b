package sqlmap

import (
	"context"
	"slices"
	"time"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Prepared is a statement whose parameters and result are known.
type Prepared struct {
	Params []*types.Type
	// Fields is nil if the statement gives no rows.
	Fields []Field

	statement *parse.Statement // nil if empty
	// text is all that the client sent with it.
	text    string
	created time.Time
	plan    *compiled
	// isFixed says that it may use no parameters beyond Params.
	isFixed, isFromSQL bool
	// isSimple marks a statement of a simple query, which is described only as it runs.
	isSimple bool
}

// Prepare parses and describes one statement, and keeps it under a name. The
// types of the parameters that declared leaves out, or gives as 0, are inferred.
func (s *Session) Prepare(name, text string, declared []uint32) (err error) {
	defer s.endWork(&err)
	defer sqlerr.Recover(&err)
	if s.startWork(text); name == "" {
		s.CloseStatement("")
	}
	statements, err := s.db.cache.parse(text)
	if err != nil {
		return err
	}
	p := &Prepared{text: text, Params: make([]*types.Type, len(declared))}
	switch {
	case len(statements) > 1:
		return sqlerr.New(sqlerr.SyntaxError, "cannot insert multiple commands into a prepared statement")
	case len(statements) == 1:
		p.statement = statements[0]
	}
	for i, oid := range declared {
		if t := s.typeWithOID(types.OID(oid)); oid != 0 && (t == nil || t.IsPolymorphic()) {
			return sqlerr.Unsupported("the type with OID %d, declared for parameter $%d,", oid, i+1)
		} else if t != types.Unknown {
			p.Params[i] = t
		}
	}
	if err := s.checkNotFailed(p.statement); err != nil {
		return err
	}
	return s.keep(name, p)
}

// catalog returns the transaction's catalog, without making it take a snapshot.
func (s *Session) catalog() *catalog.Catalog {
	if s.tx != nil && s.tx.Started() {
		return s.tx.Snapshot().Catalog()
	}
	return s.space.Catalog()
}

// keep describes a statement and gives it a name.
func (s *Session) keep(name string, p *Prepared) error {
	if err := s.describe(p); err != nil {
		return p.statement.Locate(err)
	}
	if s.prepared[name] != nil {
		return sqlerr.New(sqlerr.DuplicatePreparedStatement, `prepared statement "%s" already exists`, name)
	}
	if name != "" {
		if err := checkRoomFor(s.prepared, s.db.limits.PreparedStatements, "prepared statements", "--max-prepared-statements"); err != nil {
			return err
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	p.created, s.prepared[name] = time.Now(), p
	return nil
}

// describe fills in a statement's parameters and result without running it.
func (s *Session) describe(p *Prepared) (err error) {
	var tree parse.Syntax
	if p.statement != nil {
		tree = p.statement.Tree
	}
	params := bind.Parameters{Types: p.Params, Open: !p.isFixed}
	switch n := tree.(type) {
	case *parse.VariableShowStmt:
		p.Fields = showFields(n)
	case *parse.ExplainStmt:
		options, _ := readExplainOptions(n.Options) // running it reports a bad one
		if p.Fields = options.fields(); n.Query.GetExecuteStmt() == nil {
			err = s.inferParams(p, n.Query, params)
		}
	case *parse.DeclareCursorStmt:
		err = s.inferParams(p, n.Query, params)
	case *parse.FetchStmt, *parse.ExecuteStmt:
		err = s.revalidate(p)
	default:
		if !bind.IsQuery(tree) {
			break
		}
		s.begin().StartStatement()
		ctx, done := s.planning()
		defer done()
		if p.plan, err = s.compile(ctx, p.statement, params); err != nil {
			return err
		}
		p.Params, p.Fields = p.plan.Params, p.plan.Fields
	}
	if i := slices.Index(p.Params, nil); i >= 0 && err == nil {
		return sqlerr.New(sqlerr.IndeterminateDatatype, "could not determine data type of parameter $%d", i+1)
	}
	return err
}

// inferParams gives a statement the parameters of the query within it.
func (s *Session) inferParams(p *Prepared, inner *parse.Node, params bind.Parameters) error {
	s.begin().StartStatement()
	query, err := s.bindEnv().Statement(parse.Unwrap(inner), params)
	if err == nil {
		p.Params = query.Params
	}
	return err
}

// planning returns the context for making a plan outside a portal.
func (s *Session) planning() (ctx context.Context, done func()) {
	ctx, cancel := context.WithCancelCause(s.ctx)
	unwatch := s.watch(&cancel)
	return ctx, func() {
		unwatch()
		cancel(nil)
	}
}

// revalidate brings a statement's plan and result up to date. For a query it takes a new snapshot.
func (s *Session) revalidate(p *Prepared) error {
	if p.statement == nil {
		return nil
	}
	switch n := p.statement.Tree.(type) {
	case *parse.FetchStmt:
		if p.Fields = nil; s.portals[n.Portalname] != nil && !n.Ismove {
			p.Fields = s.portals[n.Portalname].layout.Fields
		}
	case *parse.ExecuteStmt:
		if p.Fields = nil; s.prepared[n.Name] != nil {
			p.Fields = s.prepared[n.Name].Fields
		}
	}
	if p.plan == nil || p.plan.isCurrent(s.begin().StartStatement(), s.planSettings(), s.actor()) {
		return nil
	}
	ctx, done := s.planning()
	defer done()
	_, err := s.currentPlan(ctx, p)
	return p.statement.Locate(err)
}

// DescribeStatement returns the prepared statement with a name, even with an error if only its result is in doubt.
func (s *Session) DescribeStatement(name string) (_ *Prepared, err error) {
	defer sqlerr.Recover(&err)
	p, err := s.statement(name)
	if err != nil {
		return nil, err
	}
	if s.Status() == Failed && p.Fields != nil {
		return nil, s.checkNotFailed(p.statement)
	} else if s.Status() == Failed {
		return p, nil
	}
	s.startWork(p.text)
	return p, s.revalidate(p)
}

func (s *Session) statement(name string) (*Prepared, error) {
	switch p := s.prepared[name]; {
	case p != nil:
		return p, nil
	case name == "":
		return nil, sqlerr.New(sqlerr.InvalidStatementName, "unnamed prepared statement does not exist")
	}
	return nil, sqlerr.New(sqlerr.InvalidStatementName, `prepared statement "%s" does not exist`, name)
}

// CloseStatement forgets a prepared statement, if there is one with that name.
func (s *Session) CloseStatement(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.prepared, name)
}
