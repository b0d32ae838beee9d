package core

// Any service method may refuse its caller with one of these, so the comments
// on methods do not repeat them.
var (
	ErrUnauthenticated   = NewError(KindUnauthenticated, "UNAUTHENTICATED", "log in, or present a valid API key")
	ErrInsufficientRole  = NewError(KindPermissionDenied, "INSUFFICIENT_ROLE", "your role does not allow this")
	ErrInsufficientScope = NewError(KindPermissionDenied, "INSUFFICIENT_SCOPE", "your credential's scopes do not allow this")
	ErrProjectLimited    = NewError(KindPermissionDenied, "PROJECT_LIMITED", "this needs a credential that is not limited to some projects")
	ErrAppNotAllowed     = NewError(KindPermissionDenied, "APP_NOT_ALLOWED", "an app cannot do this, as it would give access beyond its grant")
)

// Any service method may also fail with one of these.
var (
	ErrInternal            = NewError(KindInternal, "INTERNAL", "something went wrong on our side")
	ErrInterrupted         = NewError(KindUnavailable, "INTERRUPTED", "the request was cancelled or took too long")
	ErrDatabaseUnavailable = NewError(KindUnavailable, "DATABASE_UNAVAILABLE", "the database is unavailable; try again shortly")
)

// Failures that mean the same in every module.
var (
	ErrNotOwner             = NewError(KindPermissionDenied, "NOT_OWNER", "only its owner or an admin may do this")
	ErrOrgMismatch          = NewError(KindPermissionDenied, "ORG_MISMATCH", "your credential belongs to another org")
	ErrInvalidInput         = NewError(KindValidation, "INVALID_INPUT", "the input is not valid")
	ErrInvalidContent       = NewError(KindValidation, "INVALID_CONTENT", "the text is not valid")
	ErrInvalidCursor        = NewError(KindMalformed, "INVALID_CURSOR", "the cursor is not valid")
	ErrVersionConflict      = NewError(KindConflict, "VERSION_CONFLICT", "it has changed since you read it; read it again")
	ErrIdempotencyKeyReused = NewError(KindValidation, "IDEMPOTENCY_KEY_REUSED", "that idempotency key was used for a different request")
	ErrRateLimited          = NewError(KindRateLimited, "RATE_LIMITED", "too many requests; try again later")
)

// Failures in calling an outside service.
var (
	ErrEgressDenied    = NewError(KindPermissionDenied, "EGRESS_DENIED", "that address is private; the operator can open it with the setting egress_allow")
	ErrUpstreamTimeout = NewError(KindUpstream, "UPSTREAM_TIMEOUT", "the outside service did not answer in time")
	ErrUpstreamFailed  = NewError(KindUpstream, "UPSTREAM_FAILED", "the outside service cannot be reached, or gave an answer that makes no sense")
)
