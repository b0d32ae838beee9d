// Package gatewayrest serves the model gateway over HTTP.
package gatewayrest

import (
	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Services is what the gateway's routes call.
type Services struct {
	Providers Providers
	Aliases   Aliases
	Budgets   Budgets
	Usage     Usage
	Calls     Calls
	Pulls     Pulls
	Files     ModelFiles
}

// New returns the gateway's routes.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		route.Describe[gateway.Format, formatSchema](api)
		route.Describe[gateway.Period, periodSchema](api)
		route.Describe[gateway.UsageGrouping, usageGroupingSchema](api)
		route.Describe[gateway.PullStatus, pullStatusSchema](api)
		route.Describe[gateway.FileStatus, fileStatusSchema](api)
		providerHandlers{services.Providers}.register(api)
		aliasHandlers{services.Aliases}.register(api)
		budgetHandlers{services.Budgets}.register(api)
		usageHandlers{services.Usage}.register(api)
		pullHandlers{services.Pulls}.register(api)
		modelFileHandlers{services.Files}.register(api)
		callHandlers{services.Calls}.register(api)
	}
}

type (
	formatSchema        struct{}
	periodSchema        struct{}
	usageGroupingSchema struct{}
	pullStatusSchema    struct{}
	fileStatusSchema    struct{}
)

func (formatSchema) Schema(huma.Registry) *huma.Schema     { return route.Enum(gateway.Formats()) }
func (pullStatusSchema) Schema(huma.Registry) *huma.Schema { return route.Enum(gateway.PullStatuses()) }
func (fileStatusSchema) Schema(huma.Registry) *huma.Schema { return route.Enum(gateway.FileStatuses()) }
func (periodSchema) Schema(huma.Registry) *huma.Schema     { return route.Enum(gateway.Periods()) }

func (usageGroupingSchema) Schema(huma.Registry) *huma.Schema {
	return route.Enum(gateway.UsageGroupings())
}
