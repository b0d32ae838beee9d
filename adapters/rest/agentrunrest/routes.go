// Package agentrunrest serves agent runs over HTTP.
package agentrunrest

import (
	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// Services is what the routes of agent runs call.
type Services struct {
	Runs       Runs
	Outputs    Outputs
	Merges     Merges
	Autopilots Autopilots
}

// New returns the routes of agent runs.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		route.Describe[agentrun.Status, runStatusSchema](api)
		runHandlers{services.Runs, services.Merges}.register(api)
		outputHandlers{services.Outputs}.register(api)
		autopilotHandlers{services.Autopilots}.register(api)
	}
}

type runStatusSchema struct{}

func (runStatusSchema) Schema(huma.Registry) *huma.Schema { return route.Enum(agentrun.Statuses()) }
