package identity

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Link lets whoever has an identity at a provider into an account.
type Link struct {
	ProviderIdentity
	UserID core.UserID
	// Email is what the provider gave at the time, by which a person can tell who it is.
	Email     core.Email
	CreatedAt time.Time
}

// WaysIn is how one person can log in now.
type WaysIn struct {
	// Password is false if they have none, or passwords are turned off.
	Password bool
	// Link is zero unless their account is linked to the provider.
	Link Link
}

func (l Link) audit(actor core.ActorContext, action core.Action) core.AuditEntry {
	snapshot := core.Snapshot{core.Field("issuer", l.Issuer), core.Field("subject", l.Subject)}
	changes := core.Diff(nil, snapshot)
	if action == core.ActionDelete {
		changes = core.Diff(snapshot, nil)
	}
	return core.RecordAudit(actor, EntityAccount, l.UserID, core.ActionUpdate, changes)
}
