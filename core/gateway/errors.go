package gateway

import "github.com/guildhall-hq/guildhall/core"

// The failures of providers and aliases.
var (
	ErrProviderNotFound  = core.NewError(core.KindNotFound, "PROVIDER_NOT_FOUND", "no such provider")
	ErrProviderNameTaken = core.NewError(core.KindAlreadyExists, "PROVIDER_NAME_TAKEN", "another provider has that name")
	ErrProviderRefused   = core.NewError(core.KindUpstream, "PROVIDER_REFUSED", "the provider does not accept its API key")
	ErrAliasNotFound     = core.NewError(core.KindNotFound, "MODEL_ALIAS_NOT_FOUND", "no such model alias")
	ErrAliasNameTaken    = core.NewError(core.KindAlreadyExists, "MODEL_ALIAS_NAME_TAKEN", "another alias has that name")
)

// The failures of calls.
var (
	ErrMalformedRequest = core.NewError(core.KindMalformed, "INVALID_JSON", "the body is not the JSON that this route takes")
	ErrModelNotFound    = core.NewError(core.KindNotFound, "MODEL_NOT_FOUND", "no such model; /v1/models lists them")
	ErrFormatMismatch   = core.NewError(core.KindValidation, "FORMAT_MISMATCH", "Guildhall does not translate between formats")
	ErrModelNotPriced   = core.NewError(core.KindConstraintViolation, "MODEL_NOT_PRICED", "a limit on cost applies, but the model has no price; an admin can set one in its provider's prices")
)

// The failures of budgets.
var (
	ErrBudgetNotFound  = core.NewError(core.KindNotFound, "BUDGET_NOT_FOUND", "no such budget")
	ErrBudgetExceeded  = core.NewError(core.KindRateLimited, "BUDGET_EXCEEDED", "the call does not fit the budget")
	ErrNoBudgetToRaise = core.NewError(core.KindConstraintViolation, "NO_BUDGET_TO_RAISE", "you have no budget of your own that this would add to")
)

// The failures of local models.
var (
	ErrPullNotFound     = core.NewError(core.KindNotFound, "PULL_NOT_FOUND", "no such pull")
	ErrRepoGated        = core.NewError(core.KindPermissionDenied, "HUB_REPO_GATED", "the repository is gated; ask for access on the hub, and give that account's token in the setting hub_token")
	ErrRepoNotFound     = core.NewError(core.KindNotFound, "HUB_REPO_NOT_FOUND", "the hub has no such repository, or it is private")
	ErrRevisionNotFound = core.NewError(core.KindNotFound, "HUB_REVISION_NOT_FOUND", "the repository has no such revision")
	ErrHubFileNotFound  = core.NewError(core.KindNotFound, "HUB_FILE_NOT_FOUND", "the repository has no such file")
	ErrHubOffline       = core.NewError(core.KindUpstream, "HUB_OFFLINE", "the hub cannot be reached")
	ErrHashMismatch     = core.NewError(core.KindUpstream, "HASH_MISMATCH", "what was downloaded does not have the hash that the hub gave, and has been removed")
	ErrCacheUnavailable = core.NewError(core.KindUnavailable, "MODEL_CACHE_UNAVAILABLE", "the model cache cannot be read; the operator can check the setting hub_cache")

	ErrModelServerMissing = core.NewError(core.KindUnavailable, "LLAMA_SERVER_MISSING",
		"llama-server cannot be found or run; the operator can install it, or give its path in the setting llama_server (--llama-server or GUILDHALL_LLAMA_SERVER)")
	ErrModelLoadFailed = core.NewError(core.KindUpstream, "MODEL_LOAD_FAILED", "llama-server could not load the model; the operator can see why in the log")
)

// coded makes a ServiceError of a failure that did not pass through the Runner.
func coded(err error) error {
	if err == nil {
		return nil
	}
	return core.AsServiceError(err)
}
