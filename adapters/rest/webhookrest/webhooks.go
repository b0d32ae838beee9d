package webhookrest

import (
	"context"
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// Webhooks is the service behind the routes of webhooks.
type Webhooks interface {
	Create(ctx context.Context, actor core.ActorContext, in webhook.CreateWebhook) (webhook.Issued, error)
	Get(ctx context.Context, actor core.ActorContext, id webhook.ID) (webhook.Webhook, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[webhook.Webhook], error)
	Update(ctx context.Context, actor core.ActorContext, in webhook.UpdateWebhook) (webhook.Webhook, error)
	Delete(ctx context.Context, actor core.ActorContext, id webhook.ID) error
}

type webhookHandlers struct{ webhooks Webhooks }

func (h webhookHandlers) register(group route.Group) {
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/webhooks", Status: http.StatusCreated,
		Op: webhook.OpCreateWebhook, Summary: "Subscribe a URL to events; the reply holds its secret, once",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/webhooks",
		Op: webhook.OpListWebhooks, Summary: "List the webhooks, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/webhooks/{id}",
		Op: webhook.OpGetWebhook, Summary: "Read a webhook",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/webhooks/{id}",
		Op: webhook.OpUpdateWebhook, Summary: "Change or disable a webhook",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/webhooks/{id}",
		Op: webhook.OpDeleteWebhook, Summary: "Delete a webhook with its deliveries",
	}, h.delete)
}

type webhookPath struct {
	ID webhook.ID `path:"id"`
}

type createWebhook struct {
	URL         string            `json:"url" example:"https://example.com/hooks/guildhall"`
	Events      []webhook.Pattern `json:"events" example:"[\"ticket.create\"]" doc:"Each is ENTITY.ACTION, as in the audit log. Either part may be *, and * alone is everything."`
	Description string            `json:"description,omitempty"`
	Enabled     *bool             `json:"enabled,omitempty" doc:"True by default."`
}

type updateWebhook struct {
	Version     *core.Version                  `json:"version,omitempty" doc:"If given, it must be the present version."`
	URL         route.Patch[string]            `json:"url,omitzero"`
	Events      route.Patch[[]webhook.Pattern] `json:"events,omitzero"`
	Description route.Patch[string]            `json:"description,omitzero" example:"Chat"`
	Enabled     *bool                          `json:"enabled,omitempty"`
}

type orgWebhook struct {
	ID          webhook.ID        `json:"id"`
	URL         string            `json:"url"`
	Events      []webhook.Pattern `json:"events"`
	Description string            `json:"description"`
	Enabled     bool              `json:"enabled"`
	Secret      string            `json:"secret,omitempty" doc:"What deliveries are signed with. Only the reply that creates a webhook has it."`
	Version     core.Version      `json:"version"`
	CreatedAt   time.Time         `json:"created_at"`
	UpdatedAt   time.Time         `json:"updated_at"`
}

func showWebhook(h webhook.Webhook) orgWebhook {
	return orgWebhook{
		ID: h.ID, URL: h.URL, Events: h.Events, Description: h.Description, Enabled: h.Enabled,
		Version: h.Version, CreatedAt: h.CreatedAt, UpdatedAt: h.UpdatedAt,
	}
}

func (h webhookHandlers) create(ctx context.Context, r route.Request[route.None, createWebhook]) (orgWebhook, error) {
	issued, err := h.webhooks.Create(ctx, r.Actor, webhook.CreateWebhook{
		URL: r.Body.URL, Description: r.Body.Description, Events: r.Body.Events, Enabled: core.Given(r.Body.Enabled),
	})
	shown := showWebhook(issued.Webhook)
	shown.Secret = issued.Secret.Reveal()
	return shown, err
}

func (h webhookHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[orgWebhook], error) {
	page, err := h.webhooks.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showWebhook), err
}

func (h webhookHandlers) get(ctx context.Context, r route.Request[webhookPath, route.None]) (orgWebhook, error) {
	found, err := h.webhooks.Get(ctx, r.Actor, r.Params.ID)
	return showWebhook(found), err
}

func (h webhookHandlers) update(ctx context.Context, r route.Request[webhookPath, updateWebhook]) (orgWebhook, error) {
	updated, err := h.webhooks.Update(ctx, r.Actor, webhook.UpdateWebhook{
		ID:          r.Params.ID,
		Version:     core.Given(r.Body.Version),
		URL:         r.Body.URL.Optional(),
		Description: r.Body.Description.Optional(),
		Events:      r.Body.Events.Optional(),
		Enabled:     core.Given(r.Body.Enabled),
	})
	return showWebhook(updated), err
}

func (h webhookHandlers) delete(ctx context.Context, r route.Request[webhookPath, route.None]) (route.None, error) {
	return route.None{}, h.webhooks.Delete(ctx, r.Actor, r.Params.ID)
}
