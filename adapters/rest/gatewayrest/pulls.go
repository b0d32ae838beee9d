package gatewayrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Pulls is the service behind the pull routes.
type Pulls interface {
	Create(ctx context.Context, actor core.ActorContext, file gateway.HubFile) (gateway.Pull, error)
	Get(ctx context.Context, actor core.ActorContext, id gateway.PullID) (gateway.Pull, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[gateway.Pull], error)
	Delete(ctx context.Context, actor core.ActorContext, id gateway.PullID) error
}

type pullHandlers struct{ pulls Pulls }

func (h pullHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: localTag}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/model-files/pulls", Status: http.StatusCreated,
		Op: gateway.OpCreatePull, Summary: "Start downloading a file from the hub",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/model-files/pulls",
		Op: gateway.OpListPulls, Summary: "List the pulls, newest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/model-files/pulls/{id}",
		Op: gateway.OpGetPull, Summary: "Read a pull's progress",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/model-files/pulls/{id}",
		Op: gateway.OpDeletePull, Summary: "Stop and forget a pull",
	}, h.delete)
}

type pullPath struct {
	ID gateway.PullID `path:"id"`
}

type createModelPull struct {
	Repo     gateway.Repo `json:"repo" example:"owner/model-GGUF"`
	Filename string       `json:"filename" example:"model-Q4_K_M.gguf"`
	Revision string       `json:"revision,omitempty" doc:"A branch, tag or commit; by default main."`
}

type modelPull struct {
	ID              gateway.PullID     `json:"id"`
	Repo            gateway.Repo       `json:"repo"`
	Filename        string             `json:"filename"`
	Revision        string             `json:"revision"`
	Status          gateway.PullStatus `json:"status"`
	DownloadedBytes int64              `json:"downloaded_bytes"`
	TotalBytes      *int64             `json:"total_bytes" doc:"Null until the hub has said."`
	ErrorCode       *core.ErrorCode    `json:"error_code"`
	Error           *string            `json:"error"`
	CreatedAt       time.Time          `json:"created_at"`
	UpdatedAt       time.Time          `json:"updated_at"`
}

func showPull(p gateway.Pull) modelPull {
	return modelPull{
		ID: p.ID, Repo: p.Repo, Filename: p.Filename, Revision: p.Revision, Status: p.Status,
		DownloadedBytes: p.Progress.Done, TotalBytes: route.Nullable(p.Progress.Total),
		ErrorCode: route.Nullable(p.ErrorCode), Error: route.Nullable(p.ErrorMessage), CreatedAt: p.CreatedAt, UpdatedAt: p.UpdatedAt,
	}
}

func (h pullHandlers) create(ctx context.Context, r route.Request[route.None, createModelPull]) (modelPull, error) {
	created, err := h.pulls.Create(ctx, r.Actor, gateway.HubFile(r.Body))
	return showPull(created), err
}

func (h pullHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[modelPull], error) {
	page, err := h.pulls.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showPull), err
}

func (h pullHandlers) get(ctx context.Context, r route.Request[pullPath, route.None]) (modelPull, error) {
	found, err := h.pulls.Get(ctx, r.Actor, r.Params.ID)
	return showPull(found), err
}

func (h pullHandlers) delete(ctx context.Context, r route.Request[pullPath, route.None]) (route.None, error) {
	return route.None{}, h.pulls.Delete(ctx, r.Actor, r.Params.ID)
}
