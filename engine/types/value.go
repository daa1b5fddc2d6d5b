package types

import (
	"time"

	"github.com/edgewire-db/edgewire/engine/types/calendar"
)

// Value is one value outside a vector: a constant, a parameter, a field on its
// way to or from the wire. Its type says which field counts; the rest are zero.
type Value struct {
	Int   int64
	Float float64
	Str   string
	Null  bool
}

// Null is the NULL of every type.
var Null = Value{Null: true}

// IntValue wraps a value of an IntRep type.
func IntValue(i int64) Value { return Value{Int: i} }

// FloatValue wraps a value of a FloatRep type.
func FloatValue(f float64) Value { return Value{Float: f} }

// StrValue wraps a value of a StrRep type.
func StrValue(s string) Value { return Value{Str: s} }

// BoolValue wraps a boolean.
func BoolValue(b bool) Value { return Value{Int: BoolInt(b)} }

// BoolInt gives a boolean's representation, 0 or 1. It compiles to no branch.
func BoolInt(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Style is the session state that text forms depend on.
type Style struct {
	TimeZone *time.Location
	// Now is the start of the transaction, which 'now' and 'today' stand for.
	Now time.Time
	// StatementStart is when the current statement arrived, if that was after Now.
	StatementStart time.Time
	// DateOrder says how to read a date such as 01/02/03.
	DateOrder DateOrder
	// ExtraFloatDigits above 0 asks for the shortest text that reads back exactly.
	ExtraFloatDigits int
	IntervalStyle    calendar.IntervalStyle
	// EscapesBytes asks for bytea in the escape format instead of hexadecimal.
	EscapesBytes bool
	// Names is nil outside a session, where the reg* types are mere numbers.
	Names Names
}

// DefaultStyle returns the style of a new session.
func DefaultStyle() *Style {
	return &Style{TimeZone: time.UTC, Now: time.Now(), ExtraFloatDigits: 1}
}
