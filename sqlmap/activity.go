package sqlmap

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
	"github.com/edgewire-db/edgewire/sqlmap/internal/pgcatalog"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

const activeState = "active"

var idleStates = map[Status]string{Idle: "idle", InTransaction: "idle in transaction", Failed: "idle in transaction (aborted)"}

// startWork records that the session is acting on a client's text. A cancel request from before then is void.
func (s *Session) startWork(text string) {
	s.stopIdleTimer()
	s.isCancelled.Store(false)
	now := time.Now()
	s.mu.Lock()
	defer s.mu.Unlock()
	a := &s.activity
	a.State, a.Query, a.QueryStart, a.StateChange = activeState, text, now, now
	if s.tx == nil {
		a.TransactionStart = now
	}
}

// Ready records that the session is waiting for its client, and returns its status.
func (s *Session) Ready() Status {
	const longestKept = 64 << 10
	status := s.Status()
	s.mu.Lock()
	if len(s.activity.Query) > 2*longestKept {
		s.activity.Query = shorten(s.activity.Query, longestKept)
	}
	s.activity.State, s.activity.StateChange = idleStates[status], time.Now()
	if status != InTransaction {
		s.activity.TransactionStart = time.Time{}
	}
	s.mu.Unlock()

	limit, code, kind := s.values().IdleInTransactionTimeout, sqlerr.IdleInTransactionTimeout, "idle-in-transaction"
	if status == Idle {
		limit, code, kind = s.values().IdleTimeout, sqlerr.IdleSessionTimeout, "idle-session"
	}
	if s.stopIdleTimer(); limit > 0 {
		cause := sqlerr.New(code, "terminating connection due to %s timeout", kind)
		s.idleTimer = time.AfterFunc(limit, func() { s.terminate(cause) })
	}
	return status
}

func (s *Session) stopIdleTimer() {
	if s.idleTimer != nil {
		s.idleTimer.Stop()
		s.idleTimer = nil
	}
}

// watch lets a cancel request, or the statement timeout, call cancel until the returned function is called.
func (s *Session) watch(cancel *context.CancelCauseFunc) (done func()) {
	outer := s.running.Swap(cancel)
	if s.isCancelled.Load() {
		(*cancel)(context.Canceled)
	}
	timeout := s.values().StatementTimeout
	if timeout == 0 {
		return func() { s.running.Store(outer) }
	}
	timer := time.AfterFunc(timeout, func() { (*cancel)(context.DeadlineExceeded) })
	return func() {
		timer.Stop()
		s.running.Store(outer)
	}
}

// interrupt cancels the running statement, or the next one of the same message.
func (s *Session) interrupt() {
	s.isCancelled.Store(true)
	if cancel := s.running.Load(); cancel != nil {
		(*cancel)(context.Canceled)
	}
}

// other returns the session with a process id, or warns that there is none.
func (f functions) other(processID int32) *Session {
	s := f.db.session(processID)
	if s == nil {
		f.warnLater("PID %d is not a PostgreSQL backend process", processID)
	}
	return s
}

func (f functions) Cancel(processID int32) bool {
	s := f.other(processID)
	if s != nil {
		s.interrupt()
	}
	return s != nil
}

func (f functions) Terminate(ctx context.Context, processID int32, wait time.Duration) (bool, error) {
	s := f.other(processID)
	if s == nil {
		return false, nil
	}
	if s.terminate(sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command")); wait == 0 {
		return true, context.Cause(ctx)
	}
	select {
	case <-s.closed:
		return true, nil
	case <-time.After(wait):
		f.warnLater("backend with PID %d did not terminate within %d milliseconds", processID, wait.Milliseconds())
		return false, nil
	case <-ctx.Done():
		return false, context.Cause(ctx)
	}
}

var _ pgcatalog.Session = functions{}

func (f functions) Settings() (current, initial *settings.Values) { return f.values(), f.initial }

func (f functions) Activities() (all []pgcatalog.Activity) {
	actor := f.actor()
	for _, s := range f.db.allSessions() {
		s.mu.Lock()
		a := s.activity
		a.Application, _ = s.settings.current.Show("application_name")
		s.mu.Unlock()
		if a.Query = parse.Redact(a.Query); !actor.Inherits(s.authority.login) && !actor.Inherits(catalog.ReadAllStats) && s != f.Session {
			a = pgcatalog.Activity{Application: a.Application, Query: "<insufficient privilege>"}
		}
		a.UserOID, a.User = s.authority.login, access.RoleName(actor.Roles, s.authority.login)
		a.ProcessID, a.Space, a.SpaceOID = s.key.ProcessID, s.space.Name(), s.space.OID()
		all = append(all, a)
	}
	slices.SortFunc(all, func(a, b pgcatalog.Activity) int { return cmp.Compare(a.ProcessID, b.ProcessID) })
	return all
}

// PreparedStatements, like Cursors, takes the mutex because a paused query's workers may call it while the session goes on.
func (f functions) PreparedStatements() (all []pgcatalog.PreparedStatement) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(f.prepared)) {
		if p := f.prepared[name]; name != "" {
			all = append(all, pgcatalog.PreparedStatement{Name: name, Text: parse.Redact(p.text), Created: p.created, Params: p.Params, IsFromSQL: p.isFromSQL})
		}
	}
	return all
}

func (f functions) Cursors() (all []pgcatalog.Cursor) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(f.portals)) {
		p := f.portals[name]
		all = append(all, pgcatalog.Cursor{
			Name: name, Text: parse.Redact(p.prepared.text), Created: p.created, IsHoldable: p.isHoldable, IsBinary: p.isBinary, IsScrollable: p.isScrollable,
		})
	}
	return all
}
