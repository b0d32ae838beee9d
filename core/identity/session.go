package identity

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntitySession is a login's type in the audit log.
const EntitySession core.EntityType = "session"

const sessionLifetime = 30 * 24 * time.Hour

// Session is one login of one person to one org.
type Session struct {
	ID     core.CredentialID
	OrgID  core.OrgID
	UserID core.UserID
	// SignOnID is empty for a login by password.
	SignOnID  core.ID
	ExpiresAt time.Time
	// LastUsedAt is up to a minute behind.
	LastUsedAt time.Time
	CreatedAt  time.Time
}

// Position returns the session's place in a list.
func (s Session) Position() core.Position { return core.Position{ID: core.ID(s.ID)} }

func (s Session) credential() core.Credential {
	return core.Credential{ID: s.ID, Kind: core.CredentialSession, ExpiresAt: s.ExpiresAt, SignOnID: s.SignOnID}
}

// sessionOf returns as much of the actor's login as its credential shows.
func sessionOf(actor core.ActorContext) Session {
	return Session{ID: actor.Credential.ID, UserID: actor.UserID, SignOnID: actor.Credential.SignOnID, ExpiresAt: actor.Credential.ExpiresAt}
}

func (s Session) audit(actor core.ActorContext, action core.Action) core.AuditEntry {
	snapshot := core.Snapshot{core.Field("user_id", s.UserID), core.TimeField("expires_at", s.ExpiresAt), core.Field("sign_on_id", s.SignOnID)}
	changes := core.Diff(nil, snapshot)
	if action == core.ActionDelete {
		changes = core.Diff(snapshot, nil)
	}
	return core.RecordAudit(actor, EntitySession, s.ID, action, changes).Under(EntityMember, core.ID(s.UserID))
}

// noneLeft is the audited change when several things, such as logins, end at once.
func noneLeft(things string, count int) []core.Change {
	return core.Diff(core.Snapshot{core.Field(things, count)}, core.Snapshot{core.Field(things, 0)})
}
