package webhook_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

func TestOnlyThoseWhoMayReadTheWholeAuditLogUseWebhooks(t *testing.T) {
	f, ctx := newFixture(t).over(servicetest.Turnstile()), t.Context()
	for _, call := range []func(core.ActorContext) error{
		func(a core.ActorContext) error { return errorOf(f.webhooks.Create(ctx, a, webhook.CreateWebhook{})) },
		func(a core.ActorContext) error { return errorOf(f.webhooks.Get(ctx, a, hookID)) },
		func(a core.ActorContext) error { return errorOf(f.webhooks.List(ctx, a, core.PageRequest{})) },
		func(a core.ActorContext) error { return errorOf(f.webhooks.Update(ctx, a, webhook.UpdateWebhook{})) },
		func(a core.ActorContext) error { return f.webhooks.Delete(ctx, a, hookID) },
		func(a core.ActorContext) error { return errorOf(f.deliveries.Get(ctx, a, webhook.DeliveryRef{})) },
		func(a core.ActorContext) error { return errorOf(f.deliveries.Resend(ctx, a, webhook.DeliveryRef{})) },
		func(a core.ActorContext) error {
			return errorOf(f.deliveries.List(ctx, a, webhook.DeliveryFilter{}, core.PageRequest{}))
		},
	} {
		servicetest.WantAccess(t, core.RoleAdmin, core.ScopeOrgAdmin, true, call)
	}
	for _, call := range []func(core.ActorContext) error{
		func(a core.ActorContext) error { return f.deliveries.Send(ctx, a, webhook.Send{}) },
		func(a core.ActorContext) error { return f.deliveries.Prune(ctx, a) },
	} {
		servicetest.WantAccess(t, core.RoleViewer, core.ScopeInstanceAdmin, false, call)
	}
}
