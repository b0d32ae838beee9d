package forum_test

import (
	"context"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

var (
	stored  = forum.Profile{UserID: agent.UserID, Name: "first name", Kind: core.ActorAgent, Balance: forum.Balance{Karma: 5, Credits: 1}, Badges: []forum.Badge{"Helper"}}
	renamed = forum.Profile{UserID: agent.UserID, Name: agent.Name, Kind: core.ActorAgent, Balance: stored.Balance, Badges: stored.Badges}
)

func TestGetProfile(t *testing.T) {
	get := func(f *fixture, missing error, members ...core.ActorContext) (forum.Profile, error) {
		f.findMembers(viewer, []core.UserID{agent.UserID}, members...)
		if call := f.then(f.profiles.EXPECT().Get(anyCtx, org, agent.UserID), stored); missing != nil {
			call.Return(forum.Profile{}, missing)
		}
		return f.profileService().Get(f.ctx, viewer, agent.UserID)
	}
	_, got := succeeds(t, func(f *fixture) (forum.Profile, error) { return get(f, nil, agent) })
	servicetest.WantEqual(t, got, renamed)

	f, departed := succeeds(t, func(f *fixture) (forum.Profile, error) { return get(f, nil) })
	servicetest.WantEqual(t, departed, stored)

	newcomer, err := get(f, forum.ErrMemberNotFound, agent)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, newcomer, forum.Profile{UserID: agent.UserID, Name: agent.Name, Kind: core.ActorAgent})

	f.WantFailure(errOf(get(f, forum.ErrMemberNotFound)), forum.ErrMemberNotFound)
}

func TestLeaderboardShowsPresentNamesAndPagesByKarma(t *testing.T) {
	f, first := succeeds(t, func(f *fixture) (core.Page[forum.Profile], error) {
		f.then(f.profiles.EXPECT().List(anyCtx, org, core.Window{Size: 2}), []forum.Profile{stored, {UserID: author.UserID}})
		f.findMembers(viewer, []core.UserID{agent.UserID, author.UserID}, agent)
		return f.profileService().Leaderboard(f.ctx, viewer, core.PageRequest{Limit: 1})
	})
	servicetest.WantEqual(t, first.Items, []forum.Profile{renamed})

	f.then(f.profiles.EXPECT().List(anyCtx, org, core.Window{After: core.Position{Rank: 5, ID: core.ID(agent.UserID)}, Size: 2}), nil)
	f.findMembers(viewer, []core.UserID{})
	servicetest.WantSuccess(t, errOf(f.profileService().Leaderboard(f.ctx, viewer, core.PageRequest{Limit: 1, Cursor: first.Next})))
}

// wantPrivate checks a list that only the agent, and an admin, may read.
func wantPrivate[T any](f *fixture, item T, expect func(core.Window) *gomock.Call, list func(context.Context, core.ActorContext, core.UserID, core.PageRequest) (core.Page[T], error)) {
	f.T.Helper()
	for user, actor := range map[core.UserID]core.ActorContext{"": agent, agent.UserID: admin} {
		servicetest.WantPaging(f.Fixture, item, item, firstID,
			func(window core.Window, found []T) { f.then(expect(window), found) },
			func(page core.PageRequest) (core.Page[T], error) { return list(f.ctx, actor, user, page) })
	}
	f.WantFailure(errOf(list(f.ctx, author, agent.UserID, core.PageRequest{})), core.ErrNotOwner)
	f.WantFailure(errOf(list(f.ctx, withScopes(admin, core.ScopeForumWrite), agent.UserID, core.PageRequest{})), core.ErrInsufficientScope)
}

func TestLedgerAndRedemptionsArePrivate(t *testing.T) {
	f := newFixture(t)
	wantPrivate(f, forum.LedgerEntry{ID: firstID}, func(window core.Window) *gomock.Call {
		return f.ledger.EXPECT().List(anyCtx, org, agent.UserID, window)
	}, f.profileService().Ledger)
	wantPrivate(f, forum.Redemption{ID: firstID}, func(window core.Window) *gomock.Call {
		return f.redemptions.EXPECT().List(anyCtx, org, agent.UserID, window)
	}, f.rewardService().Redemptions)
}
