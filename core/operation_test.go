package core_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAnOperationDescribesItself(t *testing.T) {
	op := opWriteNote.OrgWide().Bookkeeping()

	servicetest.WantEqual(t, op.Name(), "write-note")
	servicetest.WantEqual(t, op.Role(), core.RoleMember)
	servicetest.WantEqual(t, op.Scope(), core.ScopeTrackerWrite)
}

func TestAuthorize(t *testing.T) {
	nameless, app := member, member
	nameless.UserID, app.Kind = "", core.ActorApp
	unscoped := core.NewOperation("get-me", core.RoleViewer, core.AnyScope)

	tests := map[string]struct {
		op    core.Operation
		actor core.ActorContext
		want  error
	}{
		"exactly the role and the scope":      {opWriteNote, withScopes(member, core.ScopeTrackerWrite), nil},
		"more than is needed":                 {opWriteNote, withScopes(owner, core.ScopeTrackerAdmin), nil},
		"no user":                             {opWriteNote, nameless, core.ErrUnauthenticated},
		"no org":                              {opWriteNote, inOrg(member, ""), core.ErrUnauthenticated},
		"the scope without the role":          {opWriteNote, viewer, core.ErrInsufficientRole},
		"the role without the scope":          {opWriteNote, withScopes(owner, core.ScopeTrackerRead), core.ErrInsufficientScope},
		"neither":                             {opWriteNote, withScopes(viewer), core.ErrInsufficientRole},
		"no scope, where any will do":         {unscoped, withScopes(viewer), nil},
		"nobody, where any scope will do":     {unscoped, core.ActorContext{}, core.ErrUnauthenticated},
		"some projects":                       {opWriteNote, limitedTo(member, "A"), nil},
		"some projects, where all are needed": {opWriteNote.OrgWide(), limitedTo(owner, "A"), core.ErrProjectLimited},
		"no projects, where all are needed":   {opWriteNote.OrgWide(), limitedTo(owner), core.ErrProjectLimited},
		"all projects, where all are needed":  {opWriteNote.OrgWide(), member, nil},
		"an app":                              {opWriteNote, app, nil},
		"an app, where none may":              {opWriteNote.NotForApps(), app, core.ErrAppNotAllowed},
		"a person, where no app may":          {opWriteNote.NotForApps(), member, nil},
		"too low a role, for bookkeeping":     {opWriteNote.Bookkeeping(), viewer, core.ErrInsufficientRole},
		"the system, for the zero operation":  {core.Operation{}, core.SystemActor(otherOrg), core.ErrInsufficientRole},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantError(t, tt.op.Authorize(tt.actor), tt.want)
		})
	}
}
