package toolhub

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityGrant is a grant's type in the audit log.
const EntityGrant core.EntityType = "tool_grant"

// GrantID identifies a grant.
type GrantID core.ID

// Target is what a grant opens: either a server or a toolset type.
type Target struct {
	ServerID    ServerID
	ToolsetType TypeName
}

// Grant lets one member use something although it is restricted.
type Grant struct {
	ID        GrantID
	OrgID     core.OrgID
	UserID    core.UserID
	Target    Target
	CreatedAt time.Time
}

// CreateGrant is the input of [GrantService.Create].
type CreateGrant struct {
	UserID core.UserID
	Target Target
}

// Position returns the grant's place in a list.
func (g Grant) Position() core.Position { return core.Position{ID: core.ID(g.ID)} }

// requireAccess lets admins pass, who could grant themselves anything.
func requireAccess(actor core.ActorContext, restricted, granted bool) error {
	if restricted && !granted && !actor.HasRole(core.RoleAdmin) {
		return ErrRestricted
	}
	return nil
}

func (g Grant) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("user_id", g.UserID),
		core.Field("server_id", g.Target.ServerID),
		core.Field("toolset_type", g.Target.ToolsetType),
	}
}
