package tracker

import (
	"regexp"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityProject is a project's type in the audit log.
const EntityProject core.EntityType = "project"

const (
	maxProjectNameLength        = 200
	maxProjectDescriptionLength = 10_000
	maxRepositoryNameLength     = 100
)

// ProjectKey is the prefix of a project's ticket keys: a letter, then up to nine
// letters or digits. Stored ones are in upper case.
type ProjectKey string

var projectKeyForm = regexp.MustCompile(`^[A-Z][A-Z0-9]{0,9}$`)

func (k ProjectKey) normalized() (key ProjectKey, valid bool) {
	key = ProjectKey(strings.ToUpper(strings.TrimSpace(string(k))))
	return key, projectKeyForm.MatchString(string(key))
}

// Project holds tickets.
type Project struct {
	ID          core.ProjectID
	OrgID       core.OrgID
	Key         ProjectKey
	Name        string
	Description string
	// Repository is the name of the code repository that its tickets concern.
	Repository string
	Version    core.Version
	CreatedAt  time.Time
	UpdatedAt  time.Time
}

// CreateProject is the input of [ProjectService.Create].
type CreateProject struct {
	// OrgID may be left empty. If it is set, it must be the actor's.
	OrgID       core.OrgID
	Key         ProjectKey
	Name        string
	Description string
	Repository  string
}

// UpdateProject is the input of [ProjectService.Update].
type UpdateProject struct {
	ID          core.ProjectID
	Version     core.Optional[core.Version]
	Name        core.Optional[string]
	Description core.Optional[string]
	Repository  core.Optional[string]
}

// Position returns the project's place in a list.
func (p Project) Position() core.Position { return core.Position{ID: core.ID(p.ID)} }

func newProject(actor core.ActorContext, in CreateProject, id core.ID, now time.Time) (Project, error) {
	return Project{
		ID:          core.ProjectID(id),
		OrgID:       actor.OrgID,
		Key:         in.Key,
		Name:        in.Name,
		Description: in.Description,
		Repository:  in.Repository,
		Version:     1,
		CreatedAt:   now,
		UpdatedAt:   now,
	}.checked()
}

func (p Project) updated(in UpdateProject, now time.Time) (Project, error) {
	if err := p.Version.Require(in.Version); err != nil {
		return Project{}, err
	}
	p.Name = in.Name.Or(p.Name)
	p.Description = in.Description.Or(p.Description)
	p.Repository = in.Repository.Or(p.Repository)
	p.Version, p.UpdatedAt = p.Version+1, now
	return p.checked()
}

func (p Project) checked() (Project, error) {
	var check core.Check
	key, valid := p.Key.normalized()
	check.That(valid, "key", "must be a letter followed by up to 9 letters or digits")
	p.Key = key
	p.Name = check.Line("name", p.Name, 1, maxProjectNameLength)
	p.Description = check.Text("description", p.Description, 0, maxProjectDescriptionLength)
	p.Repository = check.Line("repository", p.Repository, 0, maxRepositoryNameLength)
	return p, check.Err()
}

func (p Project) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("key", p.Key),
		core.Field("name", p.Name),
		core.Field("description", p.Description),
		core.Field("repository", p.Repository),
	}
}

func (p Project) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityProject, p.ID, action, changes).InProject(p.ID)
}
