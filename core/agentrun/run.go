package agentrun

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityRun is a run's type in the audit log.
const EntityRun core.EntityType = "run"

// RunID identifies a run.
type RunID core.ID

// RunRef locates a run among all orgs.
type RunRef struct {
	OrgID core.OrgID
	ID    RunID
}

// Commit is the name of a git commit.
type Commit string

// maxCap is the most that a [Meter] can count to.
const maxCap = 1e15

// Spend is an amount of model use.
type Spend struct {
	Tokens     int64
	CostMicros int64
}

// Failure says why a run or a merge failed. The zero value is none.
type Failure struct {
	Code    core.ErrorCode
	Message string
}

// GateResult is how one gate ended on one commit.
type GateResult struct {
	Commit   Commit
	Command  Command
	ExitCode int
	// Output is the end of what it printed.
	Output string
}

// Change is the work in a worktree, committed.
type Change struct {
	Commit Commit
	// Moved is whether there are commits to keep, and Empty whether they amount to
	// no difference: from where the run began, or from the base branch.
	Moved, Empty bool
	// Summary and Diff compare it with the base branch.
	Summary, Diff string
}

// Run is one agent's work on one ticket.
type Run struct {
	ID        RunID
	OrgID     core.OrgID
	ProjectID core.ProjectID
	TicketID  TicketID
	TicketKey string
	// TicketClosed is whether the ticket is now done, cancelled or deleted.
	TicketClosed bool
	AgentID      core.UserID
	AgentName    string
	StartedBy    core.UserID
	Repo         RepoName
	Profile      ProfileName
	LeaseID      LeaseID
	CredentialID core.CredentialID

	Status        Status
	StopRequested bool
	Attempts      int
	Gates         []GateResult
	// Commit is where the run left its branch. It is empty if nothing was pushed.
	Commit      Commit
	DiffSummary string
	Failure     Failure
	// Cap is the most that it may spend. A zero field is no limit.
	Cap   Spend
	Spent Spend
	Merge Merge

	CreatedAt   time.Time
	StartedAt   time.Time
	HeartbeatAt time.Time
	EndedAt     time.Time
}

// StartRun is the input of [RunService.Start].
type StartRun struct {
	Ticket TicketRef
	// Agent is a name. Without one, the first free agent that can run is taken.
	Agent string
	// Cap can lower the profile's, not raise it.
	Cap            Spend
	IdempotencyKey core.IdempotencyKey
}

// RunFilter narrows a list of runs. A zero field narrows nothing.
type RunFilter struct {
	ProjectID core.ProjectID
	TicketID  TicketID
	AgentID   core.UserID
	Statuses  []Status
	// IncludeClosed shows the runs of done and cancelled tickets too, as naming a ticket does.
	IncludeClosed bool
}

// Branch returns the name of the branch that holds the run's work.
func (r Run) Branch() string { return "guildhall/" + r.TicketKey }

// Ref returns where the run is.
func (r Run) Ref() RunRef { return RunRef{OrgID: r.OrgID, ID: r.ID} }

// Position returns the run's place in a list.
func (r Run) Position() core.Position { return core.Position{ID: core.ID(r.ID)} }

func (s Spend) check(check *core.Check) {
	const rule = "must be from 0, for no cap, to 10^15"
	check.That(s.Tokens >= 0 && s.Tokens <= maxCap, "max_tokens", rule)
	check.That(s.CostMicros >= 0 && s.CostMicros <= maxCap, "max_cost_micros", rule)
}

// tighter returns the lower of two caps, field by field.
func (s Spend) tighter(other Spend) Spend {
	lower := func(a, b int64) int64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }
	return Spend{Tokens: lower(s.Tokens, other.Tokens), CostMicros: lower(s.CostMicros, other.CostMicros)}
}

func failureOf(err error) Failure {
	if err == nil {
		return Failure{}
	}
	failure := core.AsServiceError(err)
	return Failure{Code: failure.Code, Message: failure.Error()}
}

func (r Run) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("agent_id", r.AgentID),
		core.Field("status", r.Status),
		core.Field("stop_requested", r.StopRequested),
		core.Field("commit", r.Commit),
		core.Field("failure", r.Failure.Code),
		core.Field("merge_status", r.Merge.Status),
		core.Field("merge_commit", r.Merge.Commit),
	}
}

func (r Run) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityRun, r.ID, action, changes).InProject(r.ProjectID).Under("ticket", core.ID(r.TicketID))
}
