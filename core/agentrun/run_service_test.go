package agentrun_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/agentrunmock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

func (f *fixture) runService(preflight agentrun.Preflight) *agentrun.RunService[agentrun.RunRepository, agentrun.OutputRepository] {
	return agentrun.NewRunService[agentrun.RunRepository, agentrun.OutputRepository](f.runs, f.outputs,
		agentrun.RunDeps{Runner: f.Runner, Catalog: catalog, Tickets: f.tickets, Claims: f.claims, Roster: f.roster, Preflight: preflight})
}

func TestStartClaimsAndQueuesOnce(t *testing.T) {
	f, want := newFixture(t), queued
	want.Cap.CostMicros = 7
	f.claim()

	for range 2 {
		got, err := f.runService(nil).Start(t.Context(), member, agentrun.StartRun{Cap: agentrun.Spend{Tokens: 500, CostMicros: 7}, IdempotencyKey: "once"})
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
	}

	servicetest.WantEqual(t, f.active, []agentrun.Run{want})
	servicetest.WantEqual(t, len(f.Audited()), 1)
	servicetest.WantEqual(t, f.Audited()[0].Action, core.ActionCreate)
}

func TestStartChoosesTheNamedAgentOrTheFirstFree(t *testing.T) {
	for name, active := range map[string][]agentrun.Run{"SECOND": nil, "": {{AgentID: first.ID}}} {
		f := newFixture(t)
		f.active, f.agents = active, []agentrun.Agent{{Name: "Without a profile", Role: core.RoleMember}, first, second}
		f.claim()

		got, err := f.runService(nil).Start(t.Context(), member, agentrun.StartRun{Agent: name})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got.AgentID, second.ID)
	}
}

func TestStartIsRefused(t *testing.T) {
	type in = agentrun.StartRun
	for name, tt := range map[string]struct {
		arrange func(*fixture, *in)
		want    error
		fields  []string
	}{
		"a negative cap":      {func(_ *fixture, in *in) { in.Cap.Tokens = -1 }, core.ErrInvalidInput, []string{"max_tokens"}},
		"an uncountable cap":  {func(_ *fixture, in *in) { in.Cap.CostMicros = 1e15 + 1 }, core.ErrInvalidInput, []string{"max_cost_micros"}},
		"an unknown agent":    {func(_ *fixture, in *in) { in.Agent = "third" }, agentrun.ErrAgentNotFound, []string{"agent"}},
		"no agent at all":     {func(f *fixture, _ *in) { f.agents = nil }, agentrun.ErrAgentNotFound, nil},
		"another org's repo":  {func(f *fixture, _ *in) { f.slug = "other" }, agentrun.ErrRepositoryNotConfigured, nil},
		"a closed profile":    {func(f *fixture, in *in) { f.agents[0].Profile, in.Agent = "private", "first" }, agentrun.ErrInvalidProfile, nil},
		"a mere reporter":     {func(f *fixture, in *in) { f.agents[0].Role, in.Agent = core.RoleReporter, "first" }, agentrun.ErrInvalidProfile, nil},
		"a claimed ticket":    {func(f *fixture, _ *in) { f.ticket.Claimed = true }, agentrun.ErrAlreadyClaimed, nil},
		"a run still ending":  {func(f *fixture, _ *in) { f.active = []agentrun.Run{queued} }, agentrun.ErrAlreadyClaimed, nil},
		"a busy agent":        {func(f *fixture, in *in) { f.active, in.Agent = []agentrun.Run{{AgentID: "A1"}}, "first" }, agentrun.ErrAgentBusy, nil},
		"only busy agents":    {func(f *fixture, _ *in) { f.active = []agentrun.Run{{AgentID: "A1"}, {AgentID: "A2"}} }, agentrun.ErrAgentBusy, nil},
		"the tracker refuses": {func(f *fixture, _ *in) { f.claim().Return(agentrun.LeaseID(""), core.ErrVersionConflict) }, core.ErrVersionConflict, nil},
	} {
		t.Run(name, func(t *testing.T) {
			f, request := newFixture(t), in{}
			tt.arrange(f, &request)
			f.WantFailure(errOf(f.runService(nil).Start(t.Context(), member, request)), tt.want, tt.fields...)
		})
	}
	for _, port := range []string{"Ticket", "RepoOf", "Slug", "Agents", "LockStarts", "Active"} {
		t.Run(port+" fails", func(t *testing.T) {
			f := newFixture(t)
			f.faults[port] = errDisk
			f.WantFailure(errOf(f.runService(nil).Start(t.Context(), member, in{})), core.ErrInternal)
		})
	}
}

