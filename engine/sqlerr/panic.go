package sqlerr

import (
	"log/slog"
	"runtime/debug"
)

// Recover, when deferred, turns a panic into an internal error in *err, so
// that a bug ends one statement and not the server. Every goroutine that works
// for a client defers it. A panic with an *Error gives that error.
func Recover(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Error:
		*err = cause
	default:
		slog.Error("recovered from a panic", "cause", cause, "stack", string(debug.Stack()))
		*err = New(InternalError, "internal error: %v", cause)
	}
}
