package agentrunstore_test

import (
	"context"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/agentrunstore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

func TestMain(m *testing.M) { storetest.Main(m) }

type fixture struct {
	t       *testing.T
	org     storetest.Org
	project core.ProjectID
	runs    agentrun.RunRepository
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f fixture)) {
	t.Helper()
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		test(t, fixture{t: t, org: org, project: storetest.NewID[core.ProjectID](), runs: agentrunstore.NewRuns(org.DB)})
	})
}

func (f fixture) neighbour() fixture {
	f.org = f.org.Neighbour()
	return f
}

// newRun returns a run by a new agent, on the ticket or else on a new one.
func (f fixture) newRun(status agentrun.Status, ticket ...agentrun.TicketID) agentrun.Run {
	run := agentrun.Run{
		ID: storetest.NewID[agentrun.RunID](), OrgID: f.org.ID, ProjectID: f.project, TicketID: append(ticket, storetest.NewID[agentrun.TicketID]())[0],
		TicketKey: "APP-1", AgentID: storetest.NewID[core.UserID](), AgentName: storetest.Prose, StartedBy: storetest.NewID[core.UserID](),
		Repo: "app", Profile: "coder", LeaseID: storetest.NewID[agentrun.LeaseID](), Status: status, Cap: agentrun.Spend{Tokens: 1e15, CostMicros: 2}, CreatedAt: storetest.Time(0),
	}
	if status != agentrun.StatusQueued {
		run.HeartbeatAt = storetest.Time(1)
	}
	if !status.Active() {
		run.EndedAt = storetest.Time(2)
	}
	return run
}

func (f fixture) add(status agentrun.Status, ticket ...agentrun.TicketID) agentrun.Run {
	f.t.Helper()
	run := f.newRun(status, ticket...)
	storetest.Must(f.t, storetest.Save(f.org, f.runs.Create, run))
	return run
}

func (f fixture) write(fn func(context.Context) error) {
	f.t.Helper()
	storetest.Must(f.t, f.org.Write(fn))
}

func (f fixture) checkList(reach core.Reach, filter agentrun.RunFilter, want ...agentrun.Run) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]agentrun.Run, error) {
		return f.runs.List(ctx, reach, filter, window)
	})
}

func (f fixture) close(run *agentrun.Run) {
	f.t.Helper()
	run.TicketClosed = true
	f.write(func(ctx context.Context) error {
		return agentrunstore.NewTicketMirror(f.org.DB).SetClosed(ctx, run.OrgID, run.TicketID, true)
	})
}

func read[T any](f fixture, fn func(context.Context) (T, error)) T {
	f.t.Helper()
	got, err := storetest.Read(f.org, fn)
	storetest.Must(f.t, err)
	return got
}

func TestRunRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		run, bystander := f.add(agentrun.StatusQueued), f.add(agentrun.StatusQueued)
		storetest.CheckFound(t, f.org, f.runs.Get, f.org.Reach(), run.ID, run)
		failure := agentrun.Failure{Code: "GATE_FAILED", Message: storetest.Prose}
		run.CredentialID, run.Status, run.StopRequested, run.Attempts = storetest.NewID[core.CredentialID](), agentrun.StatusFailed, true, 2
		run.Gates = []agentrun.GateResult{{Commit: "c1", Command: agentrun.Command{"make", storetest.Prose}, ExitCode: 2, Output: storetest.Prose}}
		run.Commit, run.DiffSummary, run.Failure, run.Spent = "c1", "1 file changed", failure, agentrun.Spend{Tokens: 3, CostMicros: 4}
		run.Merge = agentrun.Merge{Status: agentrun.MergeFailed, By: run.StartedBy, ByName: storetest.Prose, ByEmail: "owner@example.com", Commit: "c2", Failure: failure}
		run.StartedAt, run.HeartbeatAt, run.EndedAt = storetest.Time(1), storetest.Time(2), storetest.Time(3)
		stale := run
		f.close(&run)
		storetest.WantComplete(t, run)

		storetest.Must(t, storetest.Save(f.org, f.runs.Update, stale))

		f.checkList(f.org.Reach(), agentrun.RunFilter{IncludeClosed: true}, bystander, run)
		storetest.CheckReach(t, f.org, f.project, run.ID, agentrun.ErrRunNotFound, f.runs.Get, f.runs.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (agentrun.Run, error) {
			return f.runs.GetForUpdate(ctx, f.org.Reach(), run.ID)
		})
		storetest.CheckLock(t, f.org, func(ctx context.Context) (bool, error) { return true, f.runs.LockStarts(ctx, f.org.ID) })
	})
}

func TestATicketAndAnAgentHaveOneActiveRun(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		active := f.add(agentrun.StatusRunning, f.add(agentrun.StatusFailed).TicketID)
		sameAgent := f.newRun(agentrun.StatusQueued)
		sameAgent.AgentID = active.AgentID
		f.neighbour().add(agentrun.StatusQueued, active.TicketID)

		for _, rival := range []agentrun.Run{sameAgent, f.newRun(agentrun.StatusQueued, active.TicketID)} {
			storetest.WantError(t, storetest.Save(f.org, f.runs.Create, rival), agentrun.ErrAlreadyClaimed)
		}
		storetest.WantEqual(t, read(f, func(ctx context.Context) ([]agentrun.Run, error) { return f.runs.Active(ctx, f.org.ID) }), []agentrun.Run{active})
	})
}

func TestRunsAreFilteredWithinReach(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f fixture) {
		failed, running, closed := f.add(agentrun.StatusFailed), f.add(agentrun.StatusRunning), f.add(agentrun.StatusSucceeded)
		f.close(&closed)
		for _, reach := range storetest.BeyondReach(f.org, f.project) {
			f.checkList(reach, agentrun.RunFilter{})
		}
		f.project = storetest.NewID[core.ProjectID]()
		elsewhere, all := f.add(agentrun.StatusQueued), f.org.Reach()

		f.checkList(all, agentrun.RunFilter{}, elsewhere, running, failed)
		f.checkList(all, agentrun.RunFilter{ProjectID: failed.ProjectID, IncludeClosed: true}, closed, running, failed)
		f.checkList(all, agentrun.RunFilter{TicketID: failed.TicketID}, failed)
		f.checkList(all, agentrun.RunFilter{AgentID: running.AgentID}, running)
		f.checkList(all, agentrun.RunFilter{Statuses: []agentrun.Status{"queued", "failed"}}, elsewhere, failed)
	})
}

func TestATicketIsGivenUpByItsLatestRun(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		failed, stopped := f.add(agentrun.StatusFailed, f.add(agentrun.StatusSucceeded).TicketID), f.add(agentrun.StatusStopped)
		f.add(agentrun.StatusSucceeded, f.add(agentrun.StatusFailed).TicketID)
		f.close(new(f.add(agentrun.StatusFailed)))
		f.neighbour().add(agentrun.StatusSucceeded, failed.TicketID)

		got := read(f, func(ctx context.Context) ([]agentrun.TicketID, error) {
			return f.runs.GivenUp(ctx, f.org.ID, f.project)
		})

		storetest.WantEqual(t, slices.Sorted(slices.Values(got)), []agentrun.TicketID{failed.TicketID, stopped.TicketID})
	})
}
