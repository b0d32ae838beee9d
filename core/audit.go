package core

import "time"

// Action is what an audit entry says was done.
type Action string

// The actions.
const (
	ActionCreate Action = "create"
	ActionUpdate Action = "update"
	ActionDelete Action = "delete"
	ActionCall   Action = "call"
)

// EntityType names a kind of audited thing, such as "ticket".
type EntityType string

// AuditEntry records who did what to which thing.
type AuditEntry struct {
	ID    ID
	OrgID OrgID

	ActorID   UserID
	ActorKind ActorKind
	// ActorName is the name at the time, so that it outlives the membership.
	ActorName    string
	CredentialID CredentialID
	OnBehalfOf   UserID

	Action     Action
	EntityType EntityType
	EntityID   ID
	Changes    []Change

	// ProjectID and the parent are empty for things that have none.
	ProjectID  ProjectID
	ParentType EntityType
	ParentID   ID

	CreatedAt time.Time
}

// RecordAudit builds an entry. It stores nothing: pass it to [Work.Audit].
func RecordAudit[I ~string](actor ActorContext, entityType EntityType, entityID I, action Action, changes []Change) AuditEntry {
	return AuditEntry{
		OrgID:        actor.OrgID,
		ActorID:      actor.UserID,
		ActorKind:    actor.Kind,
		ActorName:    actor.Name,
		CredentialID: actor.Credential.ID,
		OnBehalfOf:   actor.OnBehalfOf,
		Action:       action,
		EntityType:   entityType,
		EntityID:     ID(entityID),
		Changes:      changes,
	}
}

// InProject returns the entry filed under a project.
func (e AuditEntry) InProject(id ProjectID) AuditEntry {
	e.ProjectID = id
	return e
}

// Under returns the entry filed under the thing that its entity belongs to.
func (e AuditEntry) Under(parentType EntityType, parentID ID) AuditEntry {
	e.ParentType, e.ParentID = parentType, parentID
	return e
}

// AuditFilter narrows the audit log. A zero field narrows nothing.
type AuditFilter struct {
	EntityType EntityType
	EntityID   ID
	// About matches the entries of a thing and of the things directly under it.
	About     ID
	ActorID   UserID
	ProjectID ProjectID
	// Since is inclusive and Until exclusive.
	Since time.Time
	Until time.Time
}
