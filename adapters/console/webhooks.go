package console

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// Webhooks is the services behind webhooks and their deliveries.
type Webhooks struct {
	Webhooks interface {
		creator[webhook.CreateWebhook, webhook.Issued]
		getter[webhook.ID, webhook.Webhook]
		lister[webhook.Webhook]
		updater[webhook.UpdateWebhook, webhook.Webhook]
		deleter[webhook.ID]
	}
	Deliveries interface {
		filterer[webhook.DeliveryFilter, webhook.Delivery]
		Resend(context.Context, core.ActorContext, webhook.DeliveryRef) (webhook.Delivery, error)
	}
	Entities webhook.Entities
}

var webhookScreens = []screen{
	{path: "/webhooks", view: showWebhooks, forms: map[string]handler{"": createWebhook}},
	{path: "/webhooks/:webhook", view: showWebhook, forms: map[string]handler{
		"": updateWebhook, "/delete": deleteWebhook, "/deliveries/:delivery/resend": resendDelivery,
	}},
}

func (r *request) webhookID() webhook.ID { return webhook.ID(r.param("webhook")) }

func showWebhooks(r *request) page {
	return page{title: "Webhooks", section: "/webhooks", body: r.webhooksPage(all(r, r.Webhooks.Webhooks.List))}
}

func showWebhook(r *request) page {
	hook := ask(r, r.Webhooks.Webhooks.Get, r.webhookID())
	filter := webhook.DeliveryFilter{WebhookID: hook.ID, Status: webhook.Status(r.query("status"))}
	return page{title: "Webhook", section: "/webhooks", body: r.webhookPage(hook, onePage(r, where(r.Webhooks.Deliveries.List, filter)))}
}

func (r *request) webhookFields(hook webhook.Webhook, last ...field) []field {
	return append([]field{
		line("url", "URL").is(hook.URL).needed(),
		line("events", "Events").is(joined(hook.Events)).needed().help(
			"With commas between, such as ticket.create, comment.* or * for all. The actions are create, update, delete and call. " +
				"The entities are " + joined(r.Webhooks.Entities) + "."),
		line("description", "Description").is(hook.Description),
	}, last...)
}

func createWebhook(r *request) string {
	r.issued = ask(r, r.Webhooks.Webhooks.Create, webhook.CreateWebhook{
		URL: r.text("url"), Description: r.text("description"), Events: values[webhook.Pattern](r, "events"),
	}).Secret
	return ""
}

func updateWebhook(r *request) string {
	ask(r, r.Webhooks.Webhooks.Update, webhook.UpdateWebhook{
		ID: r.webhookID(), Version: r.version(), URL: change[string](r, "url"), Description: change[string](r, "description"),
		Events: core.Set(values[webhook.Pattern](r, "events")), Enabled: core.Set(r.checked("enabled")),
	})
	r.notify("Saved.")
	return path("webhooks", r.webhookID())
}

func deleteWebhook(r *request) string {
	tell(r, r.Webhooks.Webhooks.Delete, r.webhookID())
	return "/webhooks"
}

func resendDelivery(r *request) string {
	ask(r, r.Webhooks.Deliveries.Resend, webhook.DeliveryRef{WebhookID: r.webhookID(), ID: webhook.DeliveryID(r.param("delivery"))})
	r.notify("It will be sent again in a moment.")
	return path("webhooks", r.webhookID())
}

func describeResult(result webhook.Result) string {
	switch {
	case result.At.IsZero():
		return "Not sent yet"
	case result.ResponseStatus == 0:
		return capitalised(result.ErrorMessage)
	}
	return fmt.Sprint(result.ResponseStatus, " ", http.StatusText(result.ResponseStatus))
}

func indented(payload json.RawMessage) string {
	var text bytes.Buffer
	if json.Indent(&text, payload, "", "  ") != nil {
		return string(payload)
	}
	return text.String()
}
