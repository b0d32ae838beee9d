package agentrun

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func orUnchanged(before Run) func(Run, error) Run {
	return func(after Run, err error) Run {
		if err != nil {
			return before
		}
		return after
	}
}

var events = map[string]func(Run, time.Time) Run{
	"begin":        func(r Run, now time.Time) Run { r, _ = r.begun(now); return r },
	"stop":         func(r Run, now time.Time) Run { return orUnchanged(r)(r.askedToStop(now)) },
	"pass":         func(r Run, now time.Time) Run { return r.ended(nil, now) },
	"fail":         func(r Run, now time.Time) Run { return r.ended(ErrGateFailed, now) },
	"person asks":  func(r Run, _ time.Time) Run { return orUnchanged(r)(r.askedToMerge(mocks.Person(core.RoleMember))) },
	"agent asks":   func(r Run, _ time.Time) Run { return orUnchanged(r)(r.askedToMerge(mocks.Agent(core.RoleAdmin))) },
	"merge":        func(r Run, _ time.Time) Run { return r.merged("abc", nil) },
	"refuse merge": func(r Run, _ time.Time) Run { return r.merged("", ErrMergeConflict) },
}

func TestLifecycle(t *testing.T) {
	for _, tt := range []struct {
		events []string
		status Status
		merge  MergeStatus
	}{
		{[]string{"begin"}, StatusRunning, ""},
		{[]string{"stop", "begin"}, StatusStopped, ""},
		{[]string{"begin", "stop"}, StatusRunning, ""},
		{[]string{"begin", "stop", "pass"}, StatusStopped, ""},
		{[]string{"begin", "stop", "fail"}, StatusStopped, ""},
		{[]string{"begin", "fail", "pass", "person asks"}, StatusFailed, ""},
		{[]string{"begin", "pass", "stop", "fail"}, StatusSucceeded, ""},
		{[]string{"begin", "pass", "agent asks", "merge"}, StatusSucceeded, ""},
		{[]string{"begin", "pass", "person asks"}, StatusSucceeded, MergeQueued},
		{[]string{"begin", "pass", "person asks", "refuse merge"}, StatusSucceeded, MergeFailed},
		{[]string{"begin", "pass", "person asks", "refuse merge", "person asks", "merge", "person asks"}, StatusSucceeded, MergeDone},
	} {
		run := Run{Status: StatusQueued}
		for _, event := range tt.events {
			run = events[event](run, time.Unix(1, 0))
		}
		if run.Status != tt.status || run.Merge.Status != tt.merge {
			t.Errorf("after %q: %q and %q, want %q and %q", tt.events, run.Status, run.Merge.Status, tt.status, tt.merge)
		}
	}
}

func TestLifecycleKeepsItsInvariants(t *testing.T) {
	names := rapid.SampledFrom([]string{"begin", "stop", "pass", "fail", "person asks", "agent asks", "merge", "refuse merge"})
	rapid.Check(t, func(t *rapid.T) {
		run := Run{Status: StatusQueued}
		for i, event := range rapid.SliceOfN(names, 5, 30).Draw(t, "events") {
			before := run
			run = events[event](run, time.Unix(int64(i+1), 0))
			for invariant, holds := range map[string]bool{
				"only an active run has no end":    run.Status.Active() == run.EndedAt.IsZero(),
				"an end is final":                  before.Status.Active() || (run.Status == before.Status && run.EndedAt.Equal(before.EndedAt)),
				"only a failed run has a failure":  (run.Status == StatusFailed) == (run.Failure != Failure{}),
				"a stop ends it as stopped":        run.Status.Active() || run.StopRequested == (run.Status == StatusStopped),
				"only success is merged":           run.Merge.Status == "" || run.Status == StatusSucceeded,
				"only a person merges":             run.Merge.Status == "" || run.Merge.By == mocks.Person(core.RoleMember).UserID,
				"a merge is final":                 before.Merge.Status != MergeDone || run.Merge == before.Merge,
				"only a failed merge has a reason": (run.Merge.Status == MergeFailed) == (run.Merge.Failure != Failure{}),
			} {
				if !holds {
					t.Fatalf("%s broke the rule that %s: %+v", event, invariant, run)
				}
			}
		}
	})
}

func TestMinutesAreRoundedUpWithinADay(t *testing.T) {
	for took, want := range map[time.Duration]int{0: 1, time.Minute: 1, time.Minute + time.Millisecond: 2, 25 * time.Hour: 1440} {
		servicetest.WantEqual(t, Run{EndedAt: time.Time{}.Add(took)}.minutes(), want)
	}
}
