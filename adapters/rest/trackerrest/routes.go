// Package trackerrest serves the tracker over HTTP.
package trackerrest

import (
	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Services is what the tracker's routes call.
type Services struct {
	Projects Projects
	Tickets  Tickets
	Comments Comments
}

// New returns the tracker's routes.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		route.Describe[tracker.Status, statusSchema](api)
		route.Describe[tracker.Priority, prioritySchema](api)
		projectHandlers{services.Projects}.register(api)
		ticketHandlers{services.Tickets}.register(api)
		commentHandlers{services.Comments}.register(api)
	}
}

type (
	statusSchema   struct{}
	prioritySchema struct{}
)

func (statusSchema) Schema(huma.Registry) *huma.Schema   { return route.Enum(tracker.Statuses()) }
func (prioritySchema) Schema(huma.Registry) *huma.Schema { return route.Enum(tracker.Priorities()) }
