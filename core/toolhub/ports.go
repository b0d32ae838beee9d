package toolhub

import (
	"context"
	"encoding/json"

	"github.com/guildhall-hq/guildhall/core"
)

// ServerRepository stores the allow list. A server of another org is [ErrServerNotFound].
type ServerRepository interface {
	Create(ctx context.Context, server Server) error
	Get(ctx context.Context, org core.OrgID, id ServerID) (Server, error)
	// GetForUpdate also keeps other writers from the server until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id ServerID) (Server, error)
	// List returns servers oldest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Server, error)
	Update(ctx context.Context, server Server) error
	// Delete removes the server with its auth configurations, connections and grants.
	Delete(ctx context.Context, server Server) error
}

// AuthConfigRepository stores auth configurations, and seals their secrets. One of
// another org or server is [ErrAuthConfigNotFound].
type AuthConfigRepository interface {
	Create(ctx context.Context, config AuthConfig) error
	Get(ctx context.Context, org core.OrgID, ref AuthConfigRef) (AuthConfig, error)
	// GetForUpdate also keeps other writers from it until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, ref AuthConfigRef) (AuthConfig, error)
	// List returns a server's configurations oldest first.
	List(ctx context.Context, org core.OrgID, server ServerID, window core.Window) ([]AuthConfig, error)
	Update(ctx context.Context, config AuthConfig) error
	// Delete removes it and the tokens got through it. Its connections stay, without one.
	Delete(ctx context.Context, config AuthConfig) error
}

// ConnectionRepository stores connections. One of another org is [ErrConnectionNotFound].
type ConnectionRepository interface {
	// Create fails with ErrSlugTaken, ErrTooManySources or ErrMemberNotFound.
	Create(ctx context.Context, connection Connection) error
	Get(ctx context.Context, org core.OrgID, id ConnectionID) (Connection, error)
	// GetForUpdate also keeps other writers from it until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id ConnectionID) (Connection, error)
	// List returns an owner's connections, or for none everyone's, oldest first.
	List(ctx context.Context, org core.OrgID, owner core.UserID, window core.Window) ([]Connection, error)
	// Update fails with ErrSlugTaken.
	Update(ctx context.Context, connection Connection) error
	// Disconnect removes its token, and any authorization under way.
	Disconnect(ctx context.Context, connection Connection) error
	// Delete removes the connection with its token.
	Delete(ctx context.Context, connection Connection) error
}

// ToolsetRepository stores toolsets, and seals their keys. One of another org is [ErrToolsetNotFound].
type ToolsetRepository interface {
	// Create fails with ErrSlugTaken, ErrTooManySources or ErrMemberNotFound.
	Create(ctx context.Context, toolset Toolset) error
	Get(ctx context.Context, org core.OrgID, id ToolsetID) (Toolset, error)
	// GetForUpdate also keeps other writers from it until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id ToolsetID) (Toolset, error)
	// List returns an owner's toolsets, or for none everyone's, oldest first.
	List(ctx context.Context, org core.OrgID, owner core.UserID, window core.Window) ([]Toolset, error)
	// Update fails with ErrSlugTaken.
	Update(ctx context.Context, toolset Toolset) error
	Delete(ctx context.Context, toolset Toolset) error
}

// PolicyRepository stores what each org has decided about toolset types.
type PolicyRepository interface {
	// Get returns a policy without an ID, and disabled, for a type that was never set.
	Get(ctx context.Context, org core.OrgID, name TypeName) (Policy, error)
	// GetForUpdate also keeps other writers from it until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, name TypeName) (Policy, error)
	Save(ctx context.Context, policy Policy) error
}

// GrantRepository stores who may use what is restricted.
type GrantRepository interface {
	// Create fails with ErrAlreadyGranted or ErrMemberNotFound.
	Create(ctx context.Context, grant Grant) error
	// GetForUpdate fails with ErrGrantNotFound.
	GetForUpdate(ctx context.Context, org core.OrgID, id GrantID) (Grant, error)
	Has(ctx context.Context, org core.OrgID, user core.UserID, target Target) (bool, error)
	// List returns a member's grants, or for none everyone's, oldest first.
	List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]Grant, error)
	Delete(ctx context.Context, grant Grant) error
}

// SourceRepository reads sources with all that using them depends on.
type SourceRepository interface {
	// Find returns those that match, oldest first, in a fixed number of queries.
	Find(ctx context.Context, org core.OrgID, query SourceQuery) (Sources, error)
}

// TokenRepository stores, sealed, each connection's OAuth token and the one
// authorization that it may have under way.
type TokenRepository interface {
	// Begin replaces the connection's authorization.
	Begin(ctx context.Context, authorization Authorization) error
	// End removes it. It fails with ErrInvalidState if it is gone or replaced.
	End(ctx context.Context, authorization Authorization) error
	// Get fails with ErrAuthorizationRequired.
	Get(ctx context.Context, org core.OrgID, id ConnectionID) (Token, error)
	// Save replaces the connection's token.
	Save(ctx context.Context, token Token) error
	// Replace stores after, unless before is gone or replaced.
	Replace(ctx context.Context, before, after Token) error
	// Discard removes the token, unless it has been replaced.
	Discard(ctx context.Context, token Token) error
}

// AuthorizationFinder looks in every org, for a browser that brings only a state.
type AuthorizationFinder interface {
	// Find fails with ErrInvalidState.
	Find(ctx context.Context, state StateHash) (Authorization, error)
}

// Authorizer speaks OAuth. It bounds each call in time, and fails with
// [ErrOAuthFailed] or as any upstream may.
type Authorizer interface {
	// Begin finds the server's authorization server, and registers a client if the
	// request has none. It may fail with ErrIssuerMismatch.
	Begin(ctx context.Context, request AuthorizationRequest) (Invitation, error)
	Exchange(ctx context.Context, handshake Handshake, code core.Secret) (Bearer, error)
	// Refresh fails with ErrAuthorizationRequired when the token is no longer good.
	Refresh(ctx context.Context, issuer Issuer, refresh core.Secret) (Bearer, error)
}

// Upstream speaks MCP. It bounds each answer in time and size, and masks the
// endpoint's header values wherever an answer repeats them.
type Upstream interface {
	ListTools(ctx context.Context, endpoint Endpoint) ([]Tool, error)
	CallTool(ctx context.Context, endpoint Endpoint, name string, arguments json.RawMessage) (Result, error)
}

// ToolCache keeps lists of tools for a while. It runs one fetch at a time for a key,
// and lets that finish although its callers have gone. Callers must not change a list.
type ToolCache interface {
	// Load waits for a list that is fresh.
	Load(ctx context.Context, key string, fetch func(context.Context) ([]Tool, error)) ([]Tool, error)
	// Glance waits two seconds at most, and makes do with a stale list or with none.
	Glance(ctx context.Context, key string, fetch func(context.Context) ([]Tool, error)) []Tool
	Forget(key string)
}

// ToolsetProvider is a toolset type's implementation.
type ToolsetProvider interface {
	Describe() TypeDescription
	// Call fails with core.ErrInvalidInput for arguments that the tool's schema
	// refuses, or as any upstream may.
	Call(ctx context.Context, key core.Secret, name string, arguments json.RawMessage) (Result, error)
}
