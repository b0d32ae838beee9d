package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTheZeroActorHasNothing(t *testing.T) {
	var nobody core.ActorContext

	servicetest.WantEqual(t, nobody.HasRole(core.RoleViewer), false)
	servicetest.WantEqual(t, nobody.HasScope(core.ScopeOrgRead), false)
	servicetest.WantEqual(t, nobody.HasProjectAccess("A"), false)
}

func TestTheSystemHasEverythingInOneOrg(t *testing.T) {
	system := core.SystemActor(otherOrg)

	servicetest.WantEqual(t, system.UserID, core.SystemUserID)
	servicetest.WantEqual(t, system.Kind, core.ActorSystem)
	servicetest.WantEqual(t, system.OrgID, otherOrg)
	servicetest.WantEqual(t, system.HasProjectAccess("A"), true)
	servicetest.WantSuccess(t, system.RequireRole(core.RoleOwner))
	for _, scope := range core.Scopes() {
		servicetest.WantSuccess(t, system.RequireScope(scope))
	}
}

func TestAnyOneOfAnActorsScopesIsEnough(t *testing.T) {
	actor := withScopes(member, core.ScopeOrgRead, core.ScopeTrackerAdmin)

	servicetest.WantSuccess(t, actor.RequireScope(core.ScopeTrackerWrite))
	servicetest.WantError(t, actor.RequireScope(core.ScopeOrgWrite), core.ErrInsufficientScope)
}

func TestRequireOwnerOrAdmin(t *testing.T) {
	tests := map[string]struct {
		actor core.ActorContext
		owner core.UserID
		want  error
	}{
		"its owner, whatever their role and scopes": {withScopes(viewer), viewer.UserID, nil},
		"an admin with the area's admin scope":      {withScopes(admin, core.ScopeTrackerAdmin), viewer.UserID, nil},
		"an owner of the org":                       {owner, viewer.UserID, nil},
		"another member":                            {member, viewer.UserID, core.ErrNotOwner},
		"an admin with only the write scope":        {withScopes(admin, core.ScopeTrackerWrite), viewer.UserID, core.ErrInsufficientScope},
		"an admin of another area":                  {withScopes(admin, core.ScopeOrgAdmin), viewer.UserID, core.ErrInsufficientScope},
		"nobody, for a thing that nobody owns":      {core.ActorContext{}, "", core.ErrNotOwner},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantError(t, tt.actor.RequireOwnerOrAdmin(tt.owner, core.ScopeTrackerAdmin), tt.want)
		})
	}
}

func TestAnInputMayNameOnlyTheActorsOrg(t *testing.T) {
	servicetest.WantSuccess(t, member.RequireOrg(""))
	servicetest.WantSuccess(t, member.RequireOrg(member.OrgID))
	servicetest.WantError(t, owner.RequireOrg(otherOrg), core.ErrOrgMismatch, "org_id")
}

func TestTheMemberBehindAnAppIsItsPerson(t *testing.T) {
	for _, actor := range []core.ActorContext{
		{Kind: core.ActorPerson, Name: "The person"},
		{Kind: core.ActorApp, Name: "Notes", OnBehalfOfName: "The person"},
	} {
		name, kind := actor.Member()
		servicetest.WantEqual(t, []any{name, kind}, []any{"The person", core.ActorPerson})
	}
}
