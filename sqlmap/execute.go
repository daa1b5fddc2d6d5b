package sqlmap

import (
	"errors"
	"strconv"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/exec"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// execute runs the portal's statement and returns its command tag.
func (p *portal) execute() (tag string, err error) {
	s, statement := p.session, p.prepared.statement
	switch n := statement.Tree.(type) {
	case *parse.TransactionStmt:
		return s.transactionStatement(n)
	case *parse.VariableSetStmt:
		return s.setStatement(n)
	case *parse.VariableShowStmt:
		return p.showStatement(n)
	case *parse.PrepareStmt:
		return p.onSnapshot(func() (string, error) { return "PREPARE", p.prepareStatement(n) })
	case *parse.ExecuteStmt:
		s.tx.StartStatement()
		return p.executeStatement(n)
	case *parse.DeallocateStmt:
		return s.deallocate(n)
	case *parse.DeclareCursorStmt:
		return "DECLARE CURSOR", p.declare(n)
	case *parse.FetchStmt:
		return p.fetch(n)
	case *parse.ClosePortalStmt:
		return s.closeCursor(n)
	case *parse.DiscardStmt:
		return p.discard(n)
	case *parse.VacuumStmt:
		return p.onSnapshot(func() (string, error) { return p.vacuum(n) })
	case *parse.ListenStmt:
		s.listen(n.Conditionname, true)
		return "LISTEN", s.checkLeads("LISTEN")
	case *parse.UnlistenStmt:
		s.listen(n.Conditionname, false)
		return "UNLISTEN", nil
	case *parse.NotifyStmt:
		return "NOTIFY", s.notify(n.Conditionname, n.Payload)
	case *parse.CreatedbStmt:
		return "CREATE DATABASE", s.createSpace(p.ctx, n, statement.Graph)
	case *parse.DropdbStmt:
		return "DROP DATABASE", s.dropSpace(p.ctx, n)
	case *parse.ClearSpaceStmt:
		return "CLEAR SPACE", s.clearSpace(p.ctx, n)
	case *parse.CheckPointStmt:
		return "CHECKPOINT", s.checkpoint(p.ctx)
	case *parse.ExplainStmt:
		return p.onSnapshot(func() (string, error) { return "EXPLAIN", p.explain(n) })
	case *parse.TruncateStmt:
		return p.onSnapshot(func() (string, error) { return truncateTag, p.truncate(n) })
	case *parse.LockStmt:
		return p.lockTables(n)
	case *parse.CopyStmt:
		return p.onSnapshot(func() (string, error) {
			if err := s.authorizeCopy(n); err != nil {
				return "", err
			}
			return p.copy(n)
		})
	}
	switch {
	case p.plan != nil:
		return p.runQuery(p.plan)
	case bind.IsQuery(statement.Tree):
		return p.onSnapshot(p.query)
	case ddl.Command(statement.Tree) != "":
		return p.onSnapshot(p.define)
	}
	return "", sqlerr.Unsupported("%s", statement.Keywords())
}

// onSnapshot runs a statement on a snapshot of its own, and again on a newer one if a writer got in its way.
func (p *portal) onSnapshot(run func() (string, error)) (string, error) {
	tx := p.session.tx
	tx.LockTimeout = p.session.values().LockTimeout
	for {
		tx.StartStatement()
		tag, err := run()
		if err == nil {
			err = tx.CheckDangling(p.ctx)
		}
		if !errors.Is(err, engine.ErrRestart) {
			return tag, p.session.withoutSecrets(err)
		}
		tx.RestartStatement()
	}
}

func (p *portal) query() (string, error) {
	c, err := p.session.currentPlan(p.ctx, p.prepared)
	if err != nil {
		return "", err
	}
	return p.runQuery(c)
}

func (p *portal) runQuery(c *compiled) (string, error) {
	if err := p.relay(c.Fields); err != nil {
		return "", err
	}
	written, err := p.runPlan(c, p.request(), func(rows *vector.Batch) error {
		if c.Fields == nil {
			return nil
		}
		return p.emit(rows)
	})
	if c.Command == selectTag {
		return selectTag, err
	}
	return c.Command + " " + strconv.FormatInt(written, 10), err
}

func (p *portal) request() exec.Request {
	s := p.session
	return exec.Request{
		Env: expr.Env{Context: p.ctx, Style: s.style(), Params: p.params, Session: functions{s}, Sequences: sequences{s, s.tx.Snapshot()}},
		Txn: s.tx.Txn, Snapshot: p.snapshot, BatchSize: s.values().BatchSize,
	}
}

func (p *portal) runPlan(c *compiled, request exec.Request, emit func(*vector.Batch) error) (written int64, err error) {
	if c.writes != "" {
		if err := p.session.checkWritable(c.writes); err != nil {
			return 0, err
		}
	}
	if err := p.session.authorize(c.Query); err != nil {
		return 0, err
	}
	for _, table := range c.tables {
		request.Txn.NoteRead(table.def)
	}
	request.Serial = c.isVolatile
	return exec.Run(c.Root, request, emit)
}
