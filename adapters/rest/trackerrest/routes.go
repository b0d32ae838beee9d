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
	Projects    Projects
	Tickets     Tickets
	Comments    Comments
	Activity    Activity
	Blockers    Blockers
	Leases      Leases
	Attachments Attachments
	TimeEntries TimeEntries
	TimeReports TimeReports
	Imports     Imports
	Exports     Exports
}

// New returns the tracker's routes.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		route.Describe[tracker.Status, statusSchema](api)
		route.Describe[tracker.Priority, prioritySchema](api)
		route.Describe[tracker.TimeStatus, timeStatusSchema](api)
		route.Describe[tracker.TimeGrouping, groupingSchema](api)
		projectHandlers{services.Projects}.register(api)
		ticketHandlers{services.Tickets}.register(api)
		commentHandlers{services.Comments}.register(api)
		activityHandlers{services.Activity}.register(api)
		blockerHandlers{services.Blockers}.register(api)
		leaseHandlers{services.Leases}.register(api)
		attachmentHandlers{services.Attachments}.register(api)
		timeEntryHandlers{services.TimeEntries}.register(api)
		timeReportHandlers{services.TimeReports}.register(api)
		importHandlers{services.Imports}.register(api)
		exportHandlers{services.Exports}.register(api)
	}
}

type (
	statusSchema     struct{}
	prioritySchema   struct{}
	timeStatusSchema struct{}
	groupingSchema   struct{}
)

func (statusSchema) Schema(huma.Registry) *huma.Schema     { return route.Enum(tracker.Statuses()) }
func (prioritySchema) Schema(huma.Registry) *huma.Schema   { return route.Enum(tracker.Priorities()) }
func (timeStatusSchema) Schema(huma.Registry) *huma.Schema { return route.Enum(tracker.TimeStatuses()) }
func (groupingSchema) Schema(huma.Registry) *huma.Schema   { return route.Enum(tracker.TimeGroupings()) }
