package agentrun

import (
	"context"
	"io"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// RunRepository stores runs. A run beyond reach is [ErrRunNotFound].
type RunRepository interface {
	// Create fails with ErrAlreadyClaimed if the ticket or the agent has an active run.
	Create(ctx context.Context, run Run) error
	Get(ctx context.Context, reach core.Reach, id RunID) (Run, error)
	// GetForUpdate also keeps other writers from the run until the transaction ends.
	GetForUpdate(ctx context.Context, reach core.Reach, id RunID) (Run, error)
	// List returns runs newest first.
	List(ctx context.Context, reach core.Reach, filter RunFilter, window core.Window) ([]Run, error)
	Update(ctx context.Context, run Run) error
	// LockStarts keeps other writers from starting a run in the org until the transaction ends.
	LockStarts(ctx context.Context, org core.OrgID) error
	// Active returns the org's runs that are queued or running, in every project.
	Active(ctx context.Context, org core.OrgID) ([]Run, error)
	// GivenUp returns the project's open tickets whose latest run failed or was stopped.
	GivenUp(ctx context.Context, org core.OrgID, project core.ProjectID) ([]TicketID, error)
}

// OutputRepository stores what runs print and change.
type OutputRepository interface {
	AppendLog(ctx context.Context, run Run, text string) error
	// Log returns up to limit of the chunks that follow after, in order.
	Log(ctx context.Context, run Run, after, limit int) ([]LogChunk, error)
	// PutDiff stores a run's diff, or replaces it.
	PutDiff(ctx context.Context, run Run, diff string) error
	// Diff is empty if none is stored.
	Diff(ctx context.Context, run Run) (string, error)
}

// AutopilotRepository stores which projects are on autopilot.
type AutopilotRepository interface {
	// Get fails with ErrAutopilotNotFound.
	Get(ctx context.Context, org core.OrgID, project core.ProjectID) (Autopilot, error)
	// Put stores a project's autopilot, or replaces it.
	Put(ctx context.Context, autopilot Autopilot) error
	Delete(ctx context.Context, autopilot Autopilot) error
}

// WorkFinder looks through every org for what workers and the controller must do.
type WorkFinder interface {
	// Queued returns runs that wait for a worker, oldest first.
	Queued(ctx context.Context, limit int) ([]RunRef, error)
	// Silent returns running runs whose last heartbeat is before a time.
	Silent(ctx context.Context, since time.Time) ([]RunRef, error)
	Autopilots(ctx context.Context) ([]Autopilot, error)
}

// TicketMirror keeps on runs what has become of their tickets, so that a list of
// runs needs nothing from the tracker. Call it in the transaction of the change.
type TicketMirror interface {
	SetClosed(ctx context.Context, org core.OrgID, ticket TicketID, closed bool) error
	// Forget deletes the ended runs of a deleted ticket, and marks the others closed.
	// With no ticket it does so for the whole project, and ends its autopilot.
	Forget(ctx context.Context, org core.OrgID, project core.ProjectID, ticket TicketID) error
}

// Tickets is what runs read of the tracker. What is beyond the actor's reach is not found.
type Tickets interface {
	Ticket(ctx context.Context, actor core.ActorContext, ref TicketRef) (Ticket, error)
	// RepoOf returns the name of the project's repo, which may be empty.
	RepoOf(ctx context.Context, actor core.ActorContext, project core.ProjectID) (RepoName, error)
	// Ready returns a project's ready tickets, the most urgent and then the oldest first.
	Ready(ctx context.Context, actor core.ActorContext, project core.ProjectID) ([]Ticket, error)
}

// Claims holds a run's ticket for its agent.
type Claims interface {
	Claim(ctx context.Context, run Run, ttl time.Duration) (LeaseID, error)
	// Renew fails with ErrClaimLost.
	Renew(ctx context.Context, run Run, ttl time.Duration) error
	// Release sends the ticket for review or back to the queue, unless the claim is lost.
	Release(ctx context.Context, run Run, forReview bool) error
}

// Reporter is a run's dealings with its ticket's page. A ticket that has been
// deleted is told nothing.
type Reporter interface {
	Comments(ctx context.Context, run Run) ([]Comment, error)
	// Report comments as the agent and, if minutes is not zero, submits its time.
	Report(ctx context.Context, run Run, comment string, minutes int) error
	// Close comments as whoever merged, and marks the ticket done unless it is claimed again.
	Close(ctx context.Context, run Run, comment string) error
}

// Roster is what runs need to know of an org.
type Roster interface {
	Slug(ctx context.Context, org core.OrgID) (OrgSlug, error)
	// Agents returns the org's agents, oldest first.
	Agents(ctx context.Context, org core.OrgID) ([]Agent, error)
}

// Keys gives a run a credential of its own.
type Keys interface {
	// Issue makes a key for the run's agent and project that has these scopes.
	Issue(ctx context.Context, run Run, scopes []core.Scope, expiresAt time.Time) (core.CredentialID, core.Secret, error)
	// Confirm fails with ErrKeyRevoked if the run's key, or its agent, is gone.
	Confirm(ctx context.Context, run Run) error
	// Revoke ends the run's key, if it still exists.
	Revoke(ctx context.Context, run Run) error
}

// Meter counts what a run's key spends on models.
type Meter interface {
	// Attach books the key's use to the run's ticket, and holds it to the run's cap.
	Attach(ctx context.Context, run Run) error
	// Spent also reports whether the cap has refused a call.
	Spent(ctx context.Context, run Run) (spent Spend, refused bool, err error)
}

// Preflight finds out early what would make a run fail.
type Preflight interface {
	// CheckRepo fails with ErrWorktreeFailed.
	CheckRepo(ctx context.Context, repo Repo) error
	// CheckProfile fails with ErrInvalidProfile.
	CheckProfile(ctx context.Context, profile Profile) error
}

// Workspaces is a worker's disk and processes.
type Workspaces interface {
	// Create checks out the run's branch, or starts it from the base branch. It
	// fails with ErrWorktreeFailed or ErrInvalidProfile.
	Create(ctx context.Context, run Run, repo Repo, profile Profile) (Workspace, error)
	// Abandoned lists the workspaces that a worker left when it died.
	Abandoned(ctx context.Context) ([]RunRef, error)
	// Reopen takes over an abandoned workspace.
	Reopen(ctx context.Context, run Run, repo Repo, profile Profile) (Workspace, error)
	// Shelve puts a workspace aside, whole, where nothing removes or reopens it.
	Shelve(ctx context.Context, run RunRef) error
}

// Workspace is one run's worktree. A method that starts a process returns only
// when that and all its descendants are gone, which the end of ctx hastens.
type Workspace interface {
	RunAgent(ctx context.Context, key core.Secret, prompt string, output io.Writer) (exitCode int, err error)
	// Collect commits whatever the agent left uncommitted. It fails with ErrWorktreeFailed.
	Collect(ctx context.Context) (Change, error)
	// RunGate runs a gate on a fresh checkout of a collected commit.
	RunGate(ctx context.Context, commit Commit, gate Command, output io.Writer) (exitCode int, err error)
	// Push moves the run's branch to a collected commit. It fails with ErrPushRefused.
	Push(ctx context.Context, commit Commit) error
	// Close removes the workspace, or shelves it if it holds work that is nowhere else.
	Close(ctx context.Context, shelve bool) error
}

// Merger merges branches.
type Merger interface {
	// Squash puts a run's change on the base branch as one commit, unless it is there
	// already. It fails with ErrMergeConflict, ErrPushRefused or ErrWorktreeFailed,
	// and has then changed nothing.
	Squash(ctx context.Context, repo Repo, run Run, message string) (Commit, error)
}

// Timer lets time pass.
type Timer interface {
	// Sleep returns ctx's error as soon as there is one.
	Sleep(ctx context.Context, duration time.Duration) error
}
