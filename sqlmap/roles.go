package sqlmap

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
	"github.com/edgewire-db/edgewire/sqlmap/internal/parse"
	"github.com/edgewire-db/edgewire/sqlmap/internal/settings"
)

// authority is whom a session acts as. It takes no lock, and a statement's workers may read it.
type authority struct {
	// login is the role that the client has shown itself to be.
	login types.OID
	// role is the current user, as the settings have it.
	role atomic.Uint32
	// pending has the transaction's changes to the roles, or is nil.
	pending atomic.Pointer[[]catalog.Change]
	known   atomic.Pointer[knownActor]
}

// knownActor is an actor and the state of the roles that it was worked out from.
type knownActor struct {
	*access.Actor
	committed *catalog.Catalog
	pending   *[]catalog.Change
}

// actor returns the current user. At any isolation level it has the latest roles, and the transaction's own changes to them.
func (s *Session) actor() *knownActor {
	a := &s.authority
	committed, pending, role := s.db.home().Catalog(), a.pending.Load(), types.OID(a.role.Load())
	if known := a.known.Load(); known != nil && known.committed == committed && known.pending == pending && known.OID == role {
		return known
	}
	roles := committed
	if pending != nil {
		roles = roles.With(*pending...)
	}
	known := &knownActor{access.NewActor(roles, role, access.OfSpace(roles, s.space)), committed, pending}
	a.known.Store(known)
	return known
}

// roleLockTimeout ends a wait that may be part of a deadlock between two spaces, which neither would detect.
const roleLockTimeout = 30 * time.Second

// rolesTxn returns the transaction on the default space that ends with the session's.
func (s *Session) rolesTxn() *engine.Txn {
	tx := s.tx
	if s.space.Name() == engine.DefaultSpace {
		return tx.Txn
	}
	if tx.roles == nil {
		tx.roles = s.db.home().Begin()
		for range tx.savepoints {
			tx.roles.Savepoint()
		}
	}
	tx.roles.LockTimeout = cmp.Or(s.values().LockTimeout, roleLockTimeout)
	tx.roles.StartStatement()
	return tx.roles
}

// changeRoles makes the changes that a statement has worked out from an actor's
// roles. If others have changed those since, the statement must restart.
func (s *Session) changeRoles(ctx context.Context, seen *knownActor, changes []catalog.Change) error {
	txn := s.rolesTxn()
	err := txn.Alter(ctx, changes...)
	if err == nil && s.db.home().Catalog() != seen.committed {
		err = engine.ErrRestart
	}
	if err != nil {
		txn.RestartStatement()
		return err
	}
	if seen.pending != nil {
		changes = slices.Concat(*seen.pending, changes)
	}
	s.authority.pending.Store(&changes)
	return nil
}

// roleLife is what is locked to keep a role from being dropped, which leaves the role itself free to be altered.
type roleLife types.OID

func (r roleLife) ID() types.OID       { return types.OID(r) | 1<<31 }
func (roleLife) Names() []catalog.Name { return nil }

// keepRoles keeps some roles from being dropped until the transaction ends. If one has been, the statement must restart.
func (s *Session) keepRoles(ctx context.Context, seen *knownActor, roles []types.OID) error {
	for _, role := range roles {
		// The locks of a standby would keep nobody out.
		if txn := s.rolesTxn(); !txn.IsStandby() {
			if err := txn.Share(ctx, roleLife(role)); err != nil {
				return err
			}
		}
		if seen.Roles.Role(role) != nil && s.actor().Roles.Role(role) == nil {
			return engine.ErrRestart
		}
	}
	return nil
}

// onRoles does to the second transaction, if there is one, what is being done to the first.
func (tx *transaction) onRoles(do func(*engine.Txn)) {
	if tx.roles != nil {
		do(tx.roles)
	}
}

// amendRoles commits some changes to the roles at once, apart from any session's transaction.
func (d *Database) amendRoles(ctx context.Context, changes func(roles *catalog.Catalog) []catalog.Change) error {
	txn := d.home().Begin()
	defer txn.Rollback()
	for ; ; txn.RestartStatement() {
		switch err := txn.Alter(ctx, changes(txn.StartStatement().Catalog())...); {
		case err == nil:
			return txn.Commit()
		case !errors.Is(err, engine.ErrRestart):
			return err
		}
	}
}

// The parameters that say who the user is.
const (
	roleSetting          = "role"
	authorizationSetting = "session_authorization"
)

func isIdentitySetting(name string) bool {
	return strings.EqualFold(name, roleSetting) || strings.EqualFold(name, authorizationSetting)
}

// identityAfter returns whom a session acts as after SET ROLE or SET SESSION AUTHORIZATION.
func (s *Session) identityAfter(old settings.Identity, name, value string) (settings.Identity, error) {
	actor := s.actor()
	user := actor.As(old.SessionRole)
	if strings.EqualFold(name, roleSetting) && value == settings.NoRole {
		return identityOf(user.Role, nil), nil
	}
	switch role := actor.Roles.RoleNamed(value); {
	case role == nil:
		return old, sqlerr.New(sqlerr.InvalidParameterValue, `role "%s" does not exist`, value)
	case !strings.EqualFold(name, roleSetting):
		if role.OID != s.authority.login && !actor.As(s.authority.login).Superuser {
			return old, access.Refuse(`permission denied to set session authorization "%s"`, value)
		}
		return identityOf(role, nil), nil
	case !user.MayBecome(role.OID):
		return old, access.Refuse(`permission denied to set role "%s"`, value)
	default:
		return identityOf(user.Role, role), nil
	}
}

// identityOf takes the role of SET ROLE, or nil.
func identityOf(user, role *catalog.Role) settings.Identity {
	id := settings.Identity{SessionRole: user.OID, SessionName: user.Name, Role: user.OID, RoleName: settings.NoRole, IsSuperuser: user.Superuser}
	if role != nil {
		id.Role, id.RoleName, id.IsSuperuser = role.OID, role.Name, role.Superuser
	}
	return id
}

// withSetting is Values.With for all parameters but the transaction's.
func (s *Session) withSetting(values *settings.Values, name, value string) (*settings.Values, error) {
	if !isIdentitySetting(name) {
		return values.With(name, value)
	}
	id, err := s.identityAfter(values.Identity, name, value)
	return values.As(id), err
}

// readRoleSetting checks the SET of an ALTER ROLE. Whether the role may take another is found out when it connects.
func (s *Session) readRoleSetting(n *parse.VariableSetStmt) (name, value string, err error) {
	if value, err = settingText(n); n.Kind == parse.VAR_SET_CURRENT {
		value, err = s.show(n.Name)
	}
	if err == nil {
		_, err = s.withSetting(s.values(), n.Name, value)
	}
	if err != nil {
		return "", "", err
	}
	parameter, err := settings.Find(n.Name)
	return parameter.Name, value, err
}
