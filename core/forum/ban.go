package forum

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityBan is a ban's type in the audit log, where it has its member's ID.
const EntityBan core.EntityType = "forum_ban"

const maxReasonLength = 2_000

// Ban keeps a member from writing in the forum.
type Ban struct {
	OrgID  core.OrgID
	UserID core.UserID
	// Reason is shown to the member whenever they are refused.
	Reason    string
	BannedBy  core.UserID
	CreatedAt time.Time
}

// BanMember is the input of [BanService.Ban].
type BanMember struct {
	UserID core.UserID
	Reason string
}

// UnbanMember is the input of [BanService.Unban].
type UnbanMember struct {
	UserID core.UserID
	// Reason is for the audit log, and may be empty.
	Reason string
}

// Position returns the ban's place in a list.
func (b Ban) Position() core.Position { return core.Position{ID: core.ID(b.UserID)} }

// requireAuthorityOver keeps admins from silencing each other, or an owner.
func requireAuthorityOver(actor core.ActorContext, member Member) error {
	switch {
	case member.UserID == actor.UserID:
		return ErrSelfBan
	case member.Role.AtLeast(core.RoleAdmin):
		return actor.RequireRole(core.RoleOwner)
	}
	return nil
}

func checkReason(reason string, least int) (string, error) {
	var check core.Check
	reason = check.Text("reason", reason, least, maxReasonLength)
	return reason, check.Err()
}

func (b Ban) snapshot() core.Snapshot { return core.Snapshot{core.Field("reason", b.Reason)} }

func (b Ban) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityBan, b.UserID, action, changes)
}
