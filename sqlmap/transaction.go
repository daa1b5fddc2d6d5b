package sqlmap

import (
	"cmp"
	"slices"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Status is a session's state between statements, as ReadyForQuery reports it.
type Status byte

// The states.
const (
	Idle          Status = 'I'
	InTransaction Status = 'T'
	Failed        Status = 'E'
)

// transaction is a session's side of a transaction.
type transaction struct {
	*engine.Txn
	// roles is a second transaction, on the default space, once a session in another has changed or relied on the roles.
	roles *engine.Txn
	// status is Idle for an implicit transaction, which the next Sync commits.
	status Status
	// hasOthers says that the running statement shares a simple query with others, and isPipelined that it follows an Execute.
	hasOthers, isPipelined bool
	// standsAlone says that its statement cannot be rolled back, so that it must not wait for Sync.
	standsAlone bool
	start       time.Time
	modes
	// before is what a rollback restores.
	before     sessionSettings
	savepoints []savepoint

	advisory      []claim
	subscriptions []subscription
	notifications []Notification
}

// modes is what SET TRANSACTION sets.
type modes struct {
	// isolation is the level's name if it was set, since READ UNCOMMITTED is shown as such.
	isolation string
	readOnly  bool
	// deferrable asks that a read-only transaction never fail to serialize, and none does.
	deferrable bool
}

type savepoint struct {
	name        string
	settings    sessionSettings
	roleChanges *[]catalog.Change
	readOnly    bool
	// These are the lengths of the transaction's lists.
	advisory, subscriptions, notifications int
}

// Status returns the state of the session's transaction.
func (s *Session) Status() Status {
	if s.tx == nil {
		return Idle
	}
	return s.tx.status
}

// begin returns the current transaction, starting an implicit one if there is none.
func (s *Session) begin() *transaction {
	if s.tx == nil {
		s.followRole()
		values := s.values()
		s.tx = &transaction{Txn: s.space.Begin(), status: Idle, start: time.Now(), modes: modes{deferrable: values.Deferrable}, before: s.settings}
		s.tx.Isolation, s.tx.readOnly = values.Isolation, values.ReadOnly || s.tx.IsStandby()
	}
	return s.tx
}

// Sync commits the implicit transaction, if there is one.
func (s *Session) Sync() (err error) {
	defer sqlerr.Recover(&err)
	if s.Status() != Idle {
		return nil
	}
	return s.commit()
}

func (s *Session) commit() error {
	if s.tx == nil {
		return nil
	}
	s.tx.Asynchronous = s.values().AsynchronousCommit
	cursors, err := s.holdCursors()
	if err = cmp.Or(err, s.checkMailboxes()); err == nil {
		for _, cursor := range cursors {
			cursor.depth = held
		}
		s.closePortals(0)
		err = s.commitTxn()
	}
	if err != nil {
		for _, cursor := range cursors {
			s.ClosePortal(cursor.name)
		}
		s.rollback()
		return err
	}
	s.publish()
	s.authority.pending.Store(nil)
	s.db.advisory.releaseSince(s.tx, 0)
	s.restore(sessionSettings{s.settings.lasting, s.settings.lasting})
	s.tx = nil
	return nil
}

func (s *Session) rollback() {
	if s.tx != nil {
		s.closePortals(0)
		s.undo()
		s.tx = nil
	}
}

func (s *Session) undo() {
	s.tx.Rollback()
	s.tx.onRoles((*engine.Txn).Rollback)
	s.authority.pending.Store(nil)
	s.db.advisory.releaseSince(s.tx, 0)
	s.restore(s.tx.before)
}

// Abort undoes the work since the last savepoint at once, so that others need
// not wait for its locks. A transaction block is then failed until it is rolled back.
func (s *Session) Abort() {
	switch tx := s.tx; {
	case tx == nil || tx.status == Idle:
		s.rollback()
	case len(tx.savepoints) > 0:
		s.rollbackTo(len(tx.savepoints) - 1)
		tx.status = Failed
	default:
		for _, p := range s.portals {
			if p.depth != held {
				p.close() // but its name stays until the block ends
			}
		}
		s.undo()
		tx.status = Failed
	}
}

func (s *Session) rollbackTo(depth int) {
	tx, mark := s.tx, s.tx.savepoints[depth]
	s.closePortals(depth + 1)
	tx.RollbackTo(depth)
	tx.onRoles(func(t *engine.Txn) { t.RollbackTo(depth) })
	s.authority.pending.Store(mark.roleChanges)
	s.db.advisory.releaseSince(tx, mark.advisory)
	s.restore(mark.settings)
	tx.savepoints, tx.readOnly, tx.status = tx.savepoints[:depth+1], mark.readOnly, InTransaction
	tx.subscriptions, tx.notifications = tx.subscriptions[:mark.subscriptions], tx.notifications[:mark.notifications]
}

// checkNotFailed refuses, in a failed transaction, all but the statements that end the failure.
func (s *Session) checkNotFailed(statement *parse.Statement) error {
	if s.Status() != Failed || statement == nil {
		return nil
	}
	if n, ok := statement.Tree.(*parse.TransactionStmt); ok &&
		(n.Kind == parse.TRANS_STMT_COMMIT || n.Kind == parse.TRANS_STMT_ROLLBACK || n.Kind == parse.TRANS_STMT_ROLLBACK_TO) {
		return nil
	}
	return sqlerr.New(sqlerr.InFailedTransaction, "current transaction is aborted, commands ignored until end of transaction block")
}

func (s *Session) checkWritable(command string) error {
	if s.tx.readOnly {
		return s.errReadOnly(command)
	}
	return nil
}

// checkAlone refuses a statement that cannot be rolled back, unless it is all that its transaction holds.
func (s *Session) checkAlone(command string) error {
	if s.tx.status != Idle || s.tx.hasOthers {
		return sqlerr.New(sqlerr.ActiveTransaction, "%s cannot run inside a transaction block", command)
	}
	if s.tx.isPipelined {
		return sqlerr.New(sqlerr.ActiveTransaction, "%s cannot be executed within a pipeline", command)
	}
	s.tx.standsAlone = true
	return nil
}

func (s *Session) checkInBlock(command string) error {
	if s.tx.status == Idle {
		return sqlerr.New(sqlerr.NoActiveTransaction, "%s can only be used in transaction blocks", command)
	}
	return nil
}

func (s *Session) transactionStatement(n *parse.TransactionStmt) (tag string, err error) {
	switch n.Kind {
	case parse.TRANS_STMT_BEGIN, parse.TRANS_STMT_START:
		if s.tx.status != Idle {
			s.warn(sqlerr.ActiveTransaction, "there is already a transaction in progress")
		}
		if tag, s.tx.status = "BEGIN", InTransaction; n.Kind == parse.TRANS_STMT_START {
			tag = "START TRANSACTION"
		}
		return tag, s.setModes(n.Options, "")
	case parse.TRANS_STMT_COMMIT:
		return s.end("COMMIT", n.Chain)
	case parse.TRANS_STMT_ROLLBACK:
		return s.end("ROLLBACK", n.Chain)
	case parse.TRANS_STMT_SAVEPOINT:
		if err := s.checkInBlock("SAVEPOINT"); err != nil {
			return "", err
		}
		s.tx.Savepoint()
		s.tx.onRoles((*engine.Txn).Savepoint)
		s.tx.savepoints = append(s.tx.savepoints, savepoint{
			n.SavepointName, s.settings, s.authority.pending.Load(), s.tx.readOnly, len(s.tx.advisory), len(s.tx.subscriptions), len(s.tx.notifications),
		})
		return "SAVEPOINT", nil
	case parse.TRANS_STMT_RELEASE:
		depth, err := s.findSavepoint(n.SavepointName, "RELEASE SAVEPOINT")
		if err == nil {
			s.tx.Release(depth)
			s.tx.onRoles(func(t *engine.Txn) { t.Release(depth) })
			for _, p := range s.portals {
				p.depth = min(p.depth, depth)
			}
			s.tx.readOnly, s.tx.savepoints = s.tx.savepoints[depth].readOnly, s.tx.savepoints[:depth]
		}
		return "RELEASE", err
	case parse.TRANS_STMT_ROLLBACK_TO:
		depth, err := s.findSavepoint(n.SavepointName, "ROLLBACK TO SAVEPOINT")
		if err == nil {
			s.rollbackTo(depth)
		}
		return "ROLLBACK", err
	}
	return "", sqlerr.Unsupported("two-phase commit")
}

func (s *Session) findSavepoint(name, command string) (int, error) {
	if err := s.checkInBlock(command); err != nil {
		return 0, err
	}
	for depth, mark := range slices.Backward(s.tx.savepoints) {
		if mark.name == name {
			return depth, nil
		}
	}
	return 0, sqlerr.New(sqlerr.InvalidSavepoint, `savepoint "%s" does not exist`, name)
}

// end runs COMMIT or ROLLBACK, and returns which of them took place.
func (s *Session) end(command string, chain bool) (tag string, err error) {
	old := s.tx
	if old.status == Idle && chain {
		return "", s.checkInBlock(command + " AND CHAIN")
	} else if old.status == Idle {
		s.warn(sqlerr.NoActiveTransaction, "there is no transaction in progress")
	}
	if tag = "ROLLBACK"; command == "COMMIT" && old.status != Failed {
		tag, err = "COMMIT", s.commit()
	}
	if s.rollback(); chain && err == nil {
		next := s.begin()
		next.status, next.modes, next.Isolation = InTransaction, old.modes, old.Isolation
	}
	return tag, err
}
