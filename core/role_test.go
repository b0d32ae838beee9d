package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestRolesAreListedLowestFirst(t *testing.T) {
	servicetest.WantEqual(t, core.Roles(), []core.Role{"viewer", "reporter", "member", "admin", "owner"})
}

func TestEveryPairOfRolesIsOrdered(t *testing.T) {
	roles := core.Roles()
	for i, role := range roles {
		for j, other := range roles {
			t.Run(string(role+" and "+other), func(t *testing.T) {
				servicetest.WantEqual(t, role.AtLeast(other), i >= j)
				servicetest.WantEqual(t, role.LoweredTo(other), roles[min(i, j)])
			})
		}
	}
}

func TestWhatIsNotARoleNeitherMeetsNorIsMet(t *testing.T) {
	for _, unknown := range []core.Role{"", "root", "Owner"} {
		t.Run(string(unknown), func(t *testing.T) {
			servicetest.WantEqual(t, unknown.AtLeast(core.RoleViewer), false)
			servicetest.WantEqual(t, unknown.AtLeast(unknown), false)
			servicetest.WantEqual(t, core.RoleOwner.AtLeast(unknown), false)
		})
	}
}

func TestLoweringNeverGrants(t *testing.T) {
	tests := map[string]struct{ role, ceiling, want core.Role }{
		"no ceiling":                        {core.RoleOwner, "", core.RoleOwner},
		"an unknown ceiling leaves no role": {core.RoleOwner, "root", "root"},
		"no role stays none":                {"", core.RoleAdmin, ""},
		"an unknown role stays unknown":     {"guest", core.RoleAdmin, "guest"},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantEqual(t, tt.role.LoweredTo(tt.ceiling), tt.want)
		})
	}
}
