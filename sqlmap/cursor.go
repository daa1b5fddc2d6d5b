package sqlmap

import (
	"slices"
	"strconv"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
)

type cursorOptions struct{ isBinary, isScrollable, isHoldable bool }

// The bits of DeclareCursorStmt.Options.
const (
	binaryCursor      = 0x01
	scrollCursor      = 0x02
	noScrollCursor    = 0x04
	insensitiveCursor = 0x08
	asensitiveCursor  = 0x10
	holdCursor        = 0x20
)

func (p *portal) declare(n *parse.DeclareCursorStmt) error {
	s := p.session
	has := func(bits int32) bool { return n.Options&bits == bits }
	switch {
	case has(scrollCursor | noScrollCursor):
		return sqlerr.New(sqlerr.InvalidCursorDefinition, "cannot specify both SCROLL and NO SCROLL")
	case has(insensitiveCursor | asensitiveCursor):
		return sqlerr.New(sqlerr.InvalidCursorDefinition, "cannot specify both ASENSITIVE and INSENSITIVE")
	}
	query := &Prepared{statement: p.prepared.statement.Inner, text: p.prepared.text, Params: p.prepared.Params, isFixed: true}
	if err := s.describe(query); err != nil {
		return err
	}
	if query.plan == nil || query.plan.writes != "" {
		return sqlerr.Unsupported("a cursor that writes or locks rows")
	}
	if !has(holdCursor) && !s.tx.hasOthers {
		if err := s.checkInBlock("DECLARE CURSOR"); err != nil {
			return err
		}
	}
	if err := s.checkPortalIsFree(n.Portalname); err != nil {
		return err
	}
	if err := s.authorize(query.plan.Query); err != nil {
		return err
	}
	cursor := s.newPortal(query, p.params)
	cursor.cursorOptions = cursorOptions{has(binaryCursor), has(scrollCursor), has(holdCursor)}
	cursor.open(n.Portalname)
	return nil
}

// holdCursors stores the rows of the cursors that are to outlive the transaction.
func (s *Session) holdCursors() (cursors []*portal, err error) {
	for _, p := range s.portals {
		if p.isHoldable && p.depth != held && p.err == nil {
			if err := p.whileRunning(p.store); err != nil {
				return nil, err
			}
			cursors = append(cursors, p)
		}
	}
	return cursors, nil
}

func (s *Session) cursor(name string) (*portal, error) {
	if p := s.portals[name]; p != nil {
		return p, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidCursorName, `cursor "%s" does not exist`, name)
}

func (s *Session) closeCursor(n *parse.ClosePortalStmt) (tag string, err error) {
	if n.Portalname == "" {
		s.closePortals(held)
		return "CLOSE CURSOR ALL", nil
	}
	_, err = s.cursor(n.Portalname)
	s.ClosePortal(n.Portalname)
	return "CLOSE CURSOR", err
}

func (p *portal) fetch(n *parse.FetchStmt) (tag string, err error) {
	cursor, err := p.session.cursor(n.Portalname)
	if err != nil {
		return "", err
	}
	if cursor.layout.Fields == nil || cursor.isRunning || cursor.err != nil {
		return "", cursor.errCannotRun()
	}
	tag, to := "MOVE ", discard
	if !n.Ismove {
		if cursor.isBinary && p.prepared.isSimple {
			p.layout.Binary = slices.Repeat([]bool{true}, len(cursor.layout.Fields))
		}
		if err := p.relay(cursor.layout.Fields); err != nil {
			return "", err
		}
		tag, to = "FETCH ", p.emit
	}
	rows, err := cursor.move(n, to)
	return tag + strconv.FormatInt(rows, 10), err
}

// move goes where a FETCH or MOVE says, and returns the number of rows that it passed on.
func (p *portal) move(n *parse.FetchStmt, to sink) (int64, error) {
	count := n.HowMany
	switch {
	case n.Direction == parse.FETCH_ABSOLUTE:
		return p.moveTo(count, to)
	case count == 0 && (p.position == 0 || p.isPastEnd):
		return 0, nil
	case count == 0 && n.Ismove:
		return 1, nil
	case count == 0:
		if _, err := p.step(-1, discard); err != nil {
			return 0, err
		}
		return p.step(1, to)
	case n.Direction == parse.FETCH_RELATIVE:
		return p.jump(count, to)
	case n.Direction == parse.FETCH_BACKWARD:
		count = -count
	}
	return p.step(count, to)
}

// step reads count rows, backwards if that is negative.
func (p *portal) step(count int64, to sink) (int64, error) {
	switch {
	case count < 0:
		return p.backward(-count, to)
	case count > 0:
		return p.forward(count, to)
	}
	return 0, nil
}

// jump reads the row at a distance, which is not 0.
func (p *portal) jump(distance int64, to sink) (int64, error) {
	direction := max(-1, min(distance, 1))
	if _, err := p.step(distance-direction, discard); err != nil {
		return 0, err
	}
	return p.step(direction, to)
}

// moveTo reads the row with a number, which counts from the end if it is negative.
func (p *portal) moveTo(row int64, to sink) (int64, error) {
	if row < 0 {
		if _, err := p.step(allRows, discard); err != nil {
			return 0, err
		}
		return p.jump(row, to)
	}
	if row <= p.position && p.place() > 0 {
		// Going back by no rows only checks that the cursor scrolls.
		if _, err := p.backward(0, discard); err != nil {
			return 0, err
		}
		p.position, p.isPastEnd = max(row-1, 0), false
	}
	if row == 0 {
		return 0, nil
	}
	return p.jump(row-p.position, to)
}
