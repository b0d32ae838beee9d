package identity

import (
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// useRecordInterval is how far a credential's last use may fall behind, so that
// a busy key costs one write a minute rather than one a request.
const useRecordInterval = time.Minute

// Grant is a credential together with its holder as they stand now.
type Grant struct {
	Credential core.Credential
	Member     Member
	Operator   bool
	// Scopes and Projects are an API key's limits. A session has none.
	Scopes     []core.Scope
	Projects   core.ProjectSet
	LastUsedAt time.Time
}

func (g Grant) expired(now time.Time) bool {
	return !g.Credential.ExpiresAt.IsZero() && !now.Before(g.Credential.ExpiresAt)
}

func (g Grant) actor() core.ActorContext {
	actor := g.Member.actor()
	actor.Credential = g.Credential
	actor.Role = actor.Role.LoweredTo(g.Credential.RoleCeiling)
	if g.Credential.Kind == core.CredentialSession {
		actor.Scopes = fullScopes(g.Operator)
		return actor
	}
	actor.Projects = g.Projects
	actor.Scopes = slices.DeleteFunc(slices.Clone(g.Scopes), func(scope core.Scope) bool {
		return scope == core.ScopeInstanceAdmin && !g.Operator
	})
	return actor
}
