package agentrun_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/agentrunmock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

var autopilot = agentrun.Autopilot{OrgID: mocks.OrgID, ProjectID: "P1", Concurrency: 1, SetBy: admin.UserID}

type autopilotFixture struct {
	*fixture
	autopilots *agentrunmock.MockAutopilotRepository
	service    *agentrun.AutopilotService[agentrun.AutopilotRepository, agentrun.RunRepository]
}

func newAutopilotFixture(t *testing.T) autopilotFixture {
	f := autopilotFixture{fixture: newFixture(t)}
	f.autopilots = agentrunmock.NewMockAutopilotRepository(f.controller)
	f.service = agentrun.NewAutopilotService[agentrun.AutopilotRepository, agentrun.RunRepository](f.autopilots, f.runs,
		agentrun.AutopilotDeps{Runner: f.Runner, Catalog: catalog, Tickets: f.tickets, Claims: f.claims, Roster: f.roster, Finder: f.finder})
	return f
}

func (f autopilotFixture) find(found agentrun.Autopilot, err error) *gomock.Call {
	return f.autopilots.EXPECT().Get(anyCtx, mocks.OrgID, autopilot.ProjectID).Return(found, err)
}

func TestAutopilotIsSetChangedAndUnset(t *testing.T) {
	f, ctx, wider := newAutopilotFixture(t), t.Context(), autopilot
	wider.Concurrency = 3
	f.find(agentrun.Autopilot{}, agentrun.ErrAutopilotNotFound)
	f.find(autopilot, nil)
	f.find(wider, nil).Times(2)
	gomock.InOrder(f.autopilots.EXPECT().Put(anyCtx, autopilot), f.autopilots.EXPECT().Put(anyCtx, wider), f.autopilots.EXPECT().Delete(anyCtx, wider))

	servicetest.WantSuccess(t, errOf(f.service.Set(ctx, admin, agentrun.SetAutopilot{ProjectID: "P1"})))
	servicetest.WantSuccess(t, errOf(f.service.Set(ctx, admin, agentrun.SetAutopilot{ProjectID: "P1", Concurrency: core.Set(3)})))
	got, err := f.service.Get(ctx, mocks.Person(core.RoleViewer), "P1")
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, wider)
	servicetest.WantSuccess(t, f.service.Unset(ctx, admin, "P1"))

	entry, setBy := func(action core.Action, changes ...core.Change) core.AuditEntry {
		return servicetest.Entry(admin, action, "autopilot", "P1", changes...).InProject("P1")
	}, `"`+string(admin.UserID)+`"`
	f.WantAudit(entry(core.ActionCreate, servicetest.Added("concurrency", "1"), servicetest.Added("set_by", setBy)),
		entry(core.ActionUpdate, servicetest.Changed("concurrency", "1", "3")),
		entry(core.ActionDelete, servicetest.Removed("concurrency", "3"), servicetest.Removed("set_by", setBy)))
}

func TestAutopilotIsRefused(t *testing.T) {
	f, ctx := newAutopilotFixture(t), t.Context()
	set := func(actor core.ActorContext, concurrency int) error {
		return errOf(f.service.Set(ctx, actor, agentrun.SetAutopilot{ProjectID: "P1", Concurrency: core.Set(concurrency)}))
	}
	f.WantFailure(set(member, 1), core.ErrInsufficientRole)
	f.WantFailure(set(admin, 0), core.ErrInvalidInput, "concurrency")
	f.WantFailure(set(admin, 101), core.ErrInvalidInput, "concurrency")
	f.WantFailure(f.service.Dispatch(ctx, admin), core.ErrInsufficientScope)
	f.find(agentrun.Autopilot{}, errDisk)
	f.WantFailure(set(admin, 1), core.ErrInternal)
	f.find(agentrun.Autopilot{}, agentrun.ErrAutopilotNotFound)
	f.WantFailure(f.service.Unset(ctx, admin, "P1"), agentrun.ErrAutopilotNotFound)
	f.slug = "other"
	f.WantFailure(set(admin, 1), agentrun.ErrRepositoryNotConfigured)
	f.faults["RepoOf"] = errDisk
	f.WantFailure(errOf(f.service.Get(ctx, admin, "P1")), core.ErrInternal)
}

func TestDispatch(t *testing.T) {
	ready := func() []agentrun.Ticket {
		return []agentrun.Ticket{{ID: "failed", ProjectID: "P1"}, {ID: "T1", ProjectID: "P1"}, {ID: "T2", ProjectID: "P1"}, {ID: "T3", ProjectID: "P1"}}
	}
	for name, tt := range map[string]struct {
		concurrency int
		arrange     func(autopilotFixture)
		due         bool
		want        []agentrun.TicketID
		err         error
	}{
		"stops at the limit":         {concurrency: 1, due: true, want: []agentrun.TicketID{"T1"}},
		"stops when agents run out":  {concurrency: 9, due: true, want: []agentrun.TicketID{"T1", "T2"}},
		"counts runs made by hand":   {concurrency: 1, arrange: func(f autopilotFixture) { f.active = []agentrun.Run{{ProjectID: "P1"}} }},
		"waits for a repo":           {concurrency: 1, arrange: func(f autopilotFixture) { f.slug = "other" }},
		"waits for agents":           {concurrency: 1, arrange: func(f autopilotFixture) { f.agents = nil }},
		"reports a failure":          {concurrency: 1, due: true, err: core.ErrInternal, arrange: func(f autopilotFixture) { f.faults["LockStarts"] = errDisk }},
		"heeds being turned off now": {concurrency: 1, due: true, arrange: func(f autopilotFixture) { f.find(agentrun.Autopilot{}, agentrun.ErrAutopilotNotFound) }},
		"passes a ticket just taken": {concurrency: 1, due: true, want: []agentrun.TicketID{"T2"}, arrange: func(f autopilotFixture) {
			f.claim().Return(agentrun.LeaseID(""), agentrun.ErrAlreadyClaimed)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			f, on := newAutopilotFixture(t), autopilot
			if on.Concurrency = tt.concurrency; tt.arrange != nil {
				tt.arrange(f)
			}
			f.find(on, nil).AnyTimes()
			f.claim().AnyTimes()
			f.finder.EXPECT().Autopilots(anyCtx).Return([]agentrun.Autopilot{on}, nil).Times(2)
			for range 2 {
				f.tickets.EXPECT().Ready(anyCtx, anything, on.ProjectID).Return(ready(), nil).MaxTimes(1)
			}
			f.runs.EXPECT().GivenUp(anyCtx, on.OrgID, on.ProjectID).Return([]agentrun.TicketID{"failed"}, nil).AnyTimes()

			due, err := f.service.DispatchDue(t.Context(), system)
			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, due, tt.due)
			servicetest.WantError(t, f.service.Dispatch(t.Context(), system), tt.err)

			var started []agentrun.TicketID
			for _, run := range f.active {
				if run.StartedBy == admin.UserID {
					started = append(started, run.TicketID)
				}
			}
			servicetest.WantEqual(t, started, tt.want)
		})
	}
}
