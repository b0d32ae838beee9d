package webhook

import "github.com/guildhall-hq/guildhall/core"

// The operations on webhooks.
var (
	OpCreateWebhook = forAuditors("create-webhook").NotForApps()
	OpGetWebhook    = forAuditors("get-webhook")
	OpListWebhooks  = forAuditors("list-webhooks")
	OpUpdateWebhook = forAuditors("update-webhook").NotForApps()
	OpDeleteWebhook = forAuditors("delete-webhook")
)

// The operations on deliveries.
var (
	OpGetDelivery    = forAuditors("get-webhook-delivery")
	OpListDeliveries = forAuditors("list-webhook-deliveries")
	OpResendDelivery = forAuditors("resend-webhook-delivery")

	opSendDeliveries  = core.NewOperation("send-webhook-deliveries", core.RoleViewer, core.ScopeInstanceAdmin).Bookkeeping()
	opPruneDeliveries = core.NewOperation("prune-webhook-deliveries", core.RoleViewer, core.ScopeInstanceAdmin).Bookkeeping()
)

// forAuditors declares an operation for those who may read the whole audit log.
func forAuditors(name string) core.Operation {
	return core.NewOperation(name, core.OpListAudit.Role(), core.OpListAudit.Scope()).OrgWide()
}
