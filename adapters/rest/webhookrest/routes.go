// Package webhookrest is both directions of webhooks over HTTP: the routes that manage
// them, and the requests that receivers get, which share their shapes with the API.
package webhookrest

import (
	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
)

// Services is what the routes of webhooks call.
type Services struct {
	Webhooks   Webhooks
	Deliveries Deliveries
}

// New returns the routes of webhooks.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		group := route.Group{API: api, Tag: "Webhooks"}
		webhookHandlers{services.Webhooks}.register(group)
		deliveryHandlers{services.Deliveries}.register(group)
	}
}
