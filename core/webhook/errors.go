package webhook

import "github.com/guildhall-hq/guildhall/core"

// The failures of this module.
var (
	ErrWebhookNotFound  = core.NewError(core.KindNotFound, "WEBHOOK_NOT_FOUND", "no such webhook")
	ErrDeliveryNotFound = core.NewError(core.KindNotFound, "WEBHOOK_DELIVERY_NOT_FOUND", "no such delivery")
	ErrWebhookDisabled  = core.NewError(core.KindConflict, "WEBHOOK_DISABLED", "the webhook is disabled; enable it first")
	ErrTooManyWebhooks  = core.NewError(core.KindConstraintViolation, "TOO_MANY_WEBHOOKS", "an org can have at most 100 webhooks")
)
