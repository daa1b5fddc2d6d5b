package sqlmap

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/expr"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/pgcatalog"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

// Session is one client's connection to a space. It belongs to one goroutine.
//
// When a method returns an error, or the caller finds one in a client's message,
// the caller must call Abort before anything else.
type Session struct {
	db        *Database
	ctx       context.Context
	client    Client
	key       CancelKey
	authority authority
	space     *engine.Space
	terminate context.CancelCauseFunc
	// unwatch keeps the retirement of a replica from calling terminate.
	unwatch func() bool

	// initial is what RESET returns to.
	initial  *settings.Values
	reported *settings.Values

	random expr.Random

	// mu is held to change these, since the workers of statements and other sessions look at them.
	mu       sync.Mutex
	settings sessionSettings
	prepared map[string]*Prepared
	portals  map[string]*portal
	activity pgcatalog.Activity
	// warnings are from workers, which cannot call the client themselves.
	warnings []*sqlerr.Error

	tx        *transaction // nil between transactions
	drawn     drawnValues
	temporary temporaryState
	mailbox   mailbox
	advisory  advisoryHolder
	idleTimer *time.Timer
	closed    chan struct{}
	// nesting counts the portals that are running, one within another.
	nesting     int
	isCancelled atomic.Bool
	// running cancels the statement that is running, if one is.
	running atomic.Pointer[context.CancelCauseFunc]
}

// Startup is what a client asks for when it connects.
type Startup struct {
	User, Space string
	Settings    []Setting
	// Terminate ends the connection, from any goroutine, and tells the client why.
	Terminate context.CancelCauseFunc
}

// Setting is the value of a run-time parameter.
type Setting struct{ Name, Value string }

// Connect starts a session for a client that has met its Challenge. The session
// lasts until Close. When ctx ends, its statements are cancelled.
func (d *Database) Connect(ctx context.Context, startup Startup, client Client) (*Session, error) {
	role, err := d.loginRole(startup.User)
	if err != nil {
		return nil, err
	}
	space, err := d.engine.Open(startup.Space)
	if err != nil {
		return nil, err
	}
	s := &Session{
		db: d, ctx: ctx, client: client, space: space, terminate: startup.Terminate,
		prepared: map[string]*Prepared{}, portals: map[string]*portal{},
		activity: pgcatalog.Activity{Start: time.Now()}, closed: make(chan struct{}),
		mailbox: mailbox{channels: map[string]bool{}, arrived: make(chan struct{}, 1)}, advisory: advisoryHolder{claims: map[claim]bool{}},
	}
	if err := s.admit(role, startup.Settings); err != nil {
		space.Close()
		return nil, err
	}
	s.unwatch = space.OnRetirement(s.terminate)
	return s, nil
}

// Close ends the session, and rolls back its transaction.
func (s *Session) Close() {
	s.unwatch()
	s.stopIdleTimer()
	s.rollback()
	s.closePortals(held)
	s.db.advisory.releaseAll(s)
	s.dropTemporary()
	s.db.unregister(s)
	s.space.Close()
	close(s.closed)
}

// CancelKey returns the key with which Database.Cancel stops this session's statement.
func (s *Session) CancelKey() CancelKey { return s.key }

func (s *Session) notice(notice *sqlerr.Error) {
	if s.values().SendsNotices {
		s.client.Notice("NOTICE", notice)
	}
}

func (s *Session) warn(code sqlerr.Code, format string, args ...any) {
	if s.values().SendsWarnings {
		s.client.Notice("WARNING", sqlerr.New(code, format, args...))
	}
}

// maxWarnings bounds those that wait for a batch of rows to be sent.
const maxWarnings = 10_000

// warnLater is warn for any goroutine.
func (s *Session) warnLater(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.settings.current.SendsWarnings && len(s.warnings) < maxWarnings {
		s.warnings = append(s.warnings, sqlerr.New(sqlerr.Warning, format, args...))
	}
}

func (s *Session) sendWarnings() {
	s.mu.Lock()
	warnings := s.warnings
	s.warnings = nil
	s.mu.Unlock()
	for _, warning := range warnings {
		s.client.Notice("WARNING", warning)
	}
}

// Query runs the statements of a simple query. Unless they say otherwise they are one transaction.
func (s *Session) Query(text string) (err error) {
	defer s.endQuery(&err)
	defer sqlerr.Recover(&err)
	s.startWork(text)
	s.CloseStatement("")
	s.ClosePortal("")
	if p := s.lifted(text); p != nil {
		return s.runSimple(p, true)
	}
	statements, err := s.db.cache.parse(text)
	if err != nil {
		return err
	}
	if len(statements) == 0 {
		s.client.Empty()
		return s.Sync()
	}
	for i, statement := range statements {
		if err := s.checkNotFailed(statement); err != nil {
			return err
		}
		s.begin().hasOthers = len(statements) > 1
		p := s.newPortal(&Prepared{statement: statement, text: text, isSimple: true}, nil)
		if err := s.runSimple(p, i == len(statements)-1); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) runSimple(p *portal, isLast bool) error {
	tag, err := p.send(allRows)
	if p.close(); err == nil && isLast {
		err = s.Sync() // a commit that fails must not follow a tag that says all is well
	}
	if err == nil {
		s.client.Complete(tag)
	}
	return err
}

// functions gives SQL functions their view of a session.
type functions struct{ *Session }

func (f functions) User() string         { return f.actor().Name }
func (f functions) Space() string        { return f.space.Name() }
func (f functions) Random() *expr.Random { return &f.random }
func (f functions) ProcessID() int32     { return f.key.ProcessID }

func (f functions) Setting(name string) (string, error) { return f.show(name) }

func (f functions) Set(name, value string, local bool) error { return f.set(name, value, local) }

func (f functions) Reset(name string, local bool) error { return f.reset(name, local) }
