package agentrun_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/agentrunmock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const runKey = "guild_key"

// workerFixture carries out a run that succeeds, unless a test changes its fields.
type workerFixture struct {
	*fixture
	workspaces *agentrunmock.MockWorkspaces
	service    *agentrun.WorkerService[agentrun.RunRepository, agentrun.OutputRepository]
	// wake is answered by the watcher while it sleeps, and ends its sleep if true.
	wake chan bool

	agent   func(ctx context.Context) (exitCode int)
	change  agentrun.Change
	failing agentrun.Commit
	refused bool

	// steps is what was done outside the run's record, in order.
	steps, prompts     []string
	log, diff, comment string
}

func (f *workerFixture) step(name string, details ...any) error {
	f.steps = append(f.steps, strings.TrimSpace(name+" "+fmt.Sprint(details...)))
	return f.faults[name]
}

func newWorkerFixture(t *testing.T) *workerFixture {
	type (
		ctx = context.Context
		run = agentrun.Run
	)
	f := &workerFixture{fixture: newFixture(t), wake: make(chan bool), agent: func(ctx) int { return 0 }}
	f.run, f.change = withStatus(agentrun.StatusRunning), agentrun.Change{Commit: "c1", Moved: true, Summary: "1 file changed", Diff: "+" + runKey}
	keys, meter := agentrunmock.NewMockKeys(f.controller), agentrunmock.NewMockMeter(f.controller)
	f.service = agentrun.NewWorkerService[agentrun.RunRepository, agentrun.OutputRepository](f.runs, f.outputs, agentrun.WorkerDeps{
		Runner: f.Runner, Catalog: catalog, Finder: f.finder, Tickets: f.tickets, Claims: f.claims, Reporter: f.reporter,
		Roster: f.roster, Keys: keys, Meter: meter, Timer: f.timer, Logger: discard,
	})
	f.expectWorkspace()

	scopes := []core.Scope{"tracker:write", "forum:write", "models:write", "tools:write"}
	keys.EXPECT().Issue(anyCtx, anything, scopes, now.Add(61*time.Minute)).DoAndReturn(func(ctx, run, []core.Scope, time.Time) (core.CredentialID, core.Secret, error) {
		return "K1", runKey, f.step("Issue")
	}).AnyTimes()
	keys.EXPECT().Revoke(anyCtx, anything).DoAndReturn(func(_ ctx, r run) error { return f.step("Revoke", r.CredentialID) }).AnyTimes()
	meter.EXPECT().Attach(anyCtx, anything).DoAndReturn(func(_ ctx, r run) error { return f.step("Attach", r.CredentialID) }).AnyTimes()
	meter.EXPECT().Spent(anyCtx, anything).DoAndReturn(func(ctx, run) (agentrun.Spend, bool, error) {
		return agentrun.Spend{Tokens: 30}, f.refused, f.faults["Spent"]
	}).AnyTimes()
	f.claims.EXPECT().Renew(anyCtx, anything, time.Minute).DoAndReturn(func(ctx, run, time.Duration) error { return f.faults["Renew"] }).AnyTimes()
	f.claims.EXPECT().Release(anyCtx, anything, anything).DoAndReturn(func(_ ctx, _ run, forReview bool) error { return f.step("Release", forReview) }).AnyTimes()
	f.reporter.EXPECT().Comments(anyCtx, anything).AnyTimes()
	f.reporter.EXPECT().Report(anyCtx, anything, anything, anything).DoAndReturn(func(_ ctx, _ run, comment string, minutes int) error {
		f.comment = comment
		return f.step("Report", minutes)
	}).AnyTimes()
	f.outputs.EXPECT().AppendLog(anyCtx, anything, anything).DoAndReturn(func(_ ctx, _ run, text string) error {
		if f.faults["AppendLog"] == nil {
			f.log += text
		}
		return f.faults["AppendLog"]
	}).AnyTimes()
	f.outputs.EXPECT().PutDiff(anyCtx, anything, anything).DoAndReturn(func(_ ctx, _ run, diff string) error {
		f.diff = diff
		return f.faults["PutDiff"]
	}).AnyTimes()
	f.timer.EXPECT().Sleep(anyCtx, time.Second).Do(func(ctx, time.Duration) { f.steps = append(f.steps, "Sleep") }).AnyTimes()
	f.timer.EXPECT().Sleep(anyCtx, 250*time.Millisecond).DoAndReturn(f.sleepUntilWoken).AnyTimes()
	return f
}

func (f *workerFixture) expectWorkspace() {
	type ctx = context.Context
	space := agentrunmock.NewMockWorkspace(f.controller)
	open := func(ctx, agentrun.Run, agentrun.Repo, agentrun.Profile) (agentrun.Workspace, error) {
		if err := f.faults["Open"]; err != nil {
			return nil, err
		}
		return space, nil
	}
	f.workspaces = agentrunmock.NewMockWorkspaces(f.controller)
	f.workspaces.EXPECT().Create(anyCtx, anything, repo, profile).DoAndReturn(open).AnyTimes()
	f.workspaces.EXPECT().Reopen(anyCtx, anything, repo, profile).DoAndReturn(open).AnyTimes()
	space.EXPECT().RunAgent(anyCtx, core.Secret(runKey), anything, anything).DoAndReturn(func(ctx ctx, _ core.Secret, prompt string, output io.Writer) (int, error) {
		f.prompts = append(f.prompts, prompt)
		_, _ = io.WriteString(output, "using "+runKey+"\n")
		return f.agent(ctx), f.step("RunAgent")
	}).AnyTimes()
	space.EXPECT().RunGate(anyCtx, anything, anything, anything).DoAndReturn(func(_ ctx, commit agentrun.Commit, gate agentrun.Command, output io.Writer) (code int, _ error) {
		if commit == f.failing {
			code = 1
			_, _ = io.WriteString(output, "a test failed")
		}
		return code, f.step("RunGate", gate, " ", commit)
	}).AnyTimes()
	space.EXPECT().Collect(anyCtx).DoAndReturn(func(ctx ctx) (agentrun.Change, error) {
		if ctx.Err() != nil {
			return agentrun.Change{}, ctx.Err()
		}
		return f.change, f.faults["Collect"]
	}).AnyTimes()
	space.EXPECT().Push(anyCtx, anything).DoAndReturn(func(_ ctx, commit agentrun.Commit) error { return f.step("Push", commit) }).AnyTimes()
	space.EXPECT().Close(anyCtx, anything).DoAndReturn(func(_ ctx, shelve bool) error { return f.step("Close", shelve) }).AnyTimes()
}

func (f *workerFixture) sleepUntilWoken(ctx context.Context, _ time.Duration) error {
	for woken := false; !woken; {
		select {
		case woken = <-f.wake:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// pass lets time go by, and returns when the watcher has looked once. Only the agent may call it.
func (f *workerFixture) pass(duration time.Duration) {
	f.wake <- false
	f.Clock.Advance(duration)
	f.wake <- true
	f.wake <- false
}

func (f *workerFixture) execute() error {
	return f.service.Execute(f.T.Context(), system, f.run, f.workspaces)
}

func (f *workerFixture) wantEnd(status agentrun.Status, code core.ErrorCode, steps string) {
	f.T.Helper()
	servicetest.WantEqual(f.T, []string{string(f.run.Status), string(f.run.Failure.Code), strings.Join(f.steps, ", ")}, []string{string(status), string(code), steps})
}
