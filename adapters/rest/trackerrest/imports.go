package trackerrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Imports is the service behind the import routes.
type Imports interface {
	Import(ctx context.Context, actor core.ActorContext, in tracker.ImportFile) (tracker.ImportReport, error)
	Progress(ctx context.Context, actor core.ActorContext, project core.ProjectID) (tracker.Import, error)
}

type importHandlers struct{ imports Imports }

func (h importHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Import and export"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/projects/{id}/import",
		Op: tracker.OpImport, Summary: "Import a file of tickets or time, all or nothing",
		MaxUpload: tracker.MaxImportSize, Timeout: tracker.ImportTimeout,
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/projects/{id}/import",
		Op: tracker.OpGetImportProgress, Summary: "See how far an import has come",
	}, h.progress)
}

type importParams struct {
	ProjectID core.ProjectID    `path:"id"`
	DryRun    route.Flag        `query:"dry_run" doc:"Report what would happen, and store nothing."`
	DateOrder tracker.DateOrder `query:"date_order" enum:"dmy,mdy" doc:"How to read 03/04/2030, if no other date in the file shows it."`
	Timezone  string            `query:"timezone" example:"Europe/Paris" doc:"The zone of times that name none. The default is UTC."`
}

type importReport struct {
	Format   tracker.FileFormat `json:"format" example:"jira"`
	DryRun   bool               `json:"dry_run"`
	Created  int                `json:"created"`
	Updated  int                `json:"updated" doc:"Tickets of an earlier import that have changed at their source."`
	Skipped  int                `json:"skipped" doc:"Rows imported before, and rows that are not importable."`
	Warnings []string           `json:"warnings"`
}

type importProgress struct {
	Running bool `json:"running"`
	Total   int  `json:"total" doc:"Tickets, comments and time entries to store. It is 0 until the file has been accepted."`
	Stored  int  `json:"stored"`
}

func (h importHandlers) create(ctx context.Context, r route.Request[importParams, route.RawFile]) (importReport, error) {
	dryRun := r.Params.DryRun.Optional().Value
	report, err := h.imports.Import(ctx, r.Actor, tracker.ImportFile{
		ProjectID:   r.Params.ProjectID,
		Content:     r.Body.Content,
		DryRun:      dryRun,
		ReadOptions: tracker.ReadOptions{DateOrder: r.Params.DateOrder, Timezone: r.Params.Timezone},
	})
	return importReport{
		Format: report.Format, DryRun: dryRun, Created: report.Created, Updated: report.Updated, Skipped: report.Skipped,
		Warnings: route.NonNil(report.Warnings),
	}, err
}

func (h importHandlers) progress(ctx context.Context, r route.Request[projectPath, route.None]) (importProgress, error) {
	job, err := h.imports.Progress(ctx, r.Actor, r.Params.ID)
	progress := importProgress{Running: job.ID != "", Stored: job.Stored}
	if job.Accepted {
		progress.Total = job.Staged
	}
	return progress, err
}
