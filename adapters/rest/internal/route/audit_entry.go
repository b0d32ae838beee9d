package route

import (
	"encoding/json"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// AuditEntry is an audit entry in a reply, in whichever module.
type AuditEntry struct {
	ID           core.ID            `json:"id"`
	ActorID      core.UserID        `json:"actor_id"`
	ActorKind    core.ActorKind     `json:"actor_kind" example:"agent"`
	ActorName    string             `json:"actor_name"`
	CredentialID *core.CredentialID `json:"credential_id"`
	OnBehalfOf   *core.UserID       `json:"on_behalf_of"`
	Action       core.Action        `json:"action" example:"update"`
	EntityType   core.EntityType    `json:"entity_type" example:"ticket"`
	EntityID     core.ID            `json:"entity_id"`
	ProjectID    *core.ProjectID    `json:"project_id"`
	ParentType   *core.EntityType   `json:"parent_type"`
	ParentID     *core.ID           `json:"parent_id"`
	Changes      []change           `json:"changes"`
	CreatedAt    time.Time          `json:"created_at"`
}

type change struct {
	Field  string          `json:"field"`
	Old    json.RawMessage `json:"old"`
	New    json.RawMessage `json:"new"`
	Secret bool            `json:"secret,omitempty" doc:"The field changed, but its values are not kept."`
}

// ShowAuditEntry shapes an entry for a reply.
func ShowAuditEntry(e core.AuditEntry) AuditEntry {
	return AuditEntry{
		ID:           e.ID,
		ActorID:      e.ActorID,
		ActorKind:    e.ActorKind,
		ActorName:    e.ActorName,
		CredentialID: Nullable(e.CredentialID),
		OnBehalfOf:   Nullable(e.OnBehalfOf),
		Action:       e.Action,
		EntityType:   e.EntityType,
		EntityID:     e.EntityID,
		ProjectID:    Nullable(e.ProjectID),
		ParentType:   Nullable(e.ParentType),
		ParentID:     Nullable(e.ParentID),
		Changes:      Each(e.Changes, func(c core.Change) change { return change(c) }),
		CreatedAt:    e.CreatedAt,
	}
}
