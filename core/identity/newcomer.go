package identity

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityNewcomer is a newcomer's type in the audit log.
const EntityNewcomer core.EntityType = "newcomer"

const newcomerLifetime = 30 * 24 * time.Hour

// NewcomerID identifies a newcomer.
type NewcomerID core.ID

// Newcomer is someone who has signed on, and waits for an admin to let them into an org.
type Newcomer struct {
	ID    NewcomerID
	OrgID core.OrgID
	Profile
	CreatedAt time.Time
}

// ApproveNewcomer is the input of [NewcomerService.Approve]. Role defaults to member.
type ApproveNewcomer struct {
	ID   NewcomerID
	Role core.Role
}

// Position returns the newcomer's place in a list.
func (n Newcomer) Position() core.Position { return core.Position{ID: core.ID(n.ID)} }

func (n Newcomer) auditRemoval(actor core.ActorContext) core.AuditEntry {
	snapshot := core.Snapshot{core.Field("name", n.Name), core.Field("email", n.Email), core.Field("issuer", n.Issuer), core.Field("subject", n.Subject)}
	return core.RecordAudit(actor, EntityNewcomer, n.ID, core.ActionDelete, core.Diff(snapshot, nil))
}
