package webhookstore_test

import (
	"context"
	"encoding/base64"
	"errors"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/webhookstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

func TestMain(m *testing.M) { storetest.Main(m) }

type fixture struct {
	t          *testing.T
	org        storetest.Org
	webhooks   webhook.WebhookRepository
	deliveries webhook.DeliveryRepository
	outbox     webhook.OutboxRepository
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f fixture)) {
	t.Helper()
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		vault, err := store.OpenVault(t.Context(), org.DB, secrets.InSetting(core.Secret(base64.StdEncoding.EncodeToString(make([]byte, 32)))))
		storetest.Must(t, err)
		test(t, fixture{t, org, webhookstore.NewWebhooks(org.DB, vault), webhookstore.NewDeliveries(org.DB), webhookstore.NewOutbox(org.DB)})
	})
}

func (f fixture) neighbour() fixture {
	f.org = f.org.Neighbour()
	return f
}

func (f fixture) addWebhook() webhook.Webhook {
	hook := webhook.Webhook{
		ID: storetest.NewID[webhook.ID](), OrgID: f.org.ID, URL: "https://example.com", Description: storetest.Prose, Events: []webhook.Pattern{"*"},
		Enabled: true, BusyUntil: storetest.Time(3), Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
	storetest.Must(f.t, f.org.Write(func(ctx context.Context) error { return f.webhooks.Create(ctx, hook, "whsec_secret") }))
	return hook
}

func newDelivery(hook webhook.ID, org core.OrgID, minute int) webhook.Delivery {
	return webhook.Delivery{
		ID: storetest.NewID[webhook.DeliveryID](), OrgID: org, WebhookID: hook, EventID: storetest.NewID[core.ID](), Event: "ticket.create",
		Payload: []byte(storetest.Prose), Status: webhook.StatusPending, Attempts: 1, NextAttemptAt: storetest.Time(minute),
		Last:      webhook.Result{At: storetest.Time(2), ResponseStatus: 500, ErrorCode: "CODE", ErrorMessage: storetest.Prose},
		CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(minute),
	}
}

func (f fixture) addDelivery(hook webhook.Webhook, minute int) webhook.Delivery {
	delivery := newDelivery(hook.ID, f.org.ID, minute)
	storetest.Must(f.t, storetest.Save(f.org, f.outbox.Add, []webhook.Delivery{delivery}))
	return delivery
}

func refOf(d webhook.Delivery) webhook.DeliveryRef {
	return webhook.DeliveryRef{WebhookID: d.WebhookID, ID: d.ID}
}

func TestWebhooks(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		first, second := f.addWebhook(), f.addWebhook()
		f.neighbour().addWebhook()
		storetest.WantComplete(t, first)
		second.URL, second.Description, second.Events, second.Enabled, second.BusyUntil = "other", "", []webhook.Pattern{"a.*"}, false, time.Time{}
		second.Version, second.UpdatedAt = 2, storetest.Time(4)
		storetest.Must(t, storetest.Save(f.org, f.webhooks.Update, second))

		storetest.CheckFound(t, f.org, f.webhooks.Secret, f.org.ID, second.ID, "whsec_secret")
		storetest.CheckOrg(t, f.org, first.ID, webhook.ErrWebhookNotFound, f.webhooks.Get, f.webhooks.GetForUpdate)
		storetest.CheckOrg(t, f.org, first.ID, webhook.ErrWebhookNotFound, f.webhooks.Secret)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (webhook.Webhook, error) {
			return f.webhooks.GetForUpdate(ctx, f.org.ID, first.ID)
		})
		storetest.CheckList(t, f.org, []webhook.Webhook{first, second}, func(ctx context.Context, window core.Window) ([]webhook.Webhook, error) {
			return f.webhooks.List(ctx, f.org.ID, window)
		})

		count := func(ctx context.Context) (int, error) { return f.webhooks.CountForCreate(ctx, f.org.ID) }
		storetest.CheckLock(t, f.org, count)
		counted, err := storetest.Call(f.org, count)
		storetest.Must(t, err)
		storetest.WantEqual(t, counted, 2)

		subscribed, err := storetest.Call(f.org, func(ctx context.Context) ([]webhook.Subscription, error) {
			return f.outbox.Subscriptions(ctx, f.org.ID)
		})
		storetest.Must(t, err)
		storetest.WantEqual(t, subscribed, []webhook.Subscription{{WebhookID: first.ID, Events: first.Events}})
	})
}

