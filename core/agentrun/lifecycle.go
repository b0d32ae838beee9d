package agentrun

import (
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Status is where a run is in its life:
//
//	queued ──► running ──► succeeded
//	   │          ├──────► failed
//	   └──────────┴──────► stopped
type Status string

// The statuses.
const (
	StatusQueued    Status = "queued"
	StatusRunning   Status = "running"
	StatusSucceeded Status = "succeeded"
	StatusFailed    Status = "failed"
	StatusStopped   Status = "stopped"
)

// Statuses returns every status.
func Statuses() []Status {
	return []Status{StatusQueued, StatusRunning, StatusSucceeded, StatusFailed, StatusStopped}
}

// Active reports whether a run with this status has yet to end.
func (s Status) Active() bool { return s == StatusQueued || s == StatusRunning }

// MergeStatus is how far the merge of a run has come. It is empty until one is asked for.
type MergeStatus string

// The statuses of a merge. One that failed may be asked for again.
const (
	MergeQueued MergeStatus = "queued"
	MergeDone   MergeStatus = "merged"
	MergeFailed MergeStatus = "failed"
)

// Merge is the latest attempt to merge a run.
type Merge struct {
	Status MergeStatus
	// By is the person who asked, who becomes the commit's committer.
	By      core.UserID
	ByName  string
	ByEmail core.Email
	Commit  Commit
	Failure Failure
}

// errStopped is the cause with which a run that was asked to stop ends.
var errStopped = errors.New("the run was stopped")

// begun returns a queued run as running, or false if it is not queued.
func (r Run) begun(now time.Time) (Run, bool) {
	queued := r.Status == StatusQueued
	if queued {
		r.Status, r.StartedAt, r.HeartbeatAt = StatusRunning, now, now
	}
	return r, queued
}

// askedToStop ends a queued run. A running one ends when its worker has seen its processes go.
func (r Run) askedToStop(now time.Time) (Run, error) {
	if !r.Status.Active() {
		return Run{}, ErrRunEnded
	}
	if r.StopRequested = true; r.Status == StatusQueued {
		r = r.ended(errStopped, now)
	}
	return r, nil
}

// ended returns an active run as it ends for a cause, which is nil for success.
func (r Run) ended(cause error, now time.Time) Run {
	switch {
	case !r.Status.Active():
		return r
	case r.StopRequested:
		r.Status = StatusStopped
	case cause == nil:
		r.Status = StatusSucceeded
	default:
		r.Status, r.Failure = StatusFailed, failureOf(cause)
	}
	r.EndedAt = now
	return r
}

// worthRetrying reports whether an attempt's failure is the agent's to mend.
func worthRetrying(cause error) bool {
	return errors.Is(cause, ErrGateFailed) || errors.Is(cause, ErrAgentFailed) || errors.Is(cause, ErrNoChanges)
}

// minutes returns how long an ended run took, in whole minutes rounded up, within one day.
func (r Run) minutes() int {
	return int(min(max((r.EndedAt.Sub(r.StartedAt)+time.Minute-1)/time.Minute, 1), maxTimeout/time.Minute))
}

func (r Run) askedToMerge(actor core.ActorContext) (Run, error) {
	switch {
	case actor.Kind != core.ActorPerson:
		return Run{}, ErrPersonRequired
	case r.Status != StatusSucceeded || r.Merge.Status == MergeDone:
		return Run{}, ErrNotMergeable
	case r.Merge.Status != MergeQueued:
		r.Merge = Merge{Status: MergeQueued, By: actor.UserID, ByName: actor.Name, ByEmail: actor.Email}
	}
	return r, nil
}

// merged returns the run with the outcome of its queued merge.
func (r Run) merged(commit Commit, cause error) Run {
	if r.Merge.Status != MergeQueued {
		return r
	}
	if r.Merge.Status, r.Merge.Commit, r.Merge.Failure = MergeDone, commit, failureOf(cause); cause != nil {
		r.Merge.Status = MergeFailed
	}
	return r
}
