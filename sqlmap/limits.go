package sqlmap

import (
	"strconv"
	"strings"
	"time"

	"github.com/edgewire-db/edgewire/engine/limits"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/sqlmap/internal/ddl"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

// Limits bounds what a Database's clients may hold, and for how long.
type Limits struct {
	Connections int
	// These count what one session has under a name.
	PreparedStatements, Portals int
	// These are the defaults of the parameters of the same names, where 0 is no limit.
	StatementTimeout, LockTimeout, IdleInTransactionTimeout, IdleSessionTimeout time.Duration
}

// DefaultLimits returns those of a new Database.
func DefaultLimits() Limits {
	return Limits{Connections: 1000, PreparedStatements: 100_000, Portals: 10_000}
}

// reservedConnections is how many of the connections only superusers may take, so that one can always get in.
func (l Limits) reservedConnections() int { return min(3, l.Connections/10) }

// Limits returns those in force.
func (d *Database) Limits() Limits { return d.limits }

// SetLimits changes them. No session may be open.
func (d *Database) SetLimits(l Limits) (err error) {
	values := settings.Defaults().WithLimits(l.Connections, l.reservedConnections(), limits.Memory())
	for name, timeout := range map[string]time.Duration{
		"statement_timeout": l.StatementTimeout, "lock_timeout": l.LockTimeout,
		"idle_in_transaction_session_timeout": l.IdleInTransactionTimeout, "idle_session_timeout": l.IdleSessionTimeout,
	} {
		if timeout == 0 {
			continue
		}
		if values, err = values.With(name, strconv.FormatInt((timeout+time.Millisecond-1).Milliseconds(), 10)); err != nil {
			return err
		}
	}
	d.limits, d.defaults = l, values
	return nil
}

// ErrTooManyConnections refuses a client for whom Limits.Connections has no room.
var ErrTooManyConnections error = sqlerr.New(sqlerr.TooManyConnections, "sorry, too many clients already").
	WithHint("Close connections, use a pool, or raise --max-connections.")

func (d *Database) checkConnectionsLocked(isSuperuser bool) error {
	switch free := d.limits.Connections - len(d.sessions); {
	case free <= 0:
		return ErrTooManyConnections
	case free <= d.limits.reservedConnections() && !isSuperuser:
		return sqlerr.New(sqlerr.TooManyConnections, "remaining connection slots are reserved for superusers")
	}
	return nil
}

// checkRoomFor refuses one more named thing to a session that has too many, or when memory is short.
func checkRoomFor[T any](named map[string]*T, most int, what, flag string) error {
	const few, typicalBytes = 64, 16 << 10
	count := len(named)
	if named[""] != nil {
		count--
	}
	if count >= most {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "too many %s", what).
			WithDetail("A session may have %d (%s).", most, flag).WithHint("Close those that are no longer needed.")
	}
	if count%few == few-1 {
		return limits.Admit(few * typicalBytes)
	}
	return nil
}

// checkRoomToDefine refuses to create an object that there is no memory for.
func checkRoomToDefine(tree parse.Syntax) error {
	const definitionBytes = 4 << 10
	if strings.HasPrefix(ddl.Command(tree), "CREATE") {
		return limits.AdmitStored(definitionBytes)
	}
	return nil
}