func TestDeliveries(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		hook, other := f.addWebhook(), f.addWebhook()
		late, early, done := f.addDelivery(hook, 9), f.addDelivery(hook, 5), f.addDelivery(hook, 1)
		f.addDelivery(other, 1)
		storetest.WantComplete(t, late)
		done.Status, done.Attempts, done.Last, done.NextAttemptAt, done.UpdatedAt = webhook.StatusSucceeded, 2, webhook.Result{}, time.Time{}, storetest.Time(7)
		storetest.Must(t, storetest.Save(f.org, f.deliveries.Update, done))

		storetest.CheckOrg(t, f.org, refOf(late), webhook.ErrDeliveryNotFound, f.deliveries.Get)
		storetest.CheckMissing(t, f.org, f.deliveries.Get, f.org.ID, webhook.DeliveryRef{WebhookID: other.ID, ID: late.ID}, webhook.ErrDeliveryNotFound)
		for status, want := range map[webhook.Status][]webhook.Delivery{"": {done, early, late}, webhook.StatusPending: {early, late}} {
			storetest.CheckList(t, f.org, want, func(ctx context.Context, window core.Window) ([]webhook.Delivery, error) {
				return f.deliveries.List(ctx, f.org.ID, webhook.DeliveryFilter{WebhookID: hook.ID, Status: status}, window)
			})
		}
		dueAt := func(ctx context.Context, org core.OrgID, minute int) (webhook.Delivery, error) {
			return f.deliveries.NextDue(ctx, org, hook.ID, storetest.Time(minute))
		}
		storetest.CheckMissing(t, f.org, dueAt, f.org.ID, 4, webhook.ErrDeliveryNotFound)
		storetest.CheckFound(t, f.org, dueAt, f.org.ID, 5, early)
		storetest.CheckFound(t, f.org, dueAt, f.org.ID, 10, early)

		storetest.Must(t, storetest.Save(f.org, f.webhooks.Delete, hook))
		storetest.CheckMissing(t, f.org, f.deliveries.Get, f.org.ID, refOf(late), webhook.ErrDeliveryNotFound)
	})
}

func TestOldDeliveriesOfEveryOrgAreDeletedInBatches(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		// Those of the other tests are newer.
		hook, neighbour := f.addWebhook(), f.neighbour()
		kept := f.addDelivery(hook, -10)
		f.addDelivery(hook, -11)
		f.addDelivery(hook, -12)
		neighbour.addDelivery(neighbour.addWebhook(), -11)

		for _, want := range []int{2, 1, 0} {
			got, err := storetest.Call(f.org.Neighbour(), func(ctx context.Context) (int, error) { return f.deliveries.DeleteBefore(ctx, storetest.Time(-10), 2) })
			storetest.Must(t, err)
			storetest.WantEqual(t, got, want)
		}
		storetest.CheckFound(t, f.org, f.deliveries.Get, f.org.ID, refOf(kept), kept)
	})
}

func TestDeletingAWebhookFailsNoChange(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f fixture) {
		for range 10 {
			hook := f.addWebhook()
			storetest.Must(t, errors.Join(storetest.Race(6, func(i int) error {
				return f.org.Write(func(ctx context.Context) error {
					if i == 0 {
						return f.webhooks.Delete(ctx, hook)
					}
					subscribed, err := f.outbox.Subscriptions(ctx, f.org.ID)
					if len(subscribed) == 0 {
						return err
					}
					return f.outbox.Add(ctx, []webhook.Delivery{newDelivery(hook.ID, f.org.ID, 1)})
				})
			})...))
		}
	})
}
