package identity

import (
	"cmp"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityInvite is an invite's type in the audit log.
const EntityInvite core.EntityType = "invite"

const inviteLifetime = 7 * 24 * time.Hour

// InviteID identifies an invite.
type InviteID core.ID

// Invite lets one person join an org. Accepting it deletes it.
type Invite struct {
	ID        InviteID
	OrgID     core.OrgID
	Email     core.Email
	Role      core.Role
	InviterID core.UserID
	ExpiresAt time.Time
	CreatedAt time.Time
}

// IssuedInvite is a new invite with its token, which is never shown again.
type IssuedInvite struct {
	Invite
	Token core.Secret
}

// CreateInvite is the input of [InviteService.Create]. Role defaults to member.
type CreateInvite struct {
	Email core.Email
	Role  core.Role
}

// AcceptInvite is the input of [InviteService.Accept].
type AcceptInvite struct {
	Token core.Secret
	// Name defaults to the first part of the address.
	Name string
	// Password is chosen now by a newcomer. A person who has an account gives
	// its current one, or none when logged in.
	Password core.Secret
	Client   ClientAddress
}

// Position returns the invite's place in a list.
func (i Invite) Position() core.Position { return core.Position{ID: core.ID(i.ID)} }

func newInvite(actor core.ActorContext, in CreateInvite, id core.ID, now time.Time) (Invite, error) {
	var check core.Check
	invite := Invite{
		ID:        InviteID(id),
		OrgID:     actor.OrgID,
		Email:     check.Email("email", in.Email),
		Role:      core.OneOf(&check, "role", cmp.Or(core.Fold(in.Role), core.RoleMember), core.Roles()),
		InviterID: actor.UserID,
		ExpiresAt: now.Add(inviteLifetime),
		CreatedAt: now,
	}
	if err := check.Err(); err != nil {
		return Invite{}, err
	}
	if limit := handedDownExpiry(actor); !limit.IsZero() && limit.Before(invite.ExpiresAt) {
		invite.ExpiresAt = limit
	}
	return invite, actor.RequireRole(authorityOver(invite.Role))
}

func (i Invite) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("email", i.Email), core.Field("role", i.Role), core.TimeField("expires_at", i.ExpiresAt)}
}

func (i Invite) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityInvite, i.ID, action, changes)
}
