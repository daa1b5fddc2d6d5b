package access

import (
	"math/bits"
	"slices"

	"github.com/edgewire-db/edgewire/engine/catalog"
	"github.com/edgewire-db/edgewire/engine/types"
)

// Each function here that returns a list of grants makes a new one, which is never nil.

func indexOf(grants []catalog.Grant, like catalog.Grant) int {
	return slices.IndexFunc(grants, func(g catalog.Grant) bool { return g.Grantee == like.Grantee && g.Grantor == like.Grantor })
}

// With adds to a list of grants.
func With(grants []catalog.Grant, more ...catalog.Grant) []catalog.Grant {
	grants = append([]catalog.Grant{}, grants...)
	for _, added := range more {
		if at := indexOf(grants, added); at >= 0 {
			grants[at].Privileges |= added.Privileges
			grants[at].Options |= added.Options
		} else if added.Privileges != 0 {
			grants = append(grants, added)
		}
	}
	return grants
}

// Without takes privileges, or only the options for them, from a list of grants.
func Without(grants []catalog.Grant, taken catalog.Grant) []catalog.Grant {
	grants = With(grants)
	if at := indexOf(grants, taken); at >= 0 {
		grants[at].Privileges &^= taken.Privileges
		grants[at].Options &^= taken.Privileges | taken.Options
	}
	return With(nil, grants...)
}

// Rooted keeps what a chain of grant options leads to from the owner.
func Rooted(grants []catalog.Grant, owner types.OID) []catalog.Grant {
	options := map[types.OID]catalog.Privileges{owner: ^catalog.Privileges(0)}
	for grew := true; grew; {
		grew = false
		for _, g := range grants {
			if more := g.Options & options[g.Grantor] &^ options[g.Grantee]; more != 0 {
				options[g.Grantee], grew = options[g.Grantee]|more, true
			}
		}
	}
	kept := []catalog.Grant{}
	for _, g := range grants {
		g.Privileges, g.Options = g.Privileges&options[g.Grantor], g.Options&options[g.Grantor]
		kept = With(kept, g)
	}
	return kept
}

// Same reports whether two lists have the same grants, in any order.
func Same(a, b []catalog.Grant) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(g catalog.Grant) bool { return !slices.Contains(b, g) })
}

// Mentions reports whether a role gave or was given any of some grants.
func Mentions(grants []catalog.Grant, role types.OID) bool {
	return slices.ContainsFunc(grants, func(g catalog.Grant) bool { return g.Grantee == role || g.Grantor == role })
}

// Transferred returns an Access in which another role has the place of the owner.
func Transferred(old catalog.Access, owner types.OID) catalog.Access {
	next := catalog.Access{Owner: owner}
	if old.Grants != nil {
		next.Grants = With(nil)
	}
	for _, g := range old.Grants {
		for _, role := range [...]*types.OID{&g.Grantee, &g.Grantor} {
			if *role == old.Owner {
				*role = owner
			}
		}
		next.Grants = With(next.Grants, g)
	}
	return next
}

// Grantor chooses the role in whose name the actor grants or revokes, and returns those of some privileges that it can.
func (a *Actor) Grantor(object catalog.Object, wanted catalog.Privileges) (grantor types.OID, able catalog.Privileges) {
	if a.Owns(object) {
		return Owner(object), wanted
	}
	grantor = a.OID
	for _, role := range a.inherited {
		var options catalog.Privileges
		for _, g := range Grants(object) {
			if g.Grantee == role {
				options |= g.Options & wanted
			}
		}
		if bits.OnesCount16(uint16(options)) > bits.OnesCount16(uint16(able)) {
			grantor, able = role, options
		}
	}
	return grantor, able
}