func TestStartTriesTheProfileAndTheRepoFirst(t *testing.T) {
	f := newFixture(t)
	preflight := agentrunmock.NewMockPreflight(f.controller)
	start := func() (agentrun.Run, error) {
		return f.runService(preflight).Start(t.Context(), member, agentrun.StartRun{})
	}

	preflight.EXPECT().CheckProfile(anyCtx, profile).Return(agentrun.ErrInvalidProfile).Times(2)
	f.WantFailure(errOf(start()), agentrun.ErrInvalidProfile)

	preflight.EXPECT().CheckProfile(anyCtx, profile).Times(2)
	preflight.EXPECT().CheckRepo(anyCtx, repo).Return(agentrun.ErrWorktreeFailed)
	f.WantFailure(errOf(start()), agentrun.ErrWorktreeFailed)
}

func TestListRuns(t *testing.T) {
	f, other := newFixture(t), agentrun.Run{ID: "00000000000000000000000002"}
	servicetest.WantPaging(f.Fixture, queued, other, core.ID(queued.ID),
		func(window core.Window, found []agentrun.Run) {
			f.runs.EXPECT().List(anyCtx, member.Reach(), agentrun.RunFilter{TicketID: "T1", IncludeClosed: true}, window).Return(found, nil)
		},
		func(page core.PageRequest) (core.Page[agentrun.Run], error) {
			return f.runService(nil).List(t.Context(), member, agentrun.RunFilter{TicketID: "T1"}, page)
		})
	_, err := f.runService(nil).List(t.Context(), member, agentrun.RunFilter{Statuses: []agentrun.Status{"lost"}}, core.PageRequest{})
	f.WantFailure(err, core.ErrInvalidInput, "status")
}

func TestALogIsCompleteOnlyAtTheLastPageOfAnEndedRun(t *testing.T) {
	for _, tt := range []struct {
		status   agentrun.Status
		chunks   int
		complete bool
	}{{agentrun.StatusRunning, 1, false}, {agentrun.StatusFailed, 50, false}, {agentrun.StatusFailed, 49, true}} {
		f, chunks := newFixture(t), make([]agentrun.LogChunk, tt.chunks)
		f.run.Status = tt.status
		f.outputs.EXPECT().Log(anyCtx, f.run, 3, 50).Return(chunks, nil)

		got, err := f.runService(nil).Log(t.Context(), member, queued.ID, 3)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, agentrun.LogPage{Chunks: chunks, Status: tt.status, Complete: tt.complete})
	}
}

func TestARunIsReadOnlyWithinReach(t *testing.T) {
	f, stranger := newFixture(t), member
	service, ctx := f.runService(nil), t.Context()
	f.outputs.EXPECT().Diff(anyCtx, queued).Return("+line", nil)

	diff, err := service.Diff(ctx, mocks.Person(core.RoleViewer), queued.ID)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, diff, "+line")

	stranger.OrgID = "0RG00000000000000000000002"
	for _, err := range []error{
		errOf(service.Get(ctx, stranger, queued.ID)), errOf(service.Log(ctx, stranger, queued.ID, 0)),
		errOf(service.Diff(ctx, stranger, queued.ID)), errOf(service.Stop(ctx, stranger, queued.ID)),
	} {
		f.WantFailure(err, agentrun.ErrRunNotFound)
	}
}

func TestStop(t *testing.T) {
	asked := servicetest.Changed("stop_requested", "false", "true")

	t.Run("ends a queued run and frees its ticket", func(t *testing.T) {
		f := newFixture(t)
		f.claims.EXPECT().Release(anyCtx, anything, false)
		servicetest.WantSuccess(t, errOf(f.runService(nil).Stop(t.Context(), member, queued.ID)))
		f.WantAudit(runEntry(member, servicetest.Changed("status", `"queued"`, `"stopped"`), asked))
	})
	t.Run("only asks a running one", func(t *testing.T) {
		f := newFixture(t)
		f.run = withStatus(agentrun.StatusRunning)
		servicetest.WantSuccess(t, errOf(f.runService(nil).Stop(t.Context(), admin, queued.ID)))
		f.WantAudit(runEntry(admin, asked))
	})
	t.Run("is refused to another member, and once it has ended", func(t *testing.T) {
		f := newFixture(t)
		f.run = withStatus(agentrun.StatusFailed)
		f.WantFailure(errOf(f.runService(nil).Stop(t.Context(), mocks.Agent(core.RoleMember), queued.ID)), core.ErrNotOwner)
		f.WantFailure(errOf(f.runService(nil).Stop(t.Context(), member, queued.ID)), agentrun.ErrRunEnded)
	})
}
