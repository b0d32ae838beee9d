package trackerrest

import (
	"cmp"
	"context"
	"io"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/interchange"
	"github.com/guildhall-hq/guildhall/adapters/internal/sheet"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Exports is the service behind the export route.
type Exports interface {
	Tickets(ctx context.Context, actor core.ActorContext, project core.ProjectID, each func(tracker.TicketRecord) error) error
}

type exportHandlers struct{ exports Exports }

func (h exportHandlers) register(api huma.API) {
	route.Handle(route.Group{API: api, Tag: "Import and export"}, route.Spec{
		Method: http.MethodGet, Path: "/projects/{id}/export",
		Op: tracker.OpExportTickets, Summary: "Download a project's tickets, with their comments",
	}, h.tickets)
}

type exportParams struct {
	ProjectID core.ProjectID `path:"id"`
	Format    string         `query:"format" enum:"csv,jsonl" doc:"The default is csv."`
}

func (h exportHandlers) tickets(_ context.Context, r route.Request[exportParams, route.None]) (route.File, error) {
	var check core.Check
	format := core.OneOf(&check, "format", cmp.Or(r.Params.Format, "csv"), []string{"csv", "jsonl"})
	mediaType, write := sheet.MediaType, interchange.WriteCSV
	if format == "jsonl" {
		mediaType, write = route.LinesType, interchange.WriteJSONLines
	}
	return route.File{Name: "tickets." + format, MediaType: mediaType, Write: func(ctx context.Context, out io.Writer) error {
		return write(out, func(each func(tracker.TicketRecord) error) error {
			return h.exports.Tickets(ctx, r.Actor, r.Params.ProjectID, each)
		})
	}}, check.Err()
}
