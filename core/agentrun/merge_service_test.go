package agentrun_test

import (
	"context"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/agentrunmock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

type mergeFixture struct {
	*fixture
	merger  *agentrunmock.MockMerger
	service *agentrun.MergeService[agentrun.RunRepository]
}

func newMergeFixture(t *testing.T) mergeFixture {
	f := mergeFixture{fixture: newFixture(t)}
	f.run, f.merger = withStatus(agentrun.StatusSucceeded), agentrunmock.NewMockMerger(f.controller)
	locker := coremock.NewMockLocker(f.controller)
	locker.EXPECT().WithLock(anyCtx, "merge app", anything).DoAndReturn(func(ctx context.Context, _ string, fn func(context.Context) error) error { return fn(ctx) }).AnyTimes()
	f.service = agentrun.NewMergeService[agentrun.RunRepository](f.runs, agentrun.MergeDeps{
		Runner: f.Runner, Catalog: catalog, Roster: f.roster, Tickets: f.tickets, Reporter: f.reporter, Merger: f.merger, Locker: locker, Timer: f.timer, Logger: discard,
	})
	return f
}

func (f mergeFixture) squash() *gomock.Call {
	return f.merger.EXPECT().Squash(anyCtx, repo, anything, "APP-1: A title\n\nGuildhall-Run: "+string(queued.ID)+"\n")
}

// mergeWithAWorker does the job while the request waits.
func (f mergeFixture) mergeWithAWorker() (agentrun.Run, error) {
	f.timer.EXPECT().Sleep(anyCtx, anything).DoAndReturn(func(ctx context.Context, _ time.Duration) error {
		servicetest.WantSuccess(f.T, f.service.Perform(ctx, system, queued.ID))
		return nil
	})
	return f.service.Merge(f.T.Context(), member, queued.ID)
}

func TestMergeSquashesOnceAndClosesTheTicket(t *testing.T) {
	f := newMergeFixture(t)
	f.squash().Return(agentrun.Commit("abc"), nil)
	f.reporter.EXPECT().Close(anyCtx, anything, anything)

	got, err := f.mergeWithAWorker()

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.Merge, agentrun.Merge{Status: agentrun.MergeDone, By: member.UserID, ByName: member.Name, ByEmail: member.Email, Commit: "abc"})
	servicetest.WantSuccess(t, f.service.Perform(t.Context(), system, queued.ID))
	servicetest.WantSuccess(t, f.service.Perform(t.Context(), system, "a deleted run"))
	f.WantAudit(runEntry(member, servicetest.Added("merge_status", `"queued"`)),
		runEntry(system, servicetest.Changed("merge_status", `"queued"`, `"merged"`), servicetest.Added("merge_commit", `"abc"`)))
}

func TestMergeReportsWhatTheWorkerMet(t *testing.T) {
	f := newMergeFixture(t)
	for _, refusal := range []error{agentrun.ErrMergeConflict, agentrun.ErrPushRefused, agentrun.ErrWorktreeFailed} {
		f.squash().Return(agentrun.Commit(""), refusal)
		servicetest.WantError(t, errOf(f.mergeWithAWorker()), refusal)
	}
	f.slug = "other"
	servicetest.WantError(t, errOf(f.mergeWithAWorker()), agentrun.ErrRepositoryNotConfigured)
}

func TestMergeStaysQueuedWithoutAWorkerAndThroughFaults(t *testing.T) {
	f := newMergeFixture(t)
	f.timer.EXPECT().Sleep(anyCtx, 100*time.Millisecond).Times(2 * 200)
	for range 2 {
		servicetest.WantSuccess(t, errOf(f.service.Merge(t.Context(), member, queued.ID)))
	}
	for _, port := range []string{"Get", "Slug", "Ticket"} {
		f.faults = map[string]error{port: errDisk}
		servicetest.WantError(t, f.service.Perform(t.Context(), system, queued.ID), core.ErrInternal)
	}

	servicetest.WantEqual(t, f.run.Merge.Status, agentrun.MergeQueued)
	servicetest.WantEqual(t, len(f.Enqueued()), 1)
}

func TestMergeIsRefused(t *testing.T) {
	f := newMergeFixture(t)
	f.WantFailure(errOf(f.service.Merge(t.Context(), mocks.Agent(core.RoleAdmin), queued.ID)), agentrun.ErrPersonRequired)
	f.WantFailure(errOf(f.service.Merge(t.Context(), member, "another")), agentrun.ErrRunNotFound)
	f.WantFailure(f.service.Perform(t.Context(), admin, queued.ID), core.ErrInsufficientScope)
	f.run.Status = agentrun.StatusFailed
	f.WantFailure(errOf(f.service.Merge(t.Context(), member, queued.ID)), agentrun.ErrNotMergeable)
}
