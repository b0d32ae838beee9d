package toolhub

import "github.com/guildhall-hq/guildhall/core"

// The things that may not be found.
var (
	ErrServerNotFound      = core.NewError(core.KindNotFound, "MCP_SERVER_NOT_FOUND", "no such MCP server")
	ErrAuthConfigNotFound  = core.NewError(core.KindNotFound, "AUTH_CONFIG_NOT_FOUND", "no such auth configuration")
	ErrConnectionNotFound  = core.NewError(core.KindNotFound, "MCP_CONNECTION_NOT_FOUND", "no such connection")
	ErrToolsetNotFound     = core.NewError(core.KindNotFound, "TOOLSET_NOT_FOUND", "no such toolset")
	ErrToolsetTypeNotFound = core.NewError(core.KindNotFound, "TOOLSET_TYPE_NOT_FOUND", "no such toolset type")
	ErrToolNotFound        = core.NewError(core.KindNotFound, "TOOL_NOT_FOUND", "no such tool, or your filter leaves it out")
	ErrGrantNotFound       = core.NewError(core.KindNotFound, "TOOL_GRANT_NOT_FOUND", "no such grant")
	ErrMemberNotFound      = core.NewError(core.KindNotFound, "MEMBER_NOT_FOUND", "no such member")
)

// The failures of setting things up.
var (
	ErrSlugTaken            = core.NewError(core.KindAlreadyExists, "SLUG_TAKEN", "you have another connection or toolset with that slug")
	ErrAlreadyGranted       = core.NewError(core.KindAlreadyExists, "ALREADY_GRANTED", "the member has been granted that already")
	ErrTooManySources       = core.NewError(core.KindConstraintViolation, "TOO_MANY_CONNECTIONS", "a member can have at most 200 connections and toolsets")
	ErrServerHasCredentials = core.NewError(core.KindConflict, "SERVER_HAS_CREDENTIALS",
		"the server's credentials are for its present URL; set discard_credentials to delete its auth configurations and tokens")
)

// The reasons why a source cannot be used now.
var (
	ErrServerDisabled      = core.NewError(core.KindConflict, "MCP_SERVER_DISABLED", "an admin has disabled this MCP server")
	ErrConnectionDisabled  = core.NewError(core.KindConflict, "MCP_CONNECTION_DISABLED", "you have disabled this connection")
	ErrToolsetTypeDisabled = core.NewError(core.KindConflict, "TOOLSET_TYPE_DISABLED", "an admin must enable this toolset type first")
	ErrToolsetDisabled     = core.NewError(core.KindConflict, "TOOLSET_DISABLED", "you have disabled this toolset")
	ErrAuthConfigMissing   = core.NewError(core.KindConflict, "AUTH_CONFIG_MISSING", "the connection's auth configuration was deleted; choose another")
	ErrRestricted          = core.NewError(core.KindPermissionDenied, "TOOL_RESTRICTED", "this is restricted; an admin or a forum reward can open it to you")

	errOwnerOnly = core.ErrNotOwner.WithMessage("only its owner may use or change a connection or a toolset")
)

// The failures of OAuth.
var (
	ErrAuthorizationRequired = core.NewError(core.KindConflict, "AUTHORIZATION_REQUIRED", "the connection has no valid token; authorize it")
	ErrNotOAuth              = core.NewError(core.KindConflict, "NOT_OAUTH", "the connection does not use OAuth")
	ErrBrowserRequired       = core.NewError(core.KindPermissionDenied, "BROWSER_REQUIRED", "OAuth needs a person with a browser; use a header configuration")
	ErrInvalidState          = core.NewError(core.KindValidation, "INVALID_STATE", "this authorization is unknown, used or expired; start again")
	ErrIssuerMismatch        = core.NewError(core.KindValidation, "ISSUER_MISMATCH", "that is not the authorization server that was expected")
	ErrAuthorizationDenied   = core.NewError(core.KindPermissionDenied, "AUTHORIZATION_DENIED", "the authorization server did not grant access")
	ErrOAuthFailed           = core.NewError(core.KindUpstream, "OAUTH_FAILED", "the authorization server refused the request")
)

// The failures of an upstream, besides [core.ErrEgressDenied], [core.ErrUpstreamTimeout]
// and [core.ErrUpstreamFailed].
var (
	ErrUpstreamUnauthorized = core.NewError(core.KindUpstream, "UPSTREAM_UNAUTHORIZED", "the outside service does not accept the key or token")
	ErrUpstreamForbidden    = core.NewError(core.KindUpstream, "UPSTREAM_FORBIDDEN", "the outside service does not allow this")
	ErrUpstreamNoCredit     = core.NewError(core.KindUpstream, "UPSTREAM_NO_CREDIT", "the account at the outside service has no credit left")
	ErrUpstreamRateLimited  = core.NewError(core.KindRateLimited, "UPSTREAM_RATE_LIMITED", "the outside service has had too many requests; try again later")
	ErrUpstreamTooLarge     = core.NewError(core.KindUpstream, "UPSTREAM_TOO_LARGE", "the outside service's answer is too large")
)

// ErrToolLimited refuses an app whose grant names some tools: it can use no other
// source, and can make, change or authorize none.
var ErrToolLimited = core.NewError(core.KindPermissionDenied, "TOOL_LIMITED", "this app is limited to using the tools that it was granted")
