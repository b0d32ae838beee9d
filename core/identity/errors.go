package identity

import "github.com/guildhall-hq/guildhall/core"

// Failures to prove who one is.
var (
	ErrInvalidCredentials = core.NewError(core.KindUnauthenticated, "INVALID_CREDENTIALS", "the address or the password is wrong")
	ErrInvalidSetupToken  = core.NewError(core.KindUnauthenticated, "INVALID_SETUP_TOKEN", "that is not the setup token that this server printed")
	ErrLoginRequired      = core.NewError(core.KindUnauthenticated, "LOGIN_REQUIRED", "this address has an account: accept while logged in to it, or give its current password")
	ErrWrongPassword      = core.NewError(core.KindPermissionDenied, "WRONG_PASSWORD", "that is not the account's current password")
	ErrSessionRequired    = core.NewError(core.KindPermissionDenied, "SESSION_REQUIRED", "this needs a login, not an API key")
	ErrKeyTooStrong       = core.NewError(core.KindPermissionDenied, "KEY_TOO_STRONG", "a credential cannot make a key stronger than itself")
	ErrPasswordLoginOff   = core.NewError(core.KindPermissionDenied, "PASSWORD_LOGIN_OFF", "the setting password_login is off; use single sign-on")
	ErrPersonRequired     = core.NewError(core.KindPermissionDenied, "PERSON_REQUIRED", "only a person decides on an app's request")
)

// Failures of single sign-on.
var (
	ErrSignOnOff           = core.NewError(core.KindConstraintViolation, "SIGN_ON_OFF", "this server has no single sign-on; the operator turns it on with the setting oidc_issuer")
	ErrSignOnUnavailable   = core.NewError(core.KindUnavailable, "SIGN_ON_UNAVAILABLE", "the sign-on provider cannot be reached; try again shortly. API keys still work")
	ErrSignOnMisconfigured = core.NewError(core.KindUpstream, "SIGN_ON_MISCONFIGURED", "the sign-on provider does not work with this server's settings")
	ErrSignOnFailed        = core.NewError(core.KindUnauthenticated, "SIGN_ON_FAILED", "the provider did not vouch for you; start again")
	ErrInvalidSignOnState  = core.NewError(core.KindUnauthenticated, "INVALID_SIGN_ON_STATE", "this sign-on has been used, has expired, or was begun in another browser or login; start again")
	ErrLinkRequired        = core.NewError(core.KindConflict, "LINK_REQUIRED", "your address has an account here already: log in to it, and link it under Account")
	ErrAlreadyLinked       = core.NewError(core.KindAlreadyExists, "ALREADY_LINKED", "that identity, or your account, is linked already")
	ErrLastWayIn           = core.NewError(core.KindConstraintViolation, "LAST_WAY_IN", "you could not log in again without the link")
	ErrInviteForAnother    = core.NewError(core.KindPermissionDenied, "INVITE_FOR_ANOTHER", "the invite is for another address than the one that you signed on with")
	ErrAwaitingApproval    = core.NewError(core.KindPermissionDenied, "AWAITING_APPROVAL", "an admin has yet to let you in; sign on again when they have")
	ErrAppInstanceInvalid  = core.NewError(core.KindInternal, "APP_INSTANCE_INVALID", "the stored registration with the sign-on provider cannot be used")
)

// Failures of apps' requests for access.
var (
	ErrAccessRequestPending = core.NewError(core.KindConflict, "ACCESS_REQUEST_PENDING", "nobody has decided on the request yet")
	ErrAccessRequestDecided = core.NewError(core.KindConflict, "ACCESS_REQUEST_DECIDED", "the request has been decided already")
	ErrAccessRequestExpired = core.NewError(core.KindConflict, "ACCESS_REQUEST_EXPIRED", "the request has expired; the app must make another")
	ErrAccessRequestDenied  = core.NewError(core.KindPermissionDenied, "ACCESS_REQUEST_DENIED", "the request was denied")
	ErrAccessRequestFailed  = core.NewError(core.KindConstraintViolation, "ACCESS_REQUEST_FAILED", "the request names a project or a tool that its approver does not have; the app must make another")
	ErrKeyCollected         = core.NewError(core.KindConflict, "KEY_ALREADY_COLLECTED", "the key has been collected, and is not shown again")
	ErrClientGranted        = core.NewError(core.KindAlreadyExists, "CLIENT_ALREADY_GRANTED", "you have granted this client access to another org; revoke that first")
)

// Things that do not exist, or not within the caller's org.
var (
	ErrOrgNotFound     = core.NewError(core.KindNotFound, "ORG_NOT_FOUND", "no such org")
	ErrAccountNotFound = core.NewError(core.KindNotFound, "ACCOUNT_NOT_FOUND", "no such account")
	ErrMemberNotFound  = core.NewError(core.KindNotFound, "MEMBER_NOT_FOUND", "no such member")
	ErrAgentNotFound   = core.NewError(core.KindNotFound, "AGENT_NOT_FOUND", "no such agent")
	ErrInviteNotFound  = core.NewError(core.KindNotFound, "INVITE_NOT_FOUND", "no such invite; it may have been used, withdrawn or left to expire")
	ErrAPIKeyNotFound  = core.NewError(core.KindNotFound, "API_KEY_NOT_FOUND", "no such API key")
	ErrSessionNotFound = core.NewError(core.KindNotFound, "SESSION_NOT_FOUND", "no such login")

	ErrLinkNotFound          = core.NewError(core.KindNotFound, "LINK_NOT_FOUND", "the account is not linked to the sign-on provider")
	ErrNewcomerNotFound      = core.NewError(core.KindNotFound, "NEWCOMER_NOT_FOUND", "no such newcomer")
	ErrAppInstanceNotFound   = core.NewError(core.KindNotFound, "APP_INSTANCE_NOT_FOUND", "this server has registered no client")
	ErrAccessRequestNotFound = core.NewError(core.KindNotFound, "ACCESS_REQUEST_NOT_FOUND", "no such access request in this org")
	ErrAppGrantNotFound      = core.NewError(core.KindNotFound, "APP_GRANT_NOT_FOUND", "no such grant; it may have been revoked")
)

// Changes that the present state does not allow.
var (
	ErrAlreadySetUp   = core.NewError(core.KindConflict, "ALREADY_SET_UP", "this installation already has its first owner")
	ErrSlugTaken      = core.NewError(core.KindAlreadyExists, "ORG_SLUG_TAKEN", "too many orgs have that name")
	ErrEmailTaken     = core.NewError(core.KindAlreadyExists, "EMAIL_TAKEN", "that address already has an account")
	ErrAlreadyMember  = core.NewError(core.KindAlreadyExists, "ALREADY_MEMBER", "that person is already a member")
	ErrAgentNameTaken = core.NewError(core.KindAlreadyExists, "AGENT_NAME_TAKEN", "another agent has that name")
	ErrLastOwner      = core.NewError(core.KindConstraintViolation, "LAST_OWNER", "an org needs an owner; make another one first")
)
