package identity_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestAMemberOrAnAdminManagesTheMembersLogins(t *testing.T) {
	for name, actor := range map[string]core.ActorContext{
		"the member": withScopes(viewer, core.ScopeOrgWrite),
		"an admin":   withScopes(admin, core.ScopeOrgAdmin),
	} {
		t.Run(name+" lists those that are live", func(t *testing.T) {
			f := newFixture(t)
			f.findMember(viewer).AnyTimes()

			servicetest.WantPaging(f.Fixture, identity.Session{ID: secondID}, identity.Session{ID: firstID}, secondID,
				func(window core.Window, rows []identity.Session) {
					f.sessions.EXPECT().List(anyCtx, viewer.OrgID, viewer.UserID, now, window).Return(rows, nil)
				},
				func(page core.PageRequest) (core.Page[identity.Session], error) {
					return f.sessionService().List(t.Context(), actor, viewer.UserID, page)
				})
		})

		t.Run(name+" clears them", func(t *testing.T) {
			f := newFixture(t)
			f.findMember(viewer)
			f.sessions.EXPECT().DeleteOfMember(anyCtx, viewer.OrgID, viewer.UserID).Return(2, nil)

			servicetest.WantSuccess(t, f.sessionService().Clear(t.Context(), actor, viewer.UserID))

			f.WantAudit(servicetest.Entry(actor, core.ActionUpdate, "member", viewer.UserID, servicetest.Changed("sessions", "2", "0")))
		})
	}
}

func TestListingAndClearingLoginsFailAlike(t *testing.T) {
	tests := map[string]struct {
		actor        core.ActorContext
		lookup, want error
	}{
		"for another member":                   {member, nil, core.ErrNotOwner},
		"for an admin without the admin scope": {withScopes(admin, core.ScopeOrgWrite), nil, core.ErrInsufficientScope},
		"when the member is not found":         {member, identity.ErrMemberNotFound, identity.ErrMemberNotFound},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findMember(viewer).Return(rowOf(viewer), tt.lookup).Times(2)

			f.WantFailure(errOf(f.sessionService().List(t.Context(), tt.actor, viewer.UserID, core.PageRequest{})), tt.want)
			f.WantFailure(f.sessionService().Clear(t.Context(), tt.actor, viewer.UserID), tt.want)
		})
	}
}

func TestTheOperatorClearsAllLogins(t *testing.T) {
	f := newFixture(t)
	f.purger.EXPECT().PurgeAll(anyCtx).Return(7, nil)

	servicetest.WantSuccess(t, f.sessionService().ClearAll(t.Context(), operator))

	f.WantAudit(servicetest.Entry(operator, core.ActionDelete, "session", "all", servicetest.Changed("sessions", "7", "0")))
}

func TestClearingLoginsLeavesNoTrace(t *testing.T) {
	arrange := func(t *testing.T, ended int, failure error) *fixture {
		f := newFixture(t)
		f.findMember(viewer)
		f.sessions.EXPECT().DeleteOfMember(anyCtx, viewer.OrgID, viewer.UserID).Return(ended, failure)
		f.purger.EXPECT().PurgeAll(anyCtx).Return(ended, failure)
		return f
	}

	t.Run("when there are none", func(t *testing.T) {
		f := arrange(t, 0, nil)

		servicetest.WantSuccess(t, f.sessionService().Clear(t.Context(), viewer, viewer.UserID))
		servicetest.WantSuccess(t, f.sessionService().ClearAll(t.Context(), operator))

		f.WantAudit()
	})

	t.Run("when the repository fails", func(t *testing.T) {
		f := arrange(t, 1, errDisk)

		f.WantFailure(f.sessionService().Clear(t.Context(), viewer, viewer.UserID), core.ErrInternal)
		f.WantFailure(f.sessionService().ClearAll(t.Context(), operator), core.ErrInternal)
	})
}

func TestExpiredLoginsArePrunedWithoutAudit(t *testing.T) {
	f := newFixture(t)
	f.purger.EXPECT().PurgeExpired(anyCtx, now).Return(7, nil)
	f.purger.EXPECT().PurgeExpired(anyCtx, now).Return(0, errDisk)

	servicetest.WantSuccess(t, f.sessionService().Prune(t.Context(), operator))
	f.WantFailure(f.sessionService().Prune(t.Context(), operator), core.ErrInternal)
}
