package gateway_test

import (
	"cmp"
	"context"
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var pull = gateway.Pull{
	ID: firstID, HubFile: gateway.HubFile{Repo: "owner/tiny", Filename: "sub/tiny.gguf", Revision: "main"},
	Status: gateway.PullQueued, CreatedAt: now, UpdatedAt: now,
}

func TestCreatePullQueuesOneJobForAFile(t *testing.T) {
	f := newFixture(t)
	f.pulls.EXPECT().LockActive(anything, pull.HubFile).Return(gateway.Pull{}, gateway.ErrPullNotFound)
	f.pulls.EXPECT().Create(anything, pull)
	f.pulls.EXPECT().LockActive(anything, pull.HubFile).Return(pull, nil)

	for range 2 {
		got, err := f.pullService().Create(t.Context(), operator, gateway.HubFile{Repo: " owner/tiny", Filename: "sub/tiny.gguf"})
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, pull)
	}

	servicetest.WantEqual(t, f.enqueued(), []core.JobKind{"gateway.pull"})
	f.WantAudit(servicetest.Entry(operator, core.ActionCreate, gateway.EntityPull, firstID,
		servicetest.Added("repo", `"owner/tiny"`), servicetest.Added("filename", `"sub/tiny.gguf"`), servicetest.Added("revision", `"main"`)))
	servicetest.WantError(t, errOf(f.pullService().Create(t.Context(), mocks.Person(core.RoleOwner), pull.HubFile)), core.ErrInsufficientScope)
}

func TestNoNameCanLeaveTheCache(t *testing.T) {
	f := newFixture(t)
	create := func(change func(*gateway.HubFile)) error {
		return errOf(f.pullService().Create(t.Context(), operator, changed(pull.HubFile, change)))
	}
	for _, repo := range []gateway.Repo{"", "tiny", "../x", "a/..", "a/b/c", "/a/b", `a\b/c`, "a--b/c", "a/b..c", "a/b?c", "a/%2e%2e"} {
		f.WantFailure(create(func(file *gateway.HubFile) { file.Repo = repo }), core.ErrInvalidInput, "repo")
	}
	for _, name := range []string{".", "..", "../x", "a/../../x", "/etc/x", "a//b", "a/", `..\x`, "C:x", strings.Repeat("x", 251)} {
		f.WantFailure(create(func(file *gateway.HubFile) { file.Filename, file.Revision = name, name }), core.ErrInvalidInput, "filename", "revision")
	}
}

func TestListAndDeletePulls(t *testing.T) {
	f := newFixture(t)
	servicetest.WantPaging(f.Fixture, pull, gateway.Pull{}, firstID,
		func(window core.Window, held []gateway.Pull) {
			f.pulls.EXPECT().List(anything, window).Return(held, nil)
		},
		func(page core.PageRequest) (core.Page[gateway.Pull], error) {
			return f.pullService().List(t.Context(), operator, page)
		})

	f.pulls.EXPECT().Get(anything, pull.ID).Return(gateway.Pull{}, gateway.ErrPullNotFound)
	f.WantFailure(f.pullService().Delete(t.Context(), operator, pull.ID), gateway.ErrPullNotFound)
	f.pulls.EXPECT().Get(anything, pull.ID).Return(pull, nil)
	f.pulls.EXPECT().Delete(anything, pull)
	servicetest.WantSuccess(t, f.pullService().Delete(t.Context(), operator, pull.ID))
	servicetest.WantEqual(t, f.Audited()[0].Action, core.ActionDelete)
}

func TestATurnOfAPull(t *testing.T) {
	running := changed(pull, func(p *gateway.Pull) { p.Status, p.Progress = gateway.PullRunning, gateway.Progress{Done: 1, Total: 9} })
	for name, tt := range map[string]struct {
		outcome error
		want    gateway.Pull
		next    core.JobKind
	}{
		"finishes":         {nil, changed(running, func(p *gateway.Pull) { p.Status = gateway.PullSucceeded }), "gateway.discover-models"},
		"runs out of time": {core.ErrInterrupted, running, "gateway.pull"},
		"is refused": {gateway.ErrRepoGated, changed(running, func(p *gateway.Pull) {
			p.Status, p.ErrorCode, p.ErrorMessage = gateway.PullFailed, "HUB_REPO_GATED", gateway.ErrRepoGated.Message
		}), "gateway.discover-models"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.pulls.EXPECT().Get(anything, pull.ID).Return(pull, nil)
			f.hub.EXPECT().Fetch(anything, pull.HubFile, anything).DoAndReturn(func(ctx context.Context, _ gateway.HubFile, report func(gateway.Progress) error) error {
				deadline, bounded := ctx.Deadline()
				servicetest.WantEqual(t, bounded && time.Until(deadline) < 100*time.Second, true)
				return cmp.Or(report(running.Progress), tt.outcome)
			})
			gomock.InOrder(f.pulls.EXPECT().Update(anything, running), f.pulls.EXPECT().Update(anything, tt.want))

			servicetest.WantSuccess(t, f.pullService().Work(t.Context(), system, pull.ID))
			servicetest.WantEqual(t, f.enqueued(), []core.JobKind{tt.next})
		})
	}
}

func TestAPullThatHasEndedOrIsDeletedDoesNoMore(t *testing.T) {
	f := newFixture(t)
	f.pulls.EXPECT().Get(anything, pull.ID).Return(changed(pull, func(p *gateway.Pull) { p.Status = gateway.PullFailed }), nil)
	servicetest.WantSuccess(t, f.pullService().Work(t.Context(), system, pull.ID))

	f.pulls.EXPECT().Get(anything, pull.ID).Return(pull, nil)
	f.pulls.EXPECT().Update(anything, anything).Return(gateway.ErrPullNotFound)
	f.hub.EXPECT().Fetch(anything, anything, anything).DoAndReturn(func(_ context.Context, _ gateway.HubFile, report func(gateway.Progress) error) error {
		return report(gateway.Progress{})
	})
	servicetest.WantSuccess(t, f.pullService().Work(t.Context(), system, pull.ID))
	servicetest.WantEqual(t, f.enqueued(), nil)
}
