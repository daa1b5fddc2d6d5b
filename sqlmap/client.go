package sqlmap

import (
	"io"

	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/vector"
	"github.com/edgewire-db/edgewire/sqlmap/internal/bind"
)

// Field describes a column of a result.
type Field = bind.Field

// Layout is the columns of a result and how each is to be sent.
type Layout struct {
	// Fields is nil if there are no rows to send, not even empty ones.
	Fields []Field
	// Binary has an entry for each field, or is nil if all are text.
	Binary []bool
}

// IsBinary reports whether a field is sent in its binary form.
func (l Layout) IsBinary(field int) bool { return l.Binary != nil && l.Binary[field] }

// Client is where a session sends what its statements produce. It is called on
// one goroutine at a time, and only during a call of the session.
type Client interface {
	// Describe comes before the rows of a statement of a simple query.
	Describe(Layout)
	Rows(layout Layout, style *types.Style, rows *vector.Batch) error
	// Complete ends a statement, Suspend ends a part of its rows, and Empty stands for no statement.
	Complete(tag string)
	Suspend()
	Empty()
	Notice(severity string, notice *sqlerr.Error)

	// CopyIn asks the client for the data of a COPY FROM.
	CopyIn(binary bool, columns int) (io.Reader, error)
	// CopyOut starts a COPY TO, whose rows go to CopyData and which CopyDone ends.
	CopyOut(binary bool, columns int)
	CopyData(row []byte) error
	CopyDone()
}
