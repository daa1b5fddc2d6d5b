package settings

import (
	"maps"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Identity is whom a session acts as. Only the session can check a change to it, so With makes none.
type Identity struct {
	// SessionRole is the session user, and Role the current one.
	SessionRole, Role types.OID
	// RoleName is NoRole unless SET ROLE has chosen one.
	SessionName, RoleName string
	IsSuperuser           bool
}

// NoRole is the value of the parameter role while the session user is the current one.
const NoRole = "none"

// As returns the values with another identity.
func (v *Values) As(id Identity) *Values {
	if v.Identity == id {
		return v
	}
	next := *v
	next.Identity, next.shown = id, maps.Clone(v.shown)
	next.shown["session_authorization"], next.shown["role"], next.shown["is_superuser"] = id.SessionName, id.RoleName, OnOff(id.IsSuperuser)
	return &next
}
