package sqlmap

import (
	"context"
	"errors"
	"log/slog"
	"strconv"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// define runs a statement of DDL.
func (p *portal) define() (string, error) {
	s, statement := p.session, p.prepared.statement
	if err := s.checkWritable(ddl.Command(statement.Tree)); err != nil {
		return "", err
	}
	if n, ok := statement.Tree.(*parse.IndexStmt); ok && n.Concurrent {
		if err := s.checkAlone("CREATE INDEX CONCURRENTLY"); err != nil {
			return "", err
		}
	}
	if err := checkRoomToDefine(statement.Tree); err != nil {
		return "", err
	}
	actor, c := s.actor(), s.ddlContext(p.ctx)
	c.Warn, c.SessionRole, c.ReadSetting = s.warn, s.values().Identity.SessionRole, s.readRoleSetting
	c.SeizeRole = func(role types.OID) error { return s.rolesTxn().Own(p.ctx, roleLife(role)) }
	c.Statement, c.Params, c.Notice = statement, bind.Parameters{Types: p.prepared.Params}, s.notice
	c.AccessMethod, _ = s.show("default_table_access_method")
	c.Query = func(query *bind.Query, emit func(*vector.Batch) error) (int64, error) {
		optimized, err := s.optimize(p.ctx, query)
		if err != nil {
			return 0, err
		}
		return p.runPlan(optimized, p.request(), emit)
	}
	tag, err := ddl.Run(c)
	if err == nil {
		err = s.keepRoles(p.ctx, actor, c.RolesUsed)
	}
	if err == nil && len(c.RoleChanges) > 0 {
		err = s.changeRoles(p.ctx, actor, c.RoleChanges)
	}
	s.temporary.hasCommitActions = s.temporary.hasCommitActions || c.MadeCommitAction
	return tag, err
}

func (s *Session) ddlContext(ctx context.Context) *ddl.Context {
	return &ddl.Context{Context: ctx, Env: s.bindEnv(), Txn: s.tx.Txn, TempName: s.tempSchemaName}
}

// temporaryState is what a session knows of its temporary objects.
type temporaryState struct {
	// schema is the name of the session's own schema, or empty if it has never needed one.
	schema           string
	hasCommitActions bool
}

func (s *Session) tempSchemaName() string {
	s.temporary.schema = bind.TempAlias + "_" + strconv.Itoa(int(s.key.ProcessID))
	return s.temporary.schema
}

// tidy runs a change to the session's temporary objects as a statement of its transaction.
func (s *Session) tidy(ctx context.Context, change func(*ddl.Context) error) error {
	for {
		s.tx.StartStatement()
		if err := change(s.ddlContext(ctx)); !errors.Is(err, engine.ErrRestart) {
			return err
		}
		s.tx.RestartStatement()
	}
}

// commitTxn commits the engine's transaction, after the ON COMMIT actions of temporary tables.
func (s *Session) commitTxn() error {
	if s.temporary.hasCommitActions && s.tx.Started() {
		if err := s.tidy(s.ctx, ddl.PrepareCommit); err != nil {
			return err
		}
	}
	// The second transaction can meet no conflict, so it comes last.
	if err := s.tx.Commit(); err != nil || s.tx.roles == nil {
		return err
	}
	if s.authority.pending.Load() == nil {
		s.tx.roles.Rollback() // it has only locks
		return nil
	}
	return secondCommit(s.tx.roles.Commit())
}

// dropTemporary drops the temporary objects of a session that has ended.
func (s *Session) dropTemporary() {
	if s.temporary.schema == "" || s.space.IsRetired() {
		return
	}
	defer s.rollback()
	s.begin().Isolation = engine.ReadCommitted
	err := s.tidy(context.WithoutCancel(s.ctx), ddl.DropTemporary)
	if err == nil {
		err = s.tx.Commit()
	}
	if err != nil {
		slog.Warn("could not drop temporary objects", "schema", s.temporary.schema, "error", err)
	}
}

// discardObjects does what a DISCARD asks for temporary objects and sequences.
func (s *Session) discardObjects(target parse.DiscardMode) error {
	if target == parse.DISCARD_ALL || target == parse.DISCARD_SEQUENCES {
		s.drawn.forget()
	}
	if s.temporary.schema != "" && (target == parse.DISCARD_ALL || target == parse.DISCARD_TEMP) {
		return s.tidy(s.ctx, ddl.DropTemporary)
	}
	return nil
}
