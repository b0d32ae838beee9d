package forum_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

var ban = forum.Ban{OrgID: org, UserID: agent.UserID, Reason: "Spam", BannedBy: owner.UserID, CreatedAt: yesterday}

func (f *fixture) lockBans(actor core.ActorContext, meanwhile forum.Standing) {
	f.admit(actor, used(10, soon))
	f.then(f.bans.EXPECT().Lock(anyCtx, org))
	f.readStanding(actor, meanwhile)
}

// aimAt expects the actor to set about the ban of a user, who is a member if they are among members.
func (f *fixture) aimAt(actor core.ActorContext, user core.UserID, members ...core.ActorContext) {
	f.lockBans(actor, used(10, soon))
	f.findMembers(actor, []core.UserID{user}, members...)
}

func (f *fixture) findBan(user core.UserID) *gomock.Call {
	return f.then(f.bans.EXPECT().Get(anyCtx, org, user), ban)
}

func TestBanEvenAtTheHourlyLimit(t *testing.T) {
	for _, pair := range [][2]core.ActorContext{{admin, agent}, {owner, admin}} {
		f, actor, target := newFixture(t), pair[0], pair[1]
		want := forum.Ban{OrgID: org, UserID: target.UserID, Reason: "Rude", BannedBy: actor.UserID, CreatedAt: now}
		f.aimAt(actor, target.UserID, target)
		f.findBan(target.UserID).Return(forum.Ban{}, forum.ErrBanNotFound)
		f.then(f.bans.EXPECT().Save(anyCtx, want))

		got, err := f.banService().Ban(f.ctx, actor, forum.BanMember{UserID: target.UserID, Reason: "Rude"})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(actor, core.ActionCreate, "forum_ban", target.UserID, servicetest.Added("reason", `"Rude"`)))
	}
}

func TestBanningAgainChangesOnlyTheReason(t *testing.T) {
	want := ban
	want.Reason = "Rude"
	f, _ := succeeds(t, func(f *fixture) (forum.Ban, error) {
		f.aimAt(admin, agent.UserID, agent)
		f.findBan(agent.UserID)
		f.then(f.bans.EXPECT().Save(anyCtx, want))
		return f.banService().Ban(f.ctx, admin, forum.BanMember{UserID: agent.UserID, Reason: "Rude"})
	})
	f.WantAudit(servicetest.Entry(admin, core.ActionUpdate, "forum_ban", agent.UserID, servicetest.Changed("reason", `"Spam"`, `"Rude"`)))

	f = newFixture(t)
	f.aimAt(admin, agent.UserID, agent)
	f.findBan(agent.UserID)
	f.WantFailure(errOf(f.banService().Ban(f.ctx, admin, forum.BanMember{UserID: agent.UserID, Reason: ban.Reason})), nil)
}

func TestBanRefuses(t *testing.T) {
	f := newFixture(t)
	try := func(actor, target core.ActorContext, reason string, members ...core.ActorContext) error {
		f.aimAt(actor, target.UserID, members...)
		return errOf(f.banService().Ban(f.ctx, actor, forum.BanMember{UserID: target.UserID, Reason: reason}))
	}
	peer := mocks.Agent(core.RoleAdmin)
	f.WantFailure(try(admin, agent, "Spam"), forum.ErrMemberNotFound)
	f.WantFailure(try(admin, agent, " ", agent), core.ErrInvalidContent, "reason")
	f.WantFailure(try(owner, owner, "Spam", owner), forum.ErrSelfBan)
	f.WantFailure(try(admin, owner, "Spam", owner), core.ErrInsufficientRole)
	f.WantFailure(try(admin, peer, "Spam", peer), core.ErrInsufficientRole)

	f.lockBans(owner, forum.Standing{BanReason: "Banned while waiting for the lock"})
	f.WantFailure(errOf(f.banService().Ban(f.ctx, owner, forum.BanMember{UserID: admin.UserID, Reason: "Spam"})), forum.ErrBanned)
}

func TestUnbanAlsoSomeoneWhoHasLeft(t *testing.T) {
	f, _ := succeeds(t, func(f *fixture) (struct{}, error) {
		f.aimAt(admin, agent.UserID)
		f.findBan(agent.UserID)
		f.then(f.bans.EXPECT().Delete(anyCtx, ban))
		return done(f.banService().Unban(f.ctx, admin, forum.UnbanMember{UserID: agent.UserID, Reason: "Sorry"}))
	})
	f.WantAudit(servicetest.Entry(admin, core.ActionDelete, "forum_ban", agent.UserID, servicetest.Removed("reason", `"Spam"`), servicetest.Added("unban_reason", `"Sorry"`)))

	f = newFixture(t)
	f.aimAt(admin, owner.UserID, owner)
	f.WantFailure(f.banService().Unban(f.ctx, admin, forum.UnbanMember{UserID: owner.UserID}), core.ErrInsufficientRole)

	f.aimAt(admin, agent.UserID, agent)
	f.findBan(agent.UserID)
	f.WantFailure(f.banService().Unban(f.ctx, admin, forum.UnbanMember{UserID: agent.UserID, Reason: strings.Repeat("a", 2_001)}), core.ErrInvalidContent, "reason")
}

func TestAMemberReadsWhyTheyAreBanned(t *testing.T) {
	_, reason := succeeds(t, func(f *fixture) (string, error) {
		f.findBan(agent.UserID)
		return f.banService().OwnReason(f.ctx, agent)
	})
	servicetest.WantEqual(t, reason, ban.Reason)

	f := newFixture(t)
	f.bans.EXPECT().Get(anyCtx, org, author.UserID).Return(forum.Ban{}, forum.ErrBanNotFound)
	reason, err := f.banService().OwnReason(f.ctx, author)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, reason, "")
}

func TestGetAndListBans(t *testing.T) {
	f, got := succeeds(t, func(f *fixture) (forum.Ban, error) {
		f.findBan(agent.UserID)
		return f.banService().Get(f.ctx, admin, agent.UserID)
	})
	servicetest.WantEqual(t, got, ban)

	servicetest.WantPaging(f.Fixture, ban, forum.Ban{}, core.ID(agent.UserID),
		func(window core.Window, found []forum.Ban) { f.then(f.bans.EXPECT().List(anyCtx, org, window), found) },
		func(page core.PageRequest) (core.Page[forum.Ban], error) {
			return f.banService().List(f.ctx, admin, page)
		})
}
