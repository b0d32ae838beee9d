package identity

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAppGrant is a grant's type in the audit log.
const EntityAppGrant core.EntityType = "app_grant"

// appKeyPrefix says where to look a key up, so that an API key costs no second query.
const appKeyPrefix = apiKeyPrefix + "app_"

// AppGrant lets an app act for one person, within its limits.
type AppGrant struct {
	// ID is that of the request that was approved.
	ID     core.CredentialID
	OrgID  core.OrgID
	UserID core.UserID
	AppAccess
	// ApprovedRole is a ceiling: the app never has more than its person has now.
	ApprovedRole core.Role
	// CollectedAt is zero until the app has collected its key.
	CollectedAt time.Time
	// ExpiresAt is zero unless it was approved with a key that expires.
	ExpiresAt time.Time
	// LastUsedAt is zero before the first use, and then up to a minute behind.
	LastUsedAt time.Time
	CreatedAt  time.Time
}

// IssuedAppKey is a grant with its key, which is never shown again.
type IssuedAppKey struct {
	AppGrant
	Token core.Secret
}

// Position returns the grant's place in a list.
func (g AppGrant) Position() core.Position { return core.Position{ID: core.ID(g.ID)} }

func (g AppGrant) snapshot() core.Snapshot {
	return g.snapshotWith(
		core.Field("approved_role", g.ApprovedRole),
		core.Field("user_id", g.UserID),
		core.TimeField("collected_at", g.CollectedAt),
		core.TimeField("expires_at", g.ExpiresAt),
	)
}

func (g AppGrant) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityAppGrant, g.ID, action, changes)
}
