// Package sqlmap runs SQL on the engine: it parses, binds, optimises and
// executes statements, and keeps each client's session. It knows what the
// protocol's messages mean, but not how they are written.
package sqlmap

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"io"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

// Database is an engine and the sessions on it. It is safe for concurrent use.
type Database struct {
	// Backup, if it is set before the first session starts, writes what BackupStatement sends.
	Backup func(context.Context, *engine.Engine, io.Writer) error
	// Monitor may be changed while no session is open.
	Monitor Monitor

	engine *engine.Engine
	// awaitsPassword keeps clients out until the cluster has a password.
	awaitsPassword atomic.Bool
	limits         Limits
	defaults       *settings.Values
	cache          statementCache
	advisory       advisoryLocks

	mu       sync.Mutex
	sessions map[int32]*Session
	lastID   int32
}

// New returns a Database on an engine.
func New(e *engine.Engine) *Database {
	d := &Database{engine: e, sessions: map[int32]*Session{}, advisory: advisoryLocks{locks: map[advisoryKey]*advisoryLock{}}}
	_ = d.SetLimits(DefaultLimits()) // only a timeout can be wrong, and they have none
	return d
}

// CancelKey identifies a session to a client that wants to cancel its statement.
type CancelKey struct {
	ProcessID int32
	Secret    uint32
}

func (d *Database) register(s *Session, role *catalog.Role) error {
	var secret [4]byte
	rand.Read(secret[:])
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := d.checkConnectionsLocked(role.Superuser); err != nil {
		return err
	}
	if room := role.ConnectionLimit; room >= 0 && !role.Superuser {
		for _, other := range d.sessions {
			room -= int(types.BoolInt(other.authority.login == role.OID))
		}
		if room <= 0 {
			return sqlerr.New(sqlerr.TooManyConnections, `too many connections for role "%s"`, role.Name)
		}
	}
	for d.lastID = d.lastID%math.MaxInt32 + 1; d.sessions[d.lastID] != nil; {
		d.lastID = d.lastID%math.MaxInt32 + 1
	}
	s.key = CancelKey{d.lastID, binary.BigEndian.Uint32(secret[:])}
	d.sessions[d.lastID] = s
	return nil
}

func (d *Database) unregister(s *Session) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.sessions, s.key.ProcessID)
}

func (d *Database) session(processID int32) *Session {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.sessions[processID]
}

func (d *Database) allSessions() []*Session {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Collect(maps.Values(d.sessions))
}

// Cancel stops the statement that a session is running, if the key is right and there is one.
func (d *Database) Cancel(key CancelKey) {
	if s := d.session(key.ProcessID); s != nil && s.key == key {
		s.interrupt()
	}
}
