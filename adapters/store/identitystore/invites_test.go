package identitystore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func (f *fixture) addInvite() identity.Invite {
	f.t.Helper()
	invite := identity.Invite{
		ID: storetest.NewID[identity.InviteID](), OrgID: f.org.ID, Email: "invitee@example.com", Role: core.RoleReporter,
		InviterID: storetest.NewID[core.UserID](), ExpiresAt: storetest.Time(9), CreatedAt: storetest.Time(3),
	}
	storetest.Must(f.t, f.org.Write(func(ctx context.Context) error { return f.invites.Create(ctx, invite, tokenOf(invite.ID)) }))
	return invite
}

func TestInviteRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		invite := f.addInvite()
		storetest.WantComplete(t, invite)
		storetest.CheckFound(t, f.org, f.invites.Get, f.org.ID, invite.ID, invite)

		found, err := f.finder.FindInvite(t.Context(), tokenOf(invite.ID))
		storetest.Must(t, err)
		storetest.WantEqual(t, found, invite)
	})
}

func TestInviteIsFoundOnlyInItsOrg(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		storetest.CheckOrg(t, f.org, f.addInvite().ID, identity.ErrInviteNotFound, f.invites.Get)
	})
}

func TestInvitesAreListedNewestFirst(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		first, second, third := f.addInvite(), f.addInvite(), f.addInvite()
		f.neighbour().addInvite()

		storetest.CheckList(t, f.org, []identity.Invite{third, second, first}, func(ctx context.Context, window core.Window) ([]identity.Invite, error) {
			return f.invites.List(ctx, f.org.ID, window)
		})
	})
}

func TestInviteIsDeletedOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		invite, bystander := f.addInvite(), f.addInvite()

		results := storetest.Race(8, func(int) error { return storetest.Save(f.org, f.invites.Delete, invite) })

		storetest.WantOneWinner(t, results, identity.ErrInviteNotFound)
		_, err := f.finder.FindInvite(t.Context(), tokenOf(invite.ID))
		storetest.WantError(t, err, identity.ErrInviteNotFound)
		storetest.CheckFound(t, f.org, f.invites.Get, f.org.ID, bystander.ID, bystander)
	})
}
