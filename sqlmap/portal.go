package sqlmap

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
)

// portal is one execution of a statement. Bind and DECLARE make those that have names.
type portal struct {
	session  *Session
	name     string
	prepared *Prepared
	params   []types.Value
	layout   Layout
	ctx      context.Context
	cancel   context.CancelCauseFunc

	// plan and snapshot are those of a query that only reads, as of when the portal was made.
	plan     *compiled
	snapshot *engine.Snapshot
	// emit takes the rows of the running statement.
	emit sink
	source

	cursorOptions
	created time.Time
	// depth is the number of savepoints when the portal was made, or held.
	depth int

	isRunning, isDone bool
	tag               string
	err               error
}

// held is the depth of a cursor that has outlived its transaction.
const held = -1

var errPortalClosed = errors.New("sqlmap: the portal was closed")

func (s *Session) newPortal(prepared *Prepared, params []types.Value) *portal {
	p := &portal{session: s, prepared: prepared, params: params, layout: Layout{Fields: prepared.Fields}}
	p.ctx, p.cancel = context.WithCancelCause(s.ctx)
	return p
}

// open gives a portal a name. A query that only reads will not see what is written from now on.
func (p *portal) open(name string) {
	s := p.session
	s.ClosePortal(name)
	s.mu.Lock()
	p.name, p.created, p.depth, s.portals[name] = name, time.Now(), len(s.tx.savepoints), p
	s.mu.Unlock()
	if c := p.prepared.plan; c != nil && c.writes == "" {
		p.plan, p.snapshot = c, s.tx.Snapshot()
	}
}

func (s *Session) checkPortalIsFree(name string) error {
	switch {
	case name == "":
		return nil
	case s.portals[name] != nil:
		return sqlerr.New(sqlerr.DuplicateCursor, `cursor "%s" already exists`, name)
	}
	return checkRoomFor(s.portals, s.db.limits.Portals, "cursors and portals", "--max-portals")
}

// send gives the client up to count rows. It returns the command tag, or "" if there may be more rows.
func (p *portal) send(count int64) (tag string, err error) {
	s := p.session
	sent, err := p.forward(count, func(rows *vector.Batch) error {
		s.sendWarnings()
		return s.client.Rows(p.layout, s.withNames(s.values().Style), rows)
	})
	s.sendWarnings()
	switch command := strings.TrimRight(p.tag, "0123456789"); {
	case err != nil || sent == count:
		return "", err
	case p.tag == selectTag:
		return selectTag + " " + strconv.FormatInt(sent, 10), nil
	case p.layout.Fields != nil && command != p.tag:
		return command + strconv.FormatInt(sent, 10), nil
	}
	return p.tag, nil
}

// selectTag is completed by the number of rows that were sent last.
const selectTag = "SELECT"

func (p *portal) run(emit sink) {
	defer func() { p.isDone, p.err = true, p.prepared.statement.Locate(p.err) }()
	defer sqlerr.Recover(&p.err)
	p.emit = emit
	p.tag, p.err = p.execute()
}

// announce says what the rows will be, unless the client has been told by Describe.
func (p *portal) announce(fields []Field) {
	if p.prepared.isSimple && p.layout.Fields == nil && fields != nil {
		p.layout.Fields = fields
		p.session.client.Describe(p.layout)
	}
}

// relay is announce for rows whose source may have changed since Describe.
func (p *portal) relay(fields []Field) error {
	if p.announce(fields); !sameFields(p.layout.Fields, fields) {
		return errResultChanged()
	}
	p.layout.Fields = fields // an enumerated type may have new labels
	return nil
}

// emitText sends a result whose values are all strings, row after row.
func (p *portal) emitText(fields []Field, values ...string) error {
	p.announce(fields)
	for ; len(values) > 0; values = values[len(fields):] {
		row := &vector.Batch{}
		for _, value := range values[:len(fields)] {
			row.Columns = append(row.Columns, &vector.Vector{Rep: types.StrRep, Strs: []string{value}})
		}
		row.SetLen(1)
		if err := p.emit(row); err != nil {
			return err
		}
	}
	return nil
}

// close stops the statement and frees its rows.
func (p *portal) close() {
	if p.isRunning { // it is the statement that is closing all portals
		return
	}
	p.cancel(errPortalClosed)
	p.release()
	p.isDone, p.err = true, errPortalClosed
}

func (p *portal) errCannotRun() error {
	return sqlerr.New(sqlerr.ObjectNotInPrerequisiteState, `portal "%s" cannot be run`, p.name)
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
	if p.layout.Fields != nil {
		err = s.checkNotFailed(p.prepared.statement)
	}
	return p.layout, err
}

// Execute sends a portal's next rows: at most maxRows of them, unless that is 0.
func (s *Session) Execute(name string, maxRows int64) (err error) {
	p, err := s.portal(name)
	if err != nil {
		return err
	}
	defer s.endQuery(&err)
	defer sqlerr.Recover(&err)
	if s.startWork(p.prepared.text); p.prepared.statement == nil {
		s.client.Empty()
		return nil
	}
	switch err := s.checkNotFailed(p.prepared.statement); {
	case err != nil:
		return err
	case p.isDone && p.layout.Fields == nil:
		return p.errCannotRun()
	case maxRows <= 0 || p.layout.Fields == nil:
		maxRows = allRows
	}
	s.begin()
	tag, err := p.send(maxRows)
	if s.portals[name] != p {
		p.close()
	}
	if err == nil && s.tx != nil {
		if s.tx.isPipelined = true; s.tx.standsAlone {
			err = s.commit()
		}
	}
	switch {
	case err != nil:
		return err
	case tag == "":
		s.client.Suspend()
	default:
		s.client.Complete(tag)
	}
	return nil
}

// ClosePortal ends a portal, if there is one with that name.
func (s *Session) ClosePortal(name string) {
	if p := s.portals[name]; p != nil {
		s.mu.Lock()
		delete(s.portals, name)
		s.mu.Unlock()
		p.close()
	}
}

// closePortals ends the portals of a depth or more.
func (s *Session) closePortals(depth int) {
	for name, p := range s.portals {
		if p.depth >= depth {
			s.ClosePortal(name)
		}
	}
}
