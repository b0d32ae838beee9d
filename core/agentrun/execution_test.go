package agentrun_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const (
	begins  = "Issue, Attach K1, "
	givesUp = "Revoke K1, Release false, Report 0"
	keeps   = "Push c1, Close false, " + givesUp
)

func TestExecutePushesWhatPassedAndReports(t *testing.T) {
	f := newWorkerFixture(t)
	f.agent = func(context.Context) int {
		f.pass(90 * time.Second)
		servicetest.WantEqual(t, f.log, "[guildhall] attempt 1 of 2\nusing [run key]\n")
		servicetest.WantEqual(t, f.run.Spent.Tokens, 30)
		servicetest.WantEqual(t, f.run.HeartbeatAt, now.Add(90*time.Second))
		return 0
	}

	servicetest.WantSuccess(t, f.execute())

	f.wantEnd("succeeded", "", begins+"RunAgent, RunGate lint c1, RunGate test c1, Push c1, Close false, Revoke K1, Release true, Report 2")
	servicetest.WantEqual(t, f.diff, "+[run key]")
	servicetest.WantEqual(t, strings.Count(f.log, "using"), 1)
}

func TestExecuteTriesAgainWithTheGatesOutput(t *testing.T) {
	f := newWorkerFixture(t)
	f.failing, f.agent = "c1", func(context.Context) int {
		if strings.Contains(f.prompts[len(f.prompts)-1], "a test failed") {
			f.change.Commit = "c2"
		}
		return 0
	}

	servicetest.WantSuccess(t, f.execute())

	f.wantEnd("succeeded", "", begins+"RunAgent, RunGate lint c1, RunAgent, RunGate lint c2, RunGate test c2, Push c2, Close false, Revoke K1, Release true, Report 1")
	servicetest.WantEqual(t, f.run.Gates[0], agentrun.GateResult{Commit: "c1", Command: agentrun.Command{"lint"}, ExitCode: 1, Output: "a test failed\n"})
	servicetest.WantEqual(t, f.run.Attempts, 2)
}

func TestExecuteFails(t *testing.T) {
	type fixture = *workerFixture
	const gated = begins + "RunAgent, RunGate lint c1, RunGate test c1, "
	fault := func(port string, err error) func(fixture) { return func(f fixture) { f.faults[port] = err } }
	for name, tt := range map[string]struct {
		arrange func(fixture)
		code    core.ErrorCode
		steps   string
	}{
		"a gate, once for a commit": {func(f fixture) { f.failing = "c1" }, "GATE_FAILED", begins + "RunAgent, RunGate lint c1, RunAgent, " + keeps},
		"no change":                 {func(f fixture) { f.change = agentrun.Change{Empty: true} }, "NO_CHANGES", begins + "RunAgent, RunAgent, Close false, " + givesUp},
		"the agent":                 {func(f fixture) { f.agent = func(context.Context) int { return 1 } }, "AGENT_FAILED", begins + "RunAgent, RunAgent, " + keeps},
		"the cap":                   {func(f fixture) { f.refused = true }, "RUN_CAP_REACHED", begins + "RunAgent, " + keeps},
		"an undeclared repo":        {func(f fixture) { f.slug = "other" }, "REPOSITORY_NOT_CONFIGURED", "Release false, Report 0"},
		"a claim lost in the queue": {fault("Renew", agentrun.ErrClaimLost), "LEASE_LOST", "Release false, Report 0"},
		"no key":                    {fault("Issue", errDisk), "INTERNAL", "Issue, Release false, Report 0"},
		"no worktree":               {fault("Open", agentrun.ErrWorktreeFailed), "WORKTREE_FAILED", begins + givesUp},
		"no ticket":                 {fault("Ticket", errDisk), "INTERNAL", begins + keeps},
		"no process":                {fault("RunAgent", errDisk), "INTERNAL", begins + "RunAgent, " + keeps},
		"no gate":                   {fault("RunGate", errDisk), "INTERNAL", begins + "RunAgent, RunGate lint c1, " + keeps},
		"unreadable work":           {fault("Collect", agentrun.ErrWorktreeFailed), "WORKTREE_FAILED", begins + "RunAgent, Close true, " + givesUp},
		"a refused push":            {fault("Push", agentrun.ErrPushRefused), "PUSH_REFUSED", gated + "Push c1, Push c1, Close true, " + givesUp},
		"a claim lost at the last": {func(f fixture) {
			f.agent = func(context.Context) int { f.faults["Renew"] = agentrun.ErrClaimLost; return 0 }
		}, "LEASE_LOST", gated + keeps},
	} {
		t.Run(name, func(t *testing.T) {
			f := newWorkerFixture(t)
			tt.arrange(f)

			servicetest.WantSuccess(t, f.execute())

			f.wantEnd("failed", tt.code, tt.steps)
			servicetest.WantEqual(t, strings.Contains(f.comment, string(tt.code)), true)
		})
	}
}

