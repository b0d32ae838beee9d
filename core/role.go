package core

import "slices"

// Role is a member's standing in an org. Each role may do all that the ones
// below it may.
type Role string

// The roles, lowest first.
const (
	RoleViewer   Role = "viewer"
	RoleReporter Role = "reporter"
	RoleMember   Role = "member"
	RoleAdmin    Role = "admin"
	RoleOwner    Role = "owner"
)

// Roles returns every role, lowest first.
func Roles() []Role {
	return []Role{RoleViewer, RoleReporter, RoleMember, RoleAdmin, RoleOwner}
}

// AtLeast reports whether r may do all that least may. It is false when either
// is not a role.
func (r Role) AtLeast(least Role) bool {
	roles := Roles()
	needed := slices.Index(roles, least)
	return needed >= 0 && slices.Index(roles, r) >= needed
}

// LoweredTo returns the lower of r and ceiling. An empty ceiling lowers nothing,
// and no ceiling turns what is not a role into one.
func (r Role) LoweredTo(ceiling Role) Role {
	if ceiling == "" || ceiling.AtLeast(r) || !r.AtLeast(RoleViewer) {
		return r
	}
	return ceiling
}
