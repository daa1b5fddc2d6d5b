package sqlmap

import (
	"context"
	"fmt"
	"slices"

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
	plan      *compiled
	// isSimple marks a statement of a simple query, which is described only as it runs.
	isSimple bool
}

// Prepare parses and describes one statement, and keeps it under a name. The
// types of the parameters that declared leaves out, or gives as 0, are inferred.
func (s *Session) Prepare(name, text string, declared []uint32) (err error) {
	defer sqlerr.Recover(&err)
	if name == "" {
		delete(s.prepared, "")
	}
	statements, err := s.db.cache.parse(text)
	if err != nil {
		return err
	}
	p := &Prepared{Params: make([]*types.Type, len(declared))}
	switch {
	case len(statements) > 1:
		return sqlerr.New(sqlerr.SyntaxError, "cannot insert multiple commands into a prepared statement")
	case len(statements) == 1:
		p.statement = statements[0]
	}
	for i, oid := range declared {
		if t := types.ByOID(types.OID(oid)); oid != 0 && (t == nil || t.IsPolymorphic()) {
			return sqlerr.Unsupported("the type with OID %d, declared for parameter $%d,", oid, i+1)
		} else if t != types.Unknown {
			p.Params[i] = t
		}
	}
	if err := s.checkNotFailed(p.statement); err != nil {
		return err
	}
	if err := s.describe(p); err != nil {
		return p.statement.Locate(err)
	}
	if s.prepared[name] != nil {
		return sqlerr.New(sqlerr.DuplicatePreparedStatement, `prepared statement "%s" already exists`, name)
	}
	s.prepared[name] = p
	return nil
}

// describe fills in a statement's parameters and result without running it.
func (s *Session) describe(p *Prepared) (err error) {
	var tree parse.Syntax
	if p.statement != nil {
		tree = p.statement.Tree
	}
	params := bind.Parameters{Types: p.Params, Open: true}
	switch n := tree.(type) {
	case *parse.VariableShowStmt:
		p.Fields = showFields(n)
	case *parse.ExplainStmt:
		s.begin().StartStatement()
		query, err := s.bindEnv().Statement(parse.Unwrap(n.Query), params)
		if err != nil {
			return err
		}
		p.Params, p.Fields = query.Params, explainFields
	default:
		if !bind.IsQuery(tree) {
			break
		}
		s.begin().StartStatement()
		ctx, cancel := context.WithCancelCause(s.ctx)
		defer cancel(nil)
		defer s.watch(&cancel)()
		if p.plan, err = s.compile(ctx, p.statement, params); err != nil {
			return err
		}
		p.Params, p.Fields = p.plan.Params, p.plan.Fields
	}
	for i, t := range p.Params {
		if t == nil { // a statement that reads no parameters may still be given some
			p.Params[i] = types.Text
		}
	}
	return nil
}

// Statement returns the prepared statement with a name.
func (s *Session) Statement(name string) (*Prepared, error) {
	switch p := s.prepared[name]; {
	case p != nil:
		return p, nil
	case name == "":
		return nil, sqlerr.New(sqlerr.InvalidStatementName, "unnamed prepared statement does not exist")
	}
	return nil, sqlerr.New(sqlerr.InvalidStatementName, `prepared statement "%s" does not exist`, name)
}

// CloseStatement forgets a prepared statement, if there is one with that name.
func (s *Session) CloseStatement(name string) { delete(s.prepared, name) }

// Binding is the values and formats that make a portal of a prepared statement.
type Binding struct {
	Portal, Statement string
	// Values is nil where a parameter is NULL.
	Values [][]byte
	// Each list of formats is empty for all text, or has one for all, or one for each.
	BinaryValues, BinaryResults []bool
}

// Bind makes a portal.
func (s *Session) Bind(b Binding) (err error) {
	defer sqlerr.Recover(&err)
	prepared, err := s.Statement(b.Statement)
	if err != nil {
		return err
	}
	binaryValues, ok := spread(b.BinaryValues, len(b.Values))
	if !ok {
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d parameter formats but %d parameters", len(b.BinaryValues), len(b.Values))
	}
	if len(b.Values) != len(prepared.Params) {
		return sqlerr.New(sqlerr.ProtocolViolation, `bind message supplies %d parameters, but prepared statement "%s" requires %d`,
			len(b.Values), b.Statement, len(prepared.Params))
	}
	if err := s.checkNotFailed(prepared.statement); err != nil {
		return err
	}
	if b.Portal != "" && s.portals[b.Portal] != nil {
		return sqlerr.New(sqlerr.DuplicateCursor, `cursor "%s" already exists`, b.Portal)
	}
	s.begin()
	values, style := make([]types.Value, len(b.Values)), s.style()
	for i, data := range b.Values {
		if values[i], err = readParameter(prepared.Params[i], data, binaryValues != nil && binaryValues[i], style); err != nil {
			failure := sqlerr.From(err)
			if failure.Where = fmt.Sprintf(`portal "%s" parameter $%d`, b.Portal, i+1); b.Portal == "" {
				failure.Where = fmt.Sprintf("unnamed portal parameter $%d", i+1)
			}
			return failure
		}
	}
	binaryResults, ok := spread(b.BinaryResults, len(prepared.Fields))
	if !ok && prepared.Fields != nil {
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d result formats but query has %d columns", len(b.BinaryResults), len(prepared.Fields))
	}
	s.ClosePortal(b.Portal)
	p := s.newPortal(prepared, values)
	p.layout.Binary, s.portals[b.Portal] = binaryResults, p
	return nil
}

// spread returns a format for each of count items, or nil if all are text.
func spread(formats []bool, count int) (each []bool, ok bool) {
	switch len(formats) {
	case 0:
		return nil, true
	case 1:
		return slices.Repeat(formats, count), true
	}
	return formats, len(formats) == count
}

func readParameter(t *types.Type, data []byte, binary bool, style *types.Style) (types.Value, error) {
	switch text := string(data); {
	case data == nil:
		return types.Null, nil
	case binary:
		return t.Decode(text)
	default:
		if err := types.CheckEncoding(text); err != nil {
			return types.Null, err
		}
		return t.Parse(style, text)
	}
}