func TestExecuteHaltsTheAgent(t *testing.T) {
	type fixture = *workerFixture
	for name, tt := range map[string]struct {
		meanwhile func(fixture)
		status    agentrun.Status
		code      core.ErrorCode
	}{
		"a stop":       {func(f fixture) { f.run.StopRequested = true }, "stopped", ""},
		"the time-out": {func(f fixture) { f.pass(time.Hour) }, "failed", "RUN_TIMED_OUT"},
		"the cap":      {func(f fixture) { f.refused = true }, "failed", "RUN_CAP_REACHED"},
		"a lost claim": {func(f fixture) { f.faults["Renew"] = agentrun.ErrClaimLost }, "failed", "LEASE_LOST"},
		"no database":  {func(f fixture) { f.faults["Get"] = errDisk; f.pass(28 * time.Second) }, "failed", "WORKER_LOST"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newWorkerFixture(t)
			f.agent = func(ctx context.Context) int {
				tt.meanwhile(f)
				servicetest.WantSuccess(t, ctx.Err())
				f.pass(2 * time.Second)
				servicetest.WantEqual(t, ctx.Err() != nil, true)
				clear(f.faults)
				return 0
			}

			servicetest.WantSuccess(t, f.execute())

			f.wantEnd(tt.status, tt.code, begins+"RunAgent, "+keeps)
		})
	}
}

func TestExecuteKeepsTheWorkWhenTheWorkerStops(t *testing.T) {
	f := newWorkerFixture(t)
	worker, stop := context.WithCancel(t.Context())
	defer stop()
	f.agent = func(ctx context.Context) int {
		stop()
		<-ctx.Done()
		return 130
	}

	servicetest.WantSuccess(t, f.service.Execute(worker, system, f.run, f.workspaces))

	f.wantEnd("failed", "WORKER_LOST", begins+"RunAgent, "+keeps)
}

func TestExecuteLeavesTheEndToAControllerThatGaveItUp(t *testing.T) {
	f := newWorkerFixture(t)
	f.agent = func(context.Context) int {
		f.run.Status = agentrun.StatusFailed
		f.pass(time.Second)
		return 130
	}

	servicetest.WantSuccess(t, f.execute())

	f.wantEnd("failed", "", begins+"RunAgent, Push c1, Close false, Report 0")
}

func TestExecuteTriesAgainToRecordTheEnd(t *testing.T) {
	for _, port := range []string{"PutDiff", "AppendLog", "Spent", "Revoke", "Release", "Report"} {
		f := newWorkerFixture(t)
		f.faults[port] = errDisk

		servicetest.WantError(t, f.execute(), core.ErrInternal)

		servicetest.WantEqual(t, f.run.Status, agentrun.StatusRunning)
		servicetest.WantEqual(t, strings.Count(strings.Join(f.steps, ""), "Sleep"), 5)
	}
}
