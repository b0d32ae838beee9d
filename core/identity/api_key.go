package identity

import (
	"fmt"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAPIKey is an API key's type in the audit log.
const EntityAPIKey core.EntityType = "api_key"

const (
	// apiKeyPrefix lets people, and scanners for leaked secrets, recognise a key.
	apiKeyPrefix     = "guild_"
	apiKeyHintLength = len(apiKeyPrefix) + 4
	maxKeyScopes     = 50
	maxKeyProjects   = 200
	maxExpiryYear    = 9999
)

// APIKey lets a program act as one member, within the key's limits.
type APIKey struct {
	ID     core.CredentialID
	OrgID  core.OrgID
	UserID core.UserID
	Name   string
	// Hint is the start of the key, by which its holder can tell it from others.
	Hint     string
	Scopes   []core.Scope
	Projects core.ProjectSet
	// RoleCeiling is empty when the key follows its member's role, up and down.
	RoleCeiling core.Role
	// ExpiresAt is zero for a key that never expires.
	ExpiresAt time.Time
	// LastUsedAt is zero before the first use, and then up to a minute behind.
	LastUsedAt time.Time
	CreatedAt  time.Time
}

// IssuedAPIKey is a new key with its secret, which is never shown again.
type IssuedAPIKey struct {
	APIKey
	Token core.Secret
}

// CreateAPIKey is the input of [APIKeyService.Create].
type CreateAPIKey struct {
	// UserID is an agent, or empty for a key of the actor's own.
	UserID core.UserID
	Name   string
	Scopes []core.Scope
	// ProjectIDs, when set, limits the key to those projects, even if they are none.
	ProjectIDs core.Optional[[]core.ProjectID]
	// RoleCeiling defaults to the ceiling of the actor's credential.
	RoleCeiling core.Role
	ExpiresAt   time.Time
}

// UpdateAPIKey is the input of [APIKeyService.Update].
type UpdateAPIKey struct {
	ID   core.CredentialID
	Name core.Optional[string]
}

// Position returns the key's place in a list.
func (k APIKey) Position() core.Position { return core.Position{ID: core.ID(k.ID)} }

// draftAPIKey returns the name and limits of a key that the actor may make.
func draftAPIKey(actor core.ActorContext, in CreateAPIKey, now time.Time) (APIKey, error) {
	var check core.Check
	key := APIKey{
		Name:        checkName(&check, "name", in.Name),
		Scopes:      checkScopes(&check, in.Scopes),
		Projects:    checkProjects(&check, in.ProjectIDs),
		RoleCeiling: actor.Credential.RoleCeiling,
	}
	if in.RoleCeiling != "" {
		key.RoleCeiling = core.OneOf(&check, "role", in.RoleCeiling, core.Roles())
	}
	if !in.ExpiresAt.IsZero() {
		key.ExpiresAt = core.Instant(in.ExpiresAt)
		check.That(key.ExpiresAt.After(now) && key.ExpiresAt.Year() <= maxExpiryYear, "expires_at", "must be in the future, before the year 10000")
	}
	if err := check.Err(); err != nil {
		return APIKey{}, err
	}
	return key, key.requireWithin(actor, in.RoleCeiling != "")
}

func checkScopes(check *core.Check, scopes []core.Scope) []core.Scope {
	if len(scopes) == 0 || len(scopes) > maxKeyScopes {
		check.That(false, "scopes", fmt.Sprintf("must be 1 to %d scopes", maxKeyScopes))
		return nil
	}
	checked := make([]core.Scope, len(scopes))
	for i, scope := range scopes {
		checked[i] = core.OneOf(check, fmt.Sprintf("scopes[%d]", i), scope, core.Scopes())
	}
	slices.Sort(checked)
	return slices.Compact(checked)
}

func checkProjects(check *core.Check, ids core.Optional[[]core.ProjectID]) core.ProjectSet {
	if !ids.IsSet {
		return core.AllProjects()
	}
	check.That(len(ids.Value) <= maxKeyProjects, "project_ids", fmt.Sprintf("must be at most %d projects", maxKeyProjects))
	return core.OnlyProjects(ids.Value...)
}

// requireWithin refuses a key that could do anything the actor cannot.
func (k APIKey) requireWithin(actor core.ActorContext, namesRole bool) error {
	for _, scope := range k.Scopes {
		if !actor.HasScope(scope) {
			return ErrKeyTooStrong.WithField("scopes", "includes "+string(scope)+", which your credential lacks")
		}
	}
	if !actor.Projects.Covers(k.Projects) {
		return ErrKeyTooStrong.WithField("project_ids", "must list only projects that your credential reaches")
	}
	if namesRole && !actor.HasRole(k.RoleCeiling) {
		return ErrKeyTooStrong.WithField("role", "must not be above your own")
	}
	if limit := handedDownExpiry(actor); !limit.IsZero() && (k.ExpiresAt.IsZero() || k.ExpiresAt.After(limit)) {
		return ErrKeyTooStrong.WithField("expires_at", "must be no later than "+limit.Format(time.RFC3339Nano))
	}
	return nil
}

// handedDownExpiry returns the time that nothing the actor makes may outlive, or
// zero. A login sets none: its holder could log in again.
func handedDownExpiry(actor core.ActorContext) time.Time {
	if actor.Credential.Kind == core.CredentialSession {
		return time.Time{}
	}
	return actor.Credential.ExpiresAt
}

// fullScopes returns all that a person can hold.
func fullScopes(operator bool) []core.Scope {
	if operator {
		return []core.Scope{core.ScopeAll, core.ScopeInstanceAdmin}
	}
	return []core.Scope{core.ScopeAll}
}

func (k APIKey) snapshot() core.Snapshot {
	projects, _ := k.Projects.Limit()
	return core.Snapshot{
		core.Field("user_id", k.UserID),
		core.Field("name", k.Name),
		core.ListField("scopes", k.Scopes),
		core.ListField("project_ids", projects),
		core.Field("role", k.RoleCeiling),
		core.TimeField("expires_at", k.ExpiresAt),
	}
}

func (k APIKey) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityAPIKey, k.ID, action, changes)
}
