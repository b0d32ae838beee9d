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
	// Scopes and Projects are the limits of an API key or an app. A session has none.
	Scopes   []core.Scope
	Projects core.ProjectSet
	// AppName and Tools are an app's alone.
	AppName string
	Tools   core.Optional[[]core.ToolName]
	// ConfirmAt is when the provider must next vouch for a login that rests on a sign-on.
	ConfirmAt  time.Time
	LastUsedAt time.Time
}

func (g Grant) expired(now time.Time) bool {
	return !g.Credential.ExpiresAt.IsZero() && !now.Before(g.Credential.ExpiresAt)
}

func (g Grant) needsConfirming(now time.Time) bool {
	return g.Credential.SignOnID != "" && !now.Before(g.ConfirmAt) && !g.expired(now)
}

func (g Grant) actor() core.ActorContext {
	actor := g.Member.actor()
	actor.Credential = g.Credential
	actor.Role = actor.Role.LoweredTo(g.Credential.RoleCeiling)
	if g.Credential.Kind == core.CredentialSession {
		actor.Scopes = fullScopes(g.Operator)
		return actor
	}
	if g.Credential.Kind == core.CredentialAppGrant {
		actor.Kind, actor.Name, actor.Tools = core.ActorApp, g.AppName, g.Tools
		actor.OnBehalfOf, actor.OnBehalfOfName = g.Member.UserID, g.Member.Name
	}
	actor.Projects = g.Projects
	actor.Scopes = slices.DeleteFunc(slices.Clone(g.Scopes), func(scope core.Scope) bool {
		return scope == core.ScopeInstanceAdmin && !g.Operator
	})
	return actor
}
