package sqlmap

import (
	"context"
	"log/slog"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

// Monitor says what operators are told of statements.
type Monitor struct {
	// SlowQuery, unless it is 0, is the time from which a statement is logged.
	SlowQuery time.Duration
	// OnQuery, if not nil, is given the time that each simple query, or each execution of a portal, took.
	OnQuery func(time.Duration)
}

// Census counts sessions by what they are doing.
type Census struct{ Active, Idle, IdleInTransaction int }

// Census counts the sessions that are open.
func (d *Database) Census() (census Census) {
	for _, s := range d.allSessions() {
		s.mu.Lock()
		switch s.activity.State {
		case activeState:
			census.Active++
		case idleStates[InTransaction], idleStates[Failed]:
			census.IdleInTransaction++
		default:
			census.Idle++
		}
		s.mu.Unlock()
	}
	return census
}

// endQuery, when deferred, reports on the query that began with startWork.
func (s *Session) endQuery(err *error) {
	if took := s.endWork(err); s.db.Monitor.OnQuery != nil {
		s.db.Monitor.OnQuery(took)
	}
}

// endWork, when deferred, logs what began with startWork if an operator should know of it.
func (s *Session) endWork(err *error) time.Duration {
	took := time.Since(s.activity.QueryStart)
	switch slow := s.db.Monitor.SlowQuery; {
	case *err != nil && sqlerr.Is(*err, sqlerr.InternalError):
		s.logQuery(slog.LevelError, "a query met an internal error", took, *err)
	case *err != nil && sqlerr.Is(*err, sqlerr.OutOfMemory):
		s.logQuery(slog.LevelWarn, "a query ran out of memory", took, *err)
	case slow > 0 && took >= slow:
		s.logQuery(slog.LevelWarn, "slow query", took, *err)
	case *err != nil:
		s.logQuery(slog.LevelDebug, "a query failed", took, *err)
	}
	return took
}

// logQuery leaves out parameters and the error's message, since either may hold a secret.
func (s *Session) logQuery(level slog.Level, message string, took time.Duration, err error) {
	const longestLogged = 4 << 10
	ctx := context.WithoutCancel(s.ctx)
	if !slog.Default().Enabled(ctx, level) {
		return
	}
	attributes := []slog.Attr{
		slog.Float64("duration_ms", float64(took.Microseconds())/1000), slog.Int("pid", int(s.key.ProcessID)),
		slog.String("user", access.RoleName(s.actor().Roles, s.authority.login)), slog.String("space", s.space.Name()),
		slog.String("query", shorten(s.activity.Query, longestLogged)),
	}
	if err != nil {
		attributes = append(attributes, slog.String("sqlstate", string(sqlerr.From(err).Code)))
	}
	slog.LogAttrs(ctx, level, message, attributes...)
}

// shorten returns the start of a client's text, without its passwords, as a string that does not keep the rest alive.
func shorten(text string, most int) string {
	if len(text) <= most {
		return strings.ToValidUTF8(parse.Redact(text), "\uFFFD")
	}
	return strings.ToValidUTF8(parse.Redact(text[:most]), "") + "…"
}
