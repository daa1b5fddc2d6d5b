package sqlmap

import (
	"context"
	"errors"
	"iter"
	"math"
	"strconv"
	"time"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// portal is one execution of a statement.
//
// Asked for all its rows, it simply runs. Asked for some, it runs as a
// coroutine that stops whenever the client has had enough, so that no more of
// the result is ever computed or held than one batch.
type portal struct {
	session  *Session
	prepared *Prepared
	params   []types.Value
	layout   Layout
	ctx      context.Context
	cancel   context.CancelCauseFunc

	// wanted is how many more rows the client has asked for, and sent how many it has had since it asked.
	wanted, sent int64
	// pause, resume and stop are the coroutine's, if there is one.
	pause  func(struct{}) bool
	resume func() (struct{}, bool)
	stop   func()

	isRunning, isDone bool
	tag               string
	err               error
}

const allRows = math.MaxInt64

var errPortalClosed = errors.New("sqlmap: the portal was closed")

func (s *Session) newPortal(prepared *Prepared, params []types.Value) *portal {
	p := &portal{session: s, prepared: prepared, params: params, layout: Layout{Fields: prepared.Fields}}
	p.ctx, p.cancel = context.WithCancelCause(s.ctx)
	return p
}

// fetch sends up to count rows. It returns the command tag, or "" if there may be more rows.
func (p *portal) fetch(count int64) (tag string, err error) {
	p.wanted, p.sent, p.isRunning = count, 0, true
	defer func() { p.isRunning = false }()
	defer p.session.watch(&p.cancel)()
	switch {
	case p.isDone:
	case p.resume == nil && (count == allRows || p.layout.Fields == nil):
		p.run()
	default:
		if p.resume == nil {
			p.resume, p.stop = iter.Pull(func(pause func(struct{}) bool) {
				p.pause = pause
				p.run()
			})
		}
		if _, paused := p.resume(); paused {
			return "", nil
		}
	}
	if p.tag == selectTag {
		return p.tag + " " + strconv.FormatInt(p.sent, 10), p.err
	}
	return p.tag, p.err
}

// selectTag is completed by the number of rows that the last fetch sent.
const selectTag = "SELECT"

func (p *portal) run() {
	defer func() { p.isDone, p.err = true, p.prepared.statement.Locate(p.err) }()
	defer sqlerr.Recover(&p.err)
	p.tag, p.err = p.execute()
}

// watch lets a cancel request, or the statement timeout, call cancel until the returned function is called.
func (s *Session) watch(cancel *context.CancelCauseFunc) (done func()) {
	outer := s.running.Swap(cancel)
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

// announce says what the rows will be, unless the client has been told by Describe.
func (p *portal) announce(fields []Field) {
	if p.prepared.isSimple && p.layout.Fields == nil && fields != nil {
		p.layout.Fields = fields
		p.session.client.Describe(p.layout)
	}
}

// emit sends rows to the client, pausing whenever it has all that it asked for.
func (p *portal) emit(style *types.Style, rows *vector.Batch) error {
	for rest := rows.Sel; len(rest) > 0; {
		part := vector.Batch{Columns: rows.Columns, Len: rows.Len, Sel: rest[:min(int64(len(rest)), p.wanted)]}
		if err := p.session.client.Rows(p.layout, style, &part); err != nil {
			return err
		}
		count := len(part.Sel)
		rest, p.sent = rest[count:], p.sent+int64(count)
		if p.wanted -= int64(count); p.wanted == 0 && !p.pause(struct{}{}) {
			return errPortalClosed
		}
	}
	return nil
}

// emitLines sends a result of one text column.
func (p *portal) emitLines(fields []Field, lines []string) error {
	p.announce(fields)
	for _, line := range lines {
		row := &vector.Batch{Columns: []*vector.Vector{{Rep: types.StrRep, Strs: []string{line}}}}
		row.SetLen(1)
		if err := p.emit(nil, row); err != nil {
			return err
		}
	}
	return nil
}

func (p *portal) close() {
	if p.isRunning { // it is the COMMIT or ROLLBACK that is closing all portals
		return
	}
	p.cancel(errPortalClosed)
	if p.stop != nil {
		p.stop()
	}
}

func (s *Session) portal(name string) (*portal, error) {
	if p := s.portals[name]; p != nil {
		return p, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidCursorName, `portal "%s" does not exist`, name)
}

// DescribePortal returns the layout of a portal's rows.
func (s *Session) DescribePortal(name string) (Layout, error) {
	p, err := s.portal(name)
	if err != nil {
		return Layout{}, err
	}
	return p.layout, nil
}

// Execute sends a portal's next rows: at most maxRows of them, unless that is 0.
func (s *Session) Execute(name string, maxRows int64) (err error) {
	defer sqlerr.Recover(&err)
	p, err := s.portal(name)
	switch {
	case err != nil:
		return err
	case p.prepared.statement == nil:
		s.client.Empty()
		return nil
	case p.isDone && (p.layout.Fields == nil || p.err != nil):
		return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `portal "%s" cannot be run`, name)
	case maxRows <= 0:
		maxRows = allRows
	}
	if err := s.checkNotFailed(p.prepared.statement); err != nil {
		return err
	}
	tag, err := p.fetch(maxRows)
	if s.portals[name] != p {
		p.close()
	}
	switch {
	case err != nil:
		return err
	case tag == "":
		s.client.Suspend()
	default:
		s.client.Complete(tag)
	}
	if s.tx != nil {
		s.tx.hasOthers = true
	}
	return nil
}

// ClosePortal ends a portal, if there is one with that name.
func (s *Session) ClosePortal(name string) {
	if p := s.portals[name]; p != nil {
		delete(s.portals, name)
		p.close()
	}
}

func (s *Session) closePortals() {
	for name := range s.portals {
		s.ClosePortal(name)
	}
}
