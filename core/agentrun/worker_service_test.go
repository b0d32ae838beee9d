package agentrun_test

import (
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

var theRun = []agentrun.RunRef{queued.Ref()}

func TestTakeGivesARunToOneWorker(t *testing.T) {
	f := newWorkerFixture(t)
	f.run = queued
	f.finder.EXPECT().Queued(anyCtx, anything).Return(theRun, nil).Times(3)

	for _, want := range []*agentrun.Run{new(withStatus(agentrun.StatusRunning)), nil} {
		got, err := f.service.Take(t.Context(), system)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
	}

	f.faults["Get"] = errDisk
	servicetest.WantError(t, errOf(f.service.Take(t.Context(), system)), core.ErrInternal)
	f.WantAudit(runEntry(system, servicetest.Changed("status", `"queued"`, `"running"`)))
}

func TestOnlyTheOperatorCarriesRunsOut(t *testing.T) {
	f, ctx := newWorkerFixture(t), t.Context()
	for _, err := range []error{
		errOf(f.service.Take(ctx, admin)), f.service.Execute(ctx, admin, f.run, f.workspaces), f.service.Recover(ctx, admin, f.workspaces),
		errOf(f.service.SweepDue(ctx, admin)), f.service.Sweep(ctx, admin),
	} {
		f.WantFailure(err, core.ErrInsufficientScope)
	}
}

func TestSweepFailsASilentRunAndRecoverLaterSavesItsWork(t *testing.T) {
	f, ctx := newWorkerFixture(t), t.Context()
	f.run.CredentialID = "K1"
	f.finder.EXPECT().Silent(anyCtx, now.Add(-time.Second)).Return(theRun, nil)
	f.finder.EXPECT().Silent(anyCtx, now).Return(theRun, nil).Times(3)
	f.workspaces.EXPECT().Abandoned(anyCtx).Return(theRun, nil)

	f.Clock.Advance(29 * time.Second)
	servicetest.WantSuccess(t, f.service.Sweep(ctx, system))
	f.wantEnd("running", "", "")

	f.Clock.Advance(time.Second)
	due, err := f.service.SweepDue(ctx, system)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, due, true)
	for range 2 {
		servicetest.WantSuccess(t, f.service.Sweep(ctx, system))
	}
	f.wantEnd("failed", "WORKER_LOST", givesUp)

	servicetest.WantSuccess(t, f.service.Recover(ctx, system, f.workspaces))
	f.wantEnd("failed", "WORKER_LOST", givesUp+", Push c1, Close false, Report 0")
	servicetest.WantEqual(t, strings.Contains(f.comment, "`guildhall/APP-1`, at c1"), true)
	servicetest.WantEqual(t, strings.Count(f.log, "[guildhall] failed"), 1)
}

func TestRecover(t *testing.T) {
	abandon := func(t *testing.T) *workerFixture {
		f := newWorkerFixture(t)
		f.run.CredentialID = "K1"
		f.workspaces.EXPECT().Abandoned(anyCtx).Return(theRun, nil)
		return f
	}
	t.Run("ends the run and keeps its work", func(t *testing.T) {
		f := abandon(t)
		servicetest.WantSuccess(t, f.service.Recover(t.Context(), system, f.workspaces))
		f.wantEnd("failed", "WORKER_LOST", keeps)
	})
	t.Run("shelves the work of a repo that is no longer declared", func(t *testing.T) {
		f := abandon(t)
		f.slug = "other"
		f.workspaces.EXPECT().Shelve(anyCtx, queued.Ref())
		servicetest.WantSuccess(t, f.service.Recover(t.Context(), system, f.workspaces))
		f.wantEnd("failed", "WORKER_LOST", givesUp)
	})
	t.Run("shelves the work of a deleted run", func(t *testing.T) {
		f := abandon(t)
		f.run.ID = "another"
		f.workspaces.EXPECT().Shelve(anyCtx, queued.Ref())
		servicetest.WantSuccess(t, f.service.Recover(t.Context(), system, f.workspaces))
	})
	for _, port := range []string{"Get", "Slug", "Open"} {
		t.Run("leaves all for later when "+port+" fails", func(t *testing.T) {
			f := abandon(t)
			f.faults[port] = errDisk
			f.WantFailure(f.service.Recover(t.Context(), system, f.workspaces), core.ErrInternal)
			f.wantEnd("running", "", "")
		})
	}
}
