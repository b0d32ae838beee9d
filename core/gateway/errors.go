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

// coded makes a ServiceError of a failure that did not pass through the Runner.
func coded(err error) error {
	if err == nil {
		return nil
	}
	return core.AsServiceError(err)
}
