package agentrun_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/agentrunmock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

func TestMain(m *testing.M) { servicetest.Main(m) }

var (
	anyCtx, anything = gomock.Any(), gomock.Any()
	errDisk          = errors.New("the disk is full")
	now              = mocks.NewClock().Now()
	discard          = slog.New(slog.DiscardHandler)

	member, admin, system = mocks.Person(core.RoleMember), mocks.Person(core.RoleAdmin), core.SystemActor(mocks.OrgID)

	repo    = agentrun.Repo{Name: "app", Location: "/app", BaseBranch: "main", Orgs: []agentrun.OrgSlug{"acme"}, Gates: []agentrun.Command{{"lint"}, {"test"}}}
	profile = agentrun.Profile{Name: "coder", Command: agentrun.Command{"code"}, Timeout: time.Hour, MaxAttempts: 2, Cap: agentrun.Spend{Tokens: 100}}
	catalog = agentrun.Catalog{Repos: []agentrun.Repo{repo}, Profiles: []agentrun.Profile{profile, {Name: "private", Orgs: []agentrun.OrgSlug{"other"}}}}

	ticket = agentrun.Ticket{ID: "T1", ProjectID: "P1", Key: "APP-1", Title: "A title"}
	first  = agentrun.Agent{ID: "A1", Name: "First", Role: core.RoleMember, Profile: "coder"}
	second = agentrun.Agent{ID: "A2", Name: "Second", Role: core.RoleAdmin, Profile: "coder"}

	// queued is the run that member's first start makes.
	queued = agentrun.Run{
		ID: "00000000000000000000000001", OrgID: mocks.OrgID, ProjectID: "P1", TicketID: "T1", TicketKey: "APP-1", AgentID: "A1", AgentName: "First",
		StartedBy: member.UserID, Repo: "app", Profile: "coder", LeaseID: "L1", Status: agentrun.StatusQueued, Cap: profile.Cap, CreatedAt: now,
	}
)

func withStatus(status agentrun.Status) agentrun.Run {
	run := queued
	run.Status, run.StartedAt, run.HeartbeatAt = status, now, now
	return run
}

func errOf[T any](_ T, err error) error { return err }

// fixture's lookups answer from its fields. Each test expects the changes itself.
type fixture struct {
	servicetest.Fixture
	controller *gomock.Controller
	runs       *agentrunmock.MockRunRepository
	outputs    *agentrunmock.MockOutputRepository
	finder     *agentrunmock.MockWorkFinder
	tickets    *agentrunmock.MockTickets
	claims     *agentrunmock.MockClaims
	reporter   *agentrunmock.MockReporter
	roster     *agentrunmock.MockRoster
	timer      *agentrunmock.MockTimer

	run    agentrun.Run
	active []agentrun.Run
	ticket agentrun.Ticket
	agents []agentrun.Agent
	slug   agentrun.OrgSlug
	// faults are what the ports fail with, by the method's name.
	faults map[string]error
}

func newFixture(t *testing.T) *fixture {
	c := gomock.NewController(t)
	f := &fixture{
		Fixture: servicetest.NewFixture(t), controller: c,
		runs: agentrunmock.NewMockRunRepository(c), outputs: agentrunmock.NewMockOutputRepository(c), finder: agentrunmock.NewMockWorkFinder(c),
		tickets: agentrunmock.NewMockTickets(c), claims: agentrunmock.NewMockClaims(c), reporter: agentrunmock.NewMockReporter(c),
		roster: agentrunmock.NewMockRoster(c), timer: agentrunmock.NewMockTimer(c),
		run: queued, ticket: ticket, agents: []agentrun.Agent{first, second}, slug: "acme", faults: map[string]error{},
	}
	get := func(_ context.Context, reach core.Reach, id agentrun.RunID) (agentrun.Run, error) {
		if id != f.run.ID || reach.OrgID() != f.run.OrgID {
			return agentrun.Run{}, agentrun.ErrRunNotFound
		}
		return f.run, f.faults["Get"]
	}
	f.runs.EXPECT().Get(anyCtx, anything, anything).DoAndReturn(get).AnyTimes()
	f.runs.EXPECT().GetForUpdate(anyCtx, anything, anything).DoAndReturn(get).AnyTimes()
	f.runs.EXPECT().Update(anyCtx, anything).Do(func(_ context.Context, run agentrun.Run) { f.run = run }).AnyTimes()
	f.runs.EXPECT().LockStarts(anyCtx, mocks.OrgID).DoAndReturn(func(context.Context, core.OrgID) error { return f.faults["LockStarts"] }).AnyTimes()
	f.runs.EXPECT().Active(anyCtx, mocks.OrgID).DoAndReturn(func(context.Context, core.OrgID) ([]agentrun.Run, error) {
		return slices.Clone(f.active), f.faults["Active"]
	}).AnyTimes()
	f.runs.EXPECT().Create(anyCtx, anything).Do(func(_ context.Context, run agentrun.Run) { f.active = append(f.active, run) }).AnyTimes()
	f.tickets.EXPECT().Ticket(anyCtx, anything, anything).DoAndReturn(func(context.Context, core.ActorContext, agentrun.TicketRef) (agentrun.Ticket, error) {
		return f.ticket, f.faults["Ticket"]
	}).AnyTimes()
	f.tickets.EXPECT().RepoOf(anyCtx, anything, ticket.ProjectID).DoAndReturn(func(context.Context, core.ActorContext, core.ProjectID) (agentrun.RepoName, error) {
		return repo.Name, f.faults["RepoOf"]
	}).AnyTimes()
	f.roster.EXPECT().Slug(anyCtx, mocks.OrgID).DoAndReturn(func(context.Context, core.OrgID) (agentrun.OrgSlug, error) { return f.slug, f.faults["Slug"] }).AnyTimes()
	f.roster.EXPECT().Agents(anyCtx, mocks.OrgID).DoAndReturn(func(context.Context, core.OrgID) ([]agentrun.Agent, error) { return f.agents, f.faults["Agents"] }).AnyTimes()
	return f
}

func (f *fixture) claim() *gomock.Call {
	return f.claims.EXPECT().Claim(anyCtx, anything, time.Hour).Return(queued.LeaseID, nil)
}

func runEntry(actor core.ActorContext, changes ...core.Change) core.AuditEntry {
	return servicetest.Entry(actor, core.ActionUpdate, "run", queued.ID, changes...).InProject("P1").Under("ticket", "T1")
}
