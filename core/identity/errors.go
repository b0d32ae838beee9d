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
