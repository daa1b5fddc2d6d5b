// Package sqlerr holds the errors that reach a client, with PostgreSQL's
// SQLSTATEs and fields.
//
// A message is one lower-case line with no full stop. Detail gives facts and
// Hint gives advice, both as sentences.
package sqlerr

import (
	"context"
	"errors"
	"fmt"
)

// Error is a failure or notice in the form that the protocol reports.
type Error struct {
	Code    Code
	Message string
	Detail  string
	Hint    string
	// Where says what was being done, such as the line of a COPY.
	Where string

	// Offset is one more than the byte offset of the fault in the text that
	// the grammar read, or 0. The session turns it into Position.
	Offset int
	// Position counts characters of the client's text from 1, or is 0.
	Position int

	Schema, Table, Column, DataType, Constraint string
	// Routine is set only where a driver is known to act on it.
	Routine string
}

// New returns an error with a formatted message.
func New(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Unsupported refuses the named feature with SQLSTATE 0A000.
func Unsupported(feature string, args ...any) *Error {
	return New(FeatureNotSupported, "%s is not supported", fmt.Sprintf(feature, args...))
}

func (e *Error) Error() string { return e.Message + " (SQLSTATE " + string(e.Code) + ")" }

// WithDetail sets Detail and returns e.
func (e *Error) WithDetail(format string, args ...any) *Error {
	e.Detail = fmt.Sprintf(format, args...)
	return e
}

// WithHint sets Hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// At points e at a parse tree location, unless it points somewhere already.
// The grammar gives -1 for an unknown location, which leaves e as it is.
func (e *Error) At(location int32) *Error {
	if e.Offset == 0 && location >= 0 {
		e.Offset = int(location) + 1
	}
	return e
}

// From returns a copy of the Error in err's chain, which the caller may change.
// A cancelled context becomes 57014, and any other error an internal one.
func From(err error) *Error {
	var known *Error
	switch {
	case errors.As(err, &known):
		clone := *known
		return &clone
	case errors.Is(err, context.Canceled):
		return New(QueryCanceled, "canceling statement due to user request")
	case errors.Is(err, context.DeadlineExceeded):
		return New(QueryCanceled, "canceling statement due to statement timeout")
	}
	return New(InternalError, "%v", err)
}

// Locate is From(err).At(location), but passes nil through.
func Locate(err error, location int32) error {
	if err == nil {
		return nil
	}
	return From(err).At(location)
}

// Is reports whether err carries the given SQLSTATE.
func Is(err error, code Code) bool {
	known, ok := errors.AsType[*Error](err)
	return ok && known.Code == code
}
