package forum_test

import (
	"context"
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/forummock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func TestMain(m *testing.M) { servicetest.Main(m) }

// The first IDs that a harness makes.
const (
	firstID  = "00000000000000000000000001"
	secondID = "00000000000000000000000002"
)

const org = mocks.OrgID

var (
	viewer = mocks.Person(core.RoleViewer)
	author = mocks.Person(core.RoleReporter)
	admin  = mocks.Person(core.RoleAdmin)
	owner  = mocks.Person(core.RoleOwner)
	agent  = mocks.Agent(core.RoleReporter)

	now       = mocks.NewClock().Now()
	yesterday = now.Add(-24 * time.Hour)
	inAnHour  = now.Add(time.Hour)

	errDisk = errors.New("no space left on device")

	anyCtx = gomock.Any()
)

// What the repositories hold: the author's post and their comment on it, and a reward.
var (
	post = forum.Post{
		ID: "0P0ST000000000000000000001", OrgID: org, AuthorID: author.UserID, AuthorKind: core.ActorPerson,
		Content: "A lesson", Score: 7, CommentCount: 2, Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	comment = forum.Comment{
		ID: "0C0MMENT000000000000000001", OrgID: org, PostID: post.ID, AuthorID: author.UserID, AuthorKind: core.ActorPerson,
		Content: "A remark", Score: 1, Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	placeholder = forum.Comment{ID: comment.ID, OrgID: org, PostID: post.ID, Deleted: true}
	reward      = forum.Reward{
		ID: "0REWARD0000000000000000001", OrgID: org, Name: "Helper", Type: forum.RewardBadge, Cost: 2, Data: forum.RewardData{},
		Active: true, Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
)

// fixture is the forum over mocks. They fail the test on a call that is not
// expected or comes out of turn, which also holds services to the order of locks.
type fixture struct {
	servicetest.Fixture

	posts       *forummock.MockPostRepository
	comments    *forummock.MockCommentRepository
	votes       *forummock.MockVoteRepository
	profiles    *forummock.MockProfileRepository
	ledger      *forummock.MockLedgerRepository
	rewards     *forummock.MockRewardRepository
	redemptions *forummock.MockRedemptionRepository
	perks       *forummock.MockPerkRepository
	bans        *forummock.MockBanRepository
	standings   *forummock.MockStandingRepository
	members     *forummock.MockMemberDirectory
	effects     forum.RewardEffects

	perHour int
	// ctx collects the quotas that writes report.
	ctx    context.Context
	quotas []forum.Quota

	steps []*gomock.Call
	// failingStep counts from 1.
	failingStep int
}

func newFixture(t *testing.T) *fixture {
	ctrl := gomock.NewController(t)
	f := &fixture{
		Fixture:     servicetest.NewFixture(t),
		posts:       forummock.NewMockPostRepository(ctrl),
		comments:    forummock.NewMockCommentRepository(ctrl),
		votes:       forummock.NewMockVoteRepository(ctrl),
		profiles:    forummock.NewMockProfileRepository(ctrl),
		ledger:      forummock.NewMockLedgerRepository(ctrl),
		rewards:     forummock.NewMockRewardRepository(ctrl),
		redemptions: forummock.NewMockRedemptionRepository(ctrl),
		perks:       forummock.NewMockPerkRepository(ctrl),
		bans:        forummock.NewMockBanRepository(ctrl),
		standings:   forummock.NewMockStandingRepository(ctrl),
		members:     forummock.NewMockMemberDirectory(ctrl),
		perHour:     10,
	}
	f.effects = forum.Perks(f.perks)
	f.ctx = forum.WithQuotaReport(t.Context(), func(quota forum.Quota) { f.quotas = append(f.quotas, quota) })
	return f
}

func (f *fixture) PerHour() int { return f.perHour }

// then expects a call after those before it, and answers with results and no error.
func (f *fixture) then(call *gomock.Call, results ...any) *gomock.Call {
	if len(f.steps) > 0 {
		call.After(f.steps[len(f.steps)-1])
	}
	f.steps = append(f.steps, call)
	switch step := len(f.steps); {
	case step == f.failingStep:
		return call.Return(append(results, errDisk)...)
	case step > f.failingStep && f.failingStep > 0:
		return call.Times(0)
	}
	return call.Return(append(results, nil)...)
}

// succeeds runs a use case, which must succeed. It then runs it again for each
// call of a port, which fails, and must end it with nothing audited.
func succeeds[T any](t *testing.T, useCase func(*fixture) (T, error)) (*fixture, T) {
	t.Helper()
	f := newFixture(t)
	result, err := useCase(f)
	servicetest.WantSuccess(t, err)
	for step := range f.steps {
		broken := newFixture(t)
		broken.failingStep = step + 1
		broken.WantFailure(errOf(useCase(broken)), core.ErrInternal)
	}
	return f, result
}

func errOf[T any](_ T, err error) error { return err }

func done(err error) (struct{}, error) { return struct{}{}, err }

func (f *fixture) readStanding(actor core.ActorContext, standing forum.Standing) {
	f.then(f.standings.EXPECT().Get(anyCtx, org, actor.UserID, now), standing)
}

func (f *fixture) arrive(actor core.ActorContext, standing forum.Standing) {
	f.then(f.standings.EXPECT().Lock(anyCtx, org, actor.UserID))
	f.readStanding(actor, standing)
}

// admit expects the gate to let the actor in, without counting a write.
func (f *fixture) admit(actor core.ActorContext, standing forum.Standing) {
	f.arrive(actor, standing)
	f.then(f.profiles.EXPECT().Ensure(anyCtx, org, forum.Member{UserID: actor.UserID, Name: actor.Name, Kind: actor.Kind}))
}

func (f *fixture) count(actor core.ActorContext, writes int, resetsAt time.Time) {
	f.then(f.standings.EXPECT().SaveUsage(anyCtx, org, actor.UserID, forum.Usage{Writes: writes, ResetsAt: resetsAt}))
}

// pass expects the actor's first write of an hour.
func (f *fixture) pass(actor core.ActorContext) {
	f.admit(actor, forum.Standing{})
	f.count(actor, 1, inAnHour)
}

func (f *fixture) findMembers(actor core.ActorContext, asked []core.UserID, found ...core.ActorContext) {
	members := map[core.UserID]forum.Member{}
	for _, m := range found {
		members[m.UserID] = forum.Member{UserID: m.UserID, Name: m.Name, Kind: m.Kind, Role: m.Role}
	}
	f.then(f.members.EXPECT().Find(anyCtx, actor, asked), members)
}

func (f *fixture) gate() *forum.Gate {
	return forum.NewGate(forum.GateDeps{Runner: f.Runner, Standings: f.standings, Profiles: f.profiles, Limit: f})
}

func (f *fixture) postService() *forum.PostService[*forummock.MockPostRepository] {
	return forum.NewPostService(f.posts, forum.PostDeps{Runner: f.Runner, Gate: f.gate()})
}

func (f *fixture) commentService() *forum.CommentService[*forummock.MockCommentRepository, *forummock.MockPostRepository] {
	return forum.NewCommentService(f.comments, f.posts, forum.CommentDeps{Runner: f.Runner, Gate: f.gate()})
}

func (f *fixture) votingService() *forum.VotingService[*forummock.MockVoteRepository, *forummock.MockLedgerRepository] {
	return forum.NewVotingService(f.votes, f.ledger, forum.VotingDeps{Gate: f.gate()})
}

func (f *fixture) profileService() *forum.ProfileService[*forummock.MockProfileRepository, *forummock.MockLedgerRepository] {
	return forum.NewProfileService(f.profiles, f.ledger, forum.ProfileDeps{Runner: f.Runner, Members: f.members})
}

func (f *fixture) rewardService() *forum.RewardService[*forummock.MockRewardRepository, *forummock.MockRedemptionRepository, *forummock.MockLedgerRepository] {
	return forum.NewRewardService(f.rewards, f.redemptions, f.ledger, forum.RewardDeps{Runner: f.Runner, Gate: f.gate(), Effects: f.effects})
}

func (f *fixture) banService() *forum.BanService[*forummock.MockBanRepository] {
	return forum.NewBanService(f.bans, forum.BanDeps{Runner: f.Runner, Gate: f.gate(), Members: f.members})
}

func withScopes(actor core.ActorContext, scopes ...core.Scope) core.ActorContext {
	actor.Scopes = scopes
	return actor
}

func dataOf(t *testing.T, text string) (data forum.RewardData) {
	t.Helper()
	servicetest.WantSuccess(t, json.Unmarshal([]byte(text), &data))
	return data
}
