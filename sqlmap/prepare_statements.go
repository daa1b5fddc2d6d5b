package sqlmap

import (
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

func (p *portal) prepareStatement(n *parse.PrepareStmt) (err error) {
	s := p.session
	prepared := &Prepared{statement: p.prepared.statement.Inner, text: p.prepared.text, isFromSQL: true, Params: make([]*types.Type, len(n.Argtypes))}
	for i, node := range n.Argtypes {
		t, _, err := s.bindEnv().Type(node.GetTypeName())
		if err != nil {
			return err
		}
		if t != types.Unknown {
			prepared.Params[i] = t
		}
	}
	return s.keep(n.Name, prepared)
}

// target returns the statement that an EXECUTE names, and the values of its parameters.
func (p *portal) target(n *parse.ExecuteStmt) (*Prepared, []types.Value, error) {
	prepared, err := p.session.statement(n.Name)
	if err != nil || len(prepared.Params) == 0 {
		return prepared, nil, err
	}
	if len(n.Params) != len(prepared.Params) {
		return nil, nil, sqlerr.New(sqlerr.SyntaxError, `wrong number of parameters for prepared statement "%s"`, n.Name).
			WithDetail("Expected %d parameters but got %d.", len(prepared.Params), len(n.Params))
	}
	args, err := p.session.bindEnv().Arguments(n.Params, prepared.Params, p.prepared.Params)
	if err != nil {
		return nil, nil, err
	}
	env, values := p.request().Env, make([]types.Value, len(args))
	for i, arg := range args {
		if values[i], err = env.Value(arg); err != nil {
			return nil, nil, err
		}
	}
	return prepared, values, nil
}

func (p *portal) executeStatement(n *parse.ExecuteStmt) (tag string, err error) {
	prepared, values, err := p.target(n)
	if err != nil || prepared.statement == nil {
		return "EXECUTE", err
	}
	if err := p.session.revalidate(prepared); err != nil {
		return "", err
	}
	if err := p.relay(prepared.Fields); err != nil {
		return "", err
	}
	inner := p.session.newPortal(prepared, values)
	defer inner.close()
	_, err = inner.forward(allRows, p.emit)
	return inner.tag, err
}

func (s *Session) deallocate(n *parse.DeallocateStmt) (tag string, err error) {
	if n.Name == "" {
		s.deallocateAll()
		return "DEALLOCATE ALL", nil
	}
	_, err = s.statement(n.Name)
	s.CloseStatement(n.Name)
	return "DEALLOCATE", err
}

func (s *Session) deallocateAll() {
	for name := range s.prepared {
		if name != "" {
			s.CloseStatement(name)
		}
	}
}
