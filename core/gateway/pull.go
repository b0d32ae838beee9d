package gateway

import (
	"cmp"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityPull is a pull's type in the audit log.
const EntityPull core.EntityType = "model_pull"

const (
	defaultRevision = "main"
	maxPathLength   = 500
	maxPathSegment  = 250
)

// JobPull is for [PullService.Work].
var JobPull = core.NewJobType[PullID]("gateway.pull")

// PullID identifies a pull.
type PullID core.ID

// PullStatus is how far a pull has come.
type PullStatus string

// The statuses of a pull.
const (
	PullQueued    PullStatus = "queued"
	PullRunning   PullStatus = "running"
	PullSucceeded PullStatus = "succeeded"
	PullFailed    PullStatus = "failed"
)

// PullStatuses returns every status.
func PullStatuses() []PullStatus {
	return []PullStatus{PullQueued, PullRunning, PullSucceeded, PullFailed}
}

// Ended reports whether nothing more will happen to the pull.
func (s PullStatus) Ended() bool { return s == PullSucceeded || s == PullFailed }

// HubFile names a file on the hub. Revision defaults to main.
type HubFile struct {
	Repo     Repo
	Filename string
	Revision string
}

// Progress is how much of a file is in the cache. Total is zero until the hub has said.
type Progress struct {
	Done  int64
	Total int64
}

// Pull is the download of one file into the cache.
type Pull struct {
	ID PullID
	HubFile
	Status   PullStatus
	Progress Progress
	// ErrorCode and ErrorMessage say why it failed.
	ErrorCode    core.ErrorCode
	ErrorMessage string
	CreatedAt    time.Time
	UpdatedAt    time.Time
}

// Position returns the pull's place in a list.
func (p Pull) Position() core.Position { return core.Position{ID: core.ID(p.ID)} }

func (f HubFile) checked() (HubFile, error) {
	var check core.Check
	f.Repo = Repo(strings.TrimSpace(string(f.Repo)))
	check.That(f.Repo.valid(), "repo", "must be a repository on the hub, written owner/name")
	f.Filename = checkPath(&check, "filename", f.Filename)
	f.Revision = checkPath(&check, "revision", cmp.Or(strings.TrimSpace(f.Revision), defaultRevision))
	return f, check.Err()
}

// checkPath accepts only what stays below the folder that it is joined to, on any system.
func checkPath(check *core.Check, field, name string) string {
	name = check.Line(field, name, 1, maxPathLength)
	tooLong := slices.ContainsFunc(strings.Split(name, "/"), func(segment string) bool { return len(segment) > maxPathSegment })
	check.That(name == "" || (fs.ValidPath(name) && name != "." && !strings.ContainsAny(name, `\:`) && !tooLong),
		field, "must be a relative path without . or .. in it")
	return name
}

// after returns the pull as a turn of work left it.
func (p Pull) after(outcome error) Pull {
	if p.Status = PullSucceeded; outcome != nil {
		failure := core.AsServiceError(outcome)
		p.Status, p.ErrorCode, p.ErrorMessage = PullFailed, failure.Code, failure.Error()
	}
	return p
}

func (p Pull) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("repo", p.Repo), core.Field("filename", p.Filename), core.Field("revision", p.Revision)}
}

func (p Pull) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityPull, p.ID, action, changes)
}
