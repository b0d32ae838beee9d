package webhookrest

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/webhook"
)

// Deliveries is the service behind the routes of deliveries.
type Deliveries interface {
	Get(ctx context.Context, actor core.ActorContext, ref webhook.DeliveryRef) (webhook.Delivery, error)
	List(ctx context.Context, actor core.ActorContext, filter webhook.DeliveryFilter, page core.PageRequest) (core.Page[webhook.Delivery], error)
	Resend(ctx context.Context, actor core.ActorContext, ref webhook.DeliveryRef) (webhook.Delivery, error)
}

type deliveryHandlers struct{ deliveries Deliveries }

func (h deliveryHandlers) register(group route.Group) {
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/webhooks/{id}/deliveries",
		Op: webhook.OpListDeliveries, Summary: "List a webhook's deliveries with their results, newest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/webhooks/{id}/deliveries/{delivery_id}",
		Op: webhook.OpGetDelivery, Summary: "Read a delivery",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/webhooks/{id}/deliveries/{delivery_id}/resend",
		Op: webhook.OpResendDelivery, Summary: "Send a delivery again",
	}, h.resend)
}

type deliveryQuery struct {
	route.Paging
	WebhookID webhook.ID     `path:"id"`
	Status    webhook.Status `query:"status" doc:"pending, succeeded or failed."`
}

type deliveryPath struct {
	WebhookID webhook.ID         `path:"id"`
	ID        webhook.DeliveryID `path:"delivery_id"`
}

type webhookDelivery struct {
	ID             webhook.DeliveryID `json:"id"`
	WebhookID      webhook.ID         `json:"webhook_id"`
	EventID        core.ID            `json:"event_id" doc:"The header webhook-id, and the ID of the audit entry."`
	Event          webhook.EventType  `json:"event" example:"ticket.create"`
	Status         webhook.Status     `json:"status" enum:"pending,succeeded,failed"`
	Attempts       int                `json:"attempts" doc:"Since it was made, or last resent."`
	LastAttemptAt  *time.Time         `json:"last_attempt_at"`
	ResponseStatus *int               `json:"response_status" doc:"The HTTP status that the last attempt got."`
	ErrorCode      *core.ErrorCode    `json:"error_code" doc:"Why the last attempt got no answer."`
	ErrorMessage   *string            `json:"error_message"`
	NextAttemptAt  *time.Time         `json:"next_attempt_at"`
	Payload        json.RawMessage    `json:"payload" doc:"The body of the request."`
	CreatedAt      time.Time          `json:"created_at"`
}

func showDelivery(d webhook.Delivery) webhookDelivery {
	return webhookDelivery{
		ID: d.ID, WebhookID: d.WebhookID, EventID: d.EventID, Event: d.Event, Status: d.Status, Attempts: d.Attempts,
		LastAttemptAt: route.Nullable(d.Last.At), ResponseStatus: route.Nullable(d.Last.ResponseStatus),
		ErrorCode: route.Nullable(d.Last.ErrorCode), ErrorMessage: route.Nullable(d.Last.ErrorMessage),
		NextAttemptAt: route.Nullable(d.NextAttemptAt), Payload: d.Payload, CreatedAt: d.CreatedAt,
	}
}

func (h deliveryHandlers) list(ctx context.Context, r route.Request[deliveryQuery, route.None]) (route.List[webhookDelivery], error) {
	page, err := h.deliveries.List(ctx, r.Actor, webhook.DeliveryFilter{WebhookID: r.Params.WebhookID, Status: r.Params.Status}, r.Params.Page())
	return route.ListOf(page, showDelivery), err
}

func (h deliveryHandlers) get(ctx context.Context, r route.Request[deliveryPath, route.None]) (webhookDelivery, error) {
	found, err := h.deliveries.Get(ctx, r.Actor, webhook.DeliveryRef(r.Params))
	return showDelivery(found), err
}

func (h deliveryHandlers) resend(ctx context.Context, r route.Request[deliveryPath, route.None]) (webhookDelivery, error) {
	queued, err := h.deliveries.Resend(ctx, r.Actor, webhook.DeliveryRef(r.Params))
	return showDelivery(queued), err
}
