package agentrun

import "github.com/guildhall-hq/guildhall/core"

// Why a run cannot start. A worker that meets one of the last two fails the run with it.
var (
	ErrRepositoryNotConfigured = core.NewError(core.KindConstraintViolation, "REPOSITORY_NOT_CONFIGURED", "the project's repository must be one that the operator has opened to this org")
	ErrAgentNotFound           = core.NewError(core.KindNotFound, "AGENT_NOT_FOUND", "no such agent")
	ErrAgentBusy               = core.NewError(core.KindConflict, "AGENT_BUSY", "the agent is busy with another run")
	ErrAlreadyClaimed          = core.NewError(core.KindConflict, "ALREADY_CLAIMED", "the ticket is claimed")
	ErrInvalidProfile          = core.NewError(core.KindConstraintViolation, "INVALID_PROFILE", "the agent's profile cannot be run")
	ErrWorktreeFailed          = core.NewError(core.KindConstraintViolation, "WORKTREE_FAILED", "git could not prepare or read the worktree; the server's log says why")
)

// Why a run failed. These are in [Run.Failure]; no method returns them.
var (
	ErrAgentFailed = core.NewError(core.KindConflict, "AGENT_FAILED", "the agent exited with an error")
	ErrNoChanges   = core.NewError(core.KindConflict, "NO_CHANGES", "the agent changed nothing")
	ErrGateFailed  = core.NewError(core.KindConflict, "GATE_FAILED", "a gate failed")
	ErrTimedOut    = core.NewError(core.KindConflict, "RUN_TIMED_OUT", "the run took longer than its profile allows")
	ErrCapReached  = core.NewError(core.KindConflict, "RUN_CAP_REACHED", "the run reached its cap on tokens or cost")
	ErrClaimLost   = core.NewError(core.KindConflict, "LEASE_LOST", "the run lost its claim on the ticket")
	ErrKeyRevoked  = core.NewError(core.KindConflict, "RUN_KEY_REVOKED", "the run's key was revoked, or its agent removed")
	ErrWorkerLost  = core.NewError(core.KindConflict, "WORKER_LOST", "the worker stopped or died during the run")
)

// Why a branch cannot be merged or pushed.
var (
	ErrPersonRequired = core.NewError(core.KindPermissionDenied, "PERSON_REQUIRED", "only a person may merge")
	ErrNotMergeable   = core.NewError(core.KindConflict, "RUN_NOT_MERGEABLE", "only a run that succeeded, and is not yet merged, can be merged")
	ErrMergeConflict  = core.NewError(core.KindConflict, "MERGE_CONFLICT", "the branch conflicts with the base branch")
	ErrPushRefused    = core.NewError(core.KindConflict, "PUSH_REFUSED", "the repository refused the push; the server's log says why")
)

// The module's other failures.
var (
	ErrRunNotFound       = core.NewError(core.KindNotFound, "RUN_NOT_FOUND", "no such run")
	ErrRunEnded          = core.NewError(core.KindConflict, "RUN_ENDED", "the run has already ended")
	ErrAutopilotNotFound = core.NewError(core.KindNotFound, "AUTOPILOT_NOT_FOUND", "autopilot is off for this project")
)
