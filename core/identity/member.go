package identity

import (
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// The types of members in the audit log.
const (
	EntityMember core.EntityType = "member"
	EntityAgent  core.EntityType = "agent"
)

// Member is a person or an agent in one org.
type Member struct {
	UserID core.UserID
	OrgID  core.OrgID
	Kind   core.ActorKind
	Name   string
	// Email is empty for an agent.
	Email core.Email
	Role  core.Role
	// Profile names how an agent is run. It is empty for a person.
	Profile   string
	CreatedAt time.Time
}

// Introduction is as much of a member as another module may learn.
type Introduction struct {
	UserID core.UserID
	Name   string
	Kind   core.ActorKind
	Role   core.Role
}

// UpdateMember is the input of [MemberService.Update].
type UpdateMember struct {
	UserID core.UserID
	Name   core.Optional[string]
	Role   core.Optional[core.Role]
}

// Position returns the member's place in a list.
func (m Member) Position() core.Position { return core.Position{ID: core.ID(m.UserID)} }

func newPerson(org core.OrgID, account Account, name string, role core.Role, now time.Time) Member {
	return Member{UserID: account.ID, OrgID: org, Kind: core.ActorPerson, Name: name, Email: account.Email, Role: role, CreatedAt: now}
}

func (m Member) checked() (Member, error) {
	roles := core.Roles()
	if m.Kind == core.ActorAgent {
		roles = slices.DeleteFunc(roles, func(role core.Role) bool { return role == core.RoleOwner })
	}
	var check core.Check
	m.Name = checkName(&check, "name", m.Name)
	m.Role = core.OneOf(&check, "role", m.Role, roles)
	m.Profile = check.Line("profile", m.Profile, 0, maxProfileLength)
	return m, check.Err()
}

// authorityOver returns the least role that may give or take away a role.
func authorityOver(role core.Role) core.Role {
	if role.AtLeast(core.RoleAdmin) {
		return core.RoleOwner
	}
	return core.RoleAdmin
}

// actor returns the member as the caller of a service, bound by no credential.
func (m Member) actor() core.ActorContext {
	return core.ActorContext{
		UserID:   m.UserID,
		OrgID:    m.OrgID,
		Name:     m.Name,
		Email:    m.Email,
		Kind:     m.Kind,
		Role:     m.Role,
		Scopes:   []core.Scope{core.ScopeAll},
		Projects: core.AllProjects(),
	}
}

func (m Member) entityType() core.EntityType {
	if m.Kind == core.ActorAgent {
		return EntityAgent
	}
	return EntityMember
}

func (m Member) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("name", m.Name),
		core.Field("email", m.Email),
		core.Field("role", m.Role),
		core.Field("profile", m.Profile),
	}
}

func (m Member) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, m.entityType(), m.UserID, action, changes)
}
