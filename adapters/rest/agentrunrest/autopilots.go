package agentrunrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// Autopilots is the service behind the autopilot routes.
type Autopilots interface {
	Get(ctx context.Context, actor core.ActorContext, project core.ProjectID) (agentrun.Autopilot, error)
	Set(ctx context.Context, actor core.ActorContext, in agentrun.SetAutopilot) (agentrun.Autopilot, error)
	Unset(ctx context.Context, actor core.ActorContext, project core.ProjectID) error
}

type autopilotHandlers struct{ autopilots Autopilots }

func (h autopilotHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Runs"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/projects/{id}/autopilot",
		Op: agentrun.OpGetAutopilot, Summary: "Read a project's autopilot; 404 while it is off",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPut, Path: "/projects/{id}/autopilot",
		Op: agentrun.OpSetAutopilot, Summary: "Have free agents take the project's ready tickets",
	}, h.set)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/projects/{id}/autopilot",
		Op: agentrun.OpUnsetAutopilot, Summary: "Turn autopilot off; its runs go on",
	}, h.unset)
}

type autopilotPath struct {
	ProjectID core.ProjectID `path:"id"`
}

type setAutopilot struct {
	Concurrency *int `json:"concurrency,omitempty" example:"2" doc:"How many of the project's runs may be active, from 1 to 100. The default is 1."`
}

type autopilot struct {
	ProjectID   core.ProjectID `json:"project_id"`
	Concurrency int            `json:"concurrency"`
	SetBy       core.UserID    `json:"set_by"`
}

func showAutopilot(a agentrun.Autopilot) autopilot {
	return autopilot{ProjectID: a.ProjectID, Concurrency: a.Concurrency, SetBy: a.SetBy}
}

func (h autopilotHandlers) get(ctx context.Context, r route.Request[autopilotPath, route.None]) (autopilot, error) {
	found, err := h.autopilots.Get(ctx, r.Actor, r.Params.ProjectID)
	return showAutopilot(found), err
}

func (h autopilotHandlers) set(ctx context.Context, r route.Request[autopilotPath, setAutopilot]) (autopilot, error) {
	set, err := h.autopilots.Set(ctx, r.Actor, agentrun.SetAutopilot{ProjectID: r.Params.ProjectID, Concurrency: core.Given(r.Body.Concurrency)})
	return showAutopilot(set), err
}

func (h autopilotHandlers) unset(ctx context.Context, r route.Request[autopilotPath, route.None]) (route.None, error) {
	return route.None{}, h.autopilots.Unset(ctx, r.Actor, r.Params.ProjectID)
}
