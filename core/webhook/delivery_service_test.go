package webhook_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

func TestListingDeliveries(t *testing.T) {
	f, first := newFixture(t), aDelivery("1")
	list := func(status webhook.Status, page core.PageRequest) (core.Page[webhook.Delivery], error) {
		return f.deliveries.List(t.Context(), admin, webhook.DeliveryFilter{WebhookID: hookID, Status: status}, page)
	}
	f.WantFailure(errorOf(list("lost", core.PageRequest{})), core.ErrInvalidInput, "status")
	f.hooks.EXPECT().Get(anything, mocks.OrgID, hookID).Return(webhook.Webhook{}, webhook.ErrWebhookNotFound)
	f.WantFailure(errorOf(list("", core.PageRequest{})), webhook.ErrWebhookNotFound)

	f.hooks.EXPECT().Get(anything, mocks.OrgID, hookID).Return(aWebhook(), nil).AnyTimes()
	servicetest.WantPaging(f.Fixture, first, aDelivery("2"), core.ID(first.ID),
		func(window core.Window, found []webhook.Delivery) {
			f.stored.EXPECT().List(anything, mocks.OrgID, webhook.DeliveryFilter{WebhookID: hookID, Status: webhook.StatusFailed}, window).Return(found, nil)
		},
		func(page core.PageRequest) (core.Page[webhook.Delivery], error) { return list(" Failed", page) })
}

func TestResendStartsTheRetriesAfresh(t *testing.T) {
	failed := aDelivery("1")
	failed.Status, failed.Attempts, failed.NextAttemptAt = webhook.StatusFailed, 11, time.Time{}
	q, ref := newQueue(t, failed), webhook.DeliveryRef{WebhookID: hookID, ID: failed.ID}

	q.hook.Enabled = false
	q.WantFailure(errorOf(q.deliveries.Resend(t.Context(), admin, ref)), webhook.ErrWebhookDisabled)
	q.hook.Enabled = true
	q.WantFailure(errorOf(q.deliveries.Resend(t.Context(), admin, webhook.DeliveryRef{WebhookID: hookID})), webhook.ErrDeliveryNotFound)
	servicetest.WantSuccess(t, errorOf(q.deliveries.Resend(t.Context(), admin, ref)))

	got, err := q.deliveries.Get(t.Context(), admin, ref)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, aDelivery("1"))
	q.wantWakes(0)
	q.WantAudit(servicetest.Entry(admin, core.ActionUpdate, webhook.EntityDelivery, failed.ID,
		servicetest.Changed("status", `"failed"`, `"pending"`), servicetest.Added("next_attempt_at", `"2030-01-15T12:00:00Z"`),
	).Under(webhook.EntityWebhook, core.ID(hookID)))
}

func TestPruneGoesOnWhileBatchesAreFull(t *testing.T) {
	f, cutoff := newFixture(t), start.AddDate(0, 0, -30)
	gomock.InOrder(
		f.stored.EXPECT().DeleteBefore(anything, cutoff, 1000).Return(1000, nil),
		f.stored.EXPECT().DeleteBefore(anything, cutoff, 1000).Return(999, nil),
		f.stored.EXPECT().DeleteBefore(anything, cutoff, 1000).Return(1000, errDisk),
	)
	f.WantFailure(f.deliveries.Prune(t.Context(), system), nil)
	f.WantFailure(f.deliveries.Prune(t.Context(), system), core.ErrInternal)
}
