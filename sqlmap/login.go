package sqlmap

import (
	"cmp"
	"context"
	"time"

	"github.com/xdg-go/scram"

	"github.com/edgewire-db/edgewire/engine"
	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/sqlerr"
	"github.com/edgewire-db/edgewire/engine/types"
	"github.com/edgewire-db/edgewire/engine/types/calendar"
	"github.com/edgewire-db/edgewire/sqlmap/internal/access"
)

// Challenge returns the secret that a client must show that it knows, or nil if it gets in without.
//
// A role that is unknown, or cannot log in with a password, gets a decoy, so that it fails just as a wrong password does.
func (d *Database) Challenge(user string, isLoopback bool) *scram.StoredCredentials {
	roles := d.home().Catalog()
	role, anyVerifier := roles.RoleNamed(user), ""
	for _, other := range roles.Roles() {
		anyVerifier = cmp.Or(anyVerifier, other.Verifier)
	}
	switch isOpen := isLoopback && roles.Role(catalog.FirstRole).Verifier == ""; {
	case isOpen && anyVerifier == "": // with no password to get wrong, Connect can say that a role is unknown
		return nil
	case role == nil:
	case role.Verifier == "" && isOpen:
		return nil
	case role.ValidUntil.Null || role.ValidUntil.Int > calendar.FromTime(time.Now()):
		if secret, ok := access.ParseVerifier(role.Verifier); ok {
			return &secret
		}
	}
	return new(access.Decoy(anyVerifier, user))
}

// SetPassword gives the role postgres a password, which may be a SCRAM verifier, unless it has that one.
func (d *Database) SetPassword(ctx context.Context, password string) error {
	if old := d.home().Catalog().Role(catalog.FirstRole); old.ValidUntil.Null && access.Verifies(old.Verifier, password) {
		return nil
	}
	verifier, err := access.Verifier(password)
	if err != nil {
		return err
	}
	return d.amendRoles(ctx, func(roles *catalog.Catalog) []catalog.Change {
		role := roles.Role(catalog.FirstRole).Clone()
		role.Verifier, role.ValidUntil = verifier, types.Null
		return []catalog.Change{catalog.Put(role)}
	})
}

func (d *Database) loginRole(name string) (*catalog.Role, error) {
	switch role := d.home().Catalog().RoleNamed(name); {
	case role == nil:
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, `role "%s" does not exist`, name).WithHint(`Connect as "%s".`, engine.Superuser)
	case !role.Login:
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, `role "%s" is not permitted to log in`, name)
	default:
		return role, nil
	}
}

// admit lets a role into the session's space, and sets the parameters that it starts with.
func (s *Session) admit(role *catalog.Role, asked []Setting) (err error) {
	s.authority.login = role.OID
	s.authority.role.Store(uint32(role.OID))
	if actor := s.actor(); !actor.May(catalog.Connect, actor.Space) {
		return access.Refuse(`permission denied for database "%s"`, s.space.Name()).WithDetail("User does not have CONNECT privilege.")
	}
	values := s.db.defaults.As(identityOf(role, nil))
	for _, space := range [...]types.OID{0, s.space.OID()} {
		for _, setting := range role.Settings {
			if setting.Space != space {
				continue
			}
			if next, err := s.withSetting(values, setting.Name, setting.Value); err == nil {
				values = next
			} else {
				s.client.Notice("WARNING", sqlerr.From(err))
			}
		}
	}
	for _, setting := range asked {
		if values, err = s.withSetting(values, setting.Name, setting.Value); err != nil {
			return err
		}
	}
	s.initial = values
	s.restore(sessionSettings{values, values})
	return s.db.register(s, role)
}
