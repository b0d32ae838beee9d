package toolhub

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityServer is a server's type in the audit log.
const EntityServer core.EntityType = "mcp_server"

const (
	maxNameLength        = 100
	maxDescriptionLength = 2000
)

// ServerID identifies a server.
type ServerID core.ID

// Server is an MCP server on an org's allow list.
type Server struct {
	ID          ServerID
	OrgID       core.OrgID
	Name        string
	Description string
	URL         string
	Enabled     bool
	Restricted  bool
	Version     core.Version
	CreatedAt   time.Time
	UpdatedAt   time.Time
}

// CreateServer is the input of [ServerService.Create].
type CreateServer struct {
	Name        string
	Description string
	URL         string
	// Enabled is true unless it is set.
	Enabled    core.Optional[bool]
	Restricted bool
}

// UpdateServer is the input of [ServerService.Update].
type UpdateServer struct {
	ID          ServerID
	Version     core.Optional[core.Version]
	Name        core.Optional[string]
	Description core.Optional[string]
	URL         core.Optional[string]
	Enabled     core.Optional[bool]
	Restricted  core.Optional[bool]
	// DiscardCredentials lets a change of URL delete the server's auth configurations.
	DiscardCredentials bool
}

// Position returns the server's place in a list.
func (s Server) Position() core.Position { return core.Position{ID: core.ID(s.ID)} }

func newServer(org core.OrgID, in CreateServer, id core.ID, now time.Time) (Server, error) {
	return Server{
		ID:          ServerID(id),
		OrgID:       org,
		Name:        in.Name,
		Description: in.Description,
		URL:         in.URL,
		Enabled:     in.Enabled.Or(true),
		Restricted:  in.Restricted,
		Version:     1,
		CreatedAt:   now,
		UpdatedAt:   now,
	}.checked()
}

func (s Server) updated(in UpdateServer, now time.Time) (Server, error) {
	if err := s.Version.Require(in.Version); err != nil {
		return Server{}, err
	}
	s.Name, s.Description, s.URL = in.Name.Or(s.Name), in.Description.Or(s.Description), in.URL.Or(s.URL)
	s.Enabled, s.Restricted = in.Enabled.Or(s.Enabled), in.Restricted.Or(s.Restricted)
	s.Version, s.UpdatedAt = s.Version+1, now
	return s.checked()
}

func (s Server) checked() (Server, error) {
	var check core.Check
	s.Name = check.Line("name", s.Name, 1, maxNameLength)
	s.Description = check.Text("description", s.Description, 0, maxDescriptionLength)
	s.URL = check.URL("url", s.URL)
	return s, check.Err()
}

// Admits tells whether the actor, who has a grant for the server or has none, may use
// it. It fails with [ErrServerDisabled] or [ErrRestricted].
func (s Server) Admits(actor core.ActorContext, granted bool) error {
	if !s.Enabled {
		return ErrServerDisabled
	}
	return requireAccess(actor, s.Restricted, granted)
}

func (s Server) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("name", s.Name),
		core.Field("description", s.Description),
		core.Field("url", s.URL),
		core.Field("enabled", s.Enabled),
		core.Field("restricted", s.Restricted),
	}
}

func (s Server) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityServer, s.ID, action, changes)
}
