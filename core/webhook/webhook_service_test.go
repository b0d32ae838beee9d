package webhook_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

func TestCreateTidiesEventsAndAuditsNoSecret(t *testing.T) {
	f, want := newFixture(t), aWebhook()
	want.ID, want.Events = "00000000000000000000000001", []webhook.Pattern{"*.delete", "ticket.create"}
	f.hooks.EXPECT().CountForCreate(anything, mocks.OrgID).Return(99, nil)
	f.sender.EXPECT().NewSecret().Return(secret)
	f.hooks.EXPECT().Create(anything, want, secret)

	got, err := f.webhooks.Create(t.Context(), admin, webhook.CreateWebhook{URL: want.URL, Events: []webhook.Pattern{" Ticket.Create", "*.delete", "ticket.create"}})

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, webhook.Issued{Webhook: want, Secret: secret})
	f.WantAudit(servicetest.Entry(admin, core.ActionCreate, webhook.EntityWebhook, want.ID,
		servicetest.Added("url", `"https://example.com/hook"`), servicetest.Added("events", `["*.delete","ticket.create"]`), servicetest.Added("enabled", "true")))
}

func TestCreateRefuses(t *testing.T) {
	f, valid := newFixture(t), webhook.CreateWebhook{URL: "https://example.com", Events: []webhook.Pattern{"*"}}
	create := func(in webhook.CreateWebhook) error { return errorOf(f.webhooks.Create(t.Context(), admin, in)) }

	for _, pattern := range []webhook.Pattern{"", "ticket", "ticket.", ".create", "tickets.create", "ticket.created", "ticket.create.x", "tick*.*"} {
		f.WantFailure(create(webhook.CreateWebhook{URL: valid.URL, Events: []webhook.Pattern{"*", pattern}}), core.ErrInvalidInput, "events[1]")
	}
	f.WantFailure(create(webhook.CreateWebhook{URL: "ftp://example.com", Description: strings.Repeat("x", 201)}), core.ErrInvalidInput, "url", "description", "events")
	f.WantFailure(create(webhook.CreateWebhook{URL: valid.URL, Events: slices.Repeat(valid.Events, 201)}), core.ErrInvalidInput, "events")

	f.hooks.EXPECT().CountForCreate(anything, mocks.OrgID).Return(100, nil)
	f.WantFailure(create(valid), webhook.ErrTooManyWebhooks)
}

func TestEnablingWakesTheDeliveriesThatWaited(t *testing.T) {
	f, before, after := newFixture(t), aWebhook(), aWebhook()
	before.Enabled, after.Version = false, 2
	f.hooks.EXPECT().GetForUpdate(anything, mocks.OrgID, hookID).Return(before, nil).AnyTimes()
	update := func(in webhook.UpdateWebhook) (webhook.Webhook, error) {
		in.ID = hookID
		return f.webhooks.Update(t.Context(), admin, in)
	}

	f.WantFailure(errorOf(update(webhook.UpdateWebhook{Version: core.Set[core.Version](7)})), core.ErrVersionConflict, "version")
	f.WantFailure(errorOf(update(webhook.UpdateWebhook{Events: core.Set[[]webhook.Pattern](nil)})), core.ErrInvalidInput, "events")
	unchanged, err := update(webhook.UpdateWebhook{URL: core.Set(before.URL)})
	f.WantFailure(err, nil)
	servicetest.WantEqual(t, unchanged, before)

	f.hooks.EXPECT().Update(anything, after)
	servicetest.WantSuccess(t, errorOf(update(webhook.UpdateWebhook{Enabled: core.Set(true)})))
	f.WantAudit(servicetest.Entry(admin, core.ActionUpdate, webhook.EntityWebhook, hookID, servicetest.Changed("enabled", "false", "true")))
	f.wantWakes(0)
}

func TestReadingAndDeletingWebhooks(t *testing.T) {
	f, first := newFixture(t), aWebhook()
	servicetest.WantPaging(f.Fixture, first, webhook.Webhook{}, core.ID(hookID),
		func(window core.Window, found []webhook.Webhook) {
			f.hooks.EXPECT().List(anything, mocks.OrgID, window).Return(found, nil)
		},
		func(page core.PageRequest) (core.Page[webhook.Webhook], error) {
			return f.webhooks.List(t.Context(), admin, page)
		})

	f.hooks.EXPECT().Get(anything, mocks.OrgID, hookID).Return(webhook.Webhook{}, webhook.ErrWebhookNotFound)
	f.WantFailure(errorOf(f.webhooks.Get(t.Context(), admin, hookID)), webhook.ErrWebhookNotFound)
	f.hooks.EXPECT().GetForUpdate(anything, mocks.OrgID, hookID).Return(webhook.Webhook{}, webhook.ErrWebhookNotFound).Times(2)
	f.WantFailure(errorOf(f.webhooks.Update(t.Context(), admin, webhook.UpdateWebhook{ID: hookID})), webhook.ErrWebhookNotFound)
	f.WantFailure(f.webhooks.Delete(t.Context(), admin, hookID), webhook.ErrWebhookNotFound)

	f.hooks.EXPECT().GetForUpdate(anything, mocks.OrgID, hookID).Return(first, nil)
	f.hooks.EXPECT().Delete(anything, first)
	servicetest.WantSuccess(t, f.webhooks.Delete(t.Context(), admin, hookID))
	f.WantAudit(servicetest.Entry(admin, core.ActionDelete, webhook.EntityWebhook, hookID,
		servicetest.Removed("url", `"https://example.com/hook"`), servicetest.Removed("events", `["ticket.*"]`), servicetest.Removed("enabled", "true")))
}
