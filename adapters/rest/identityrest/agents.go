package identityrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Agents is the service behind the agent routes.
type Agents interface {
	Create(ctx context.Context, actor core.ActorContext, in identity.CreateAgent) (identity.Member, error)
	Get(ctx context.Context, actor core.ActorContext, id core.UserID) (identity.Member, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[identity.Member], error)
	Update(ctx context.Context, actor core.ActorContext, in identity.UpdateAgent) (identity.Member, error)
	Delete(ctx context.Context, actor core.ActorContext, id core.UserID) error
}

type agentHandlers struct{ agents Agents }

func (h agentHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Agents"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/agents", Status: http.StatusCreated,
		Op: identity.OpCreateAgent, Summary: "Add an agent to the org",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/agents",
		Op: identity.OpListAgents, Summary: "List agents, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/agents/{id}",
		Op: identity.OpGetAgent, Summary: "Read an agent",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/agents/{id}",
		Op: identity.OpUpdateAgent, Summary: "Change an agent",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/agents/{id}",
		Op: identity.OpDeleteAgent, Summary: "Remove an agent, with its keys",
	}, h.delete)
}

type agentPath struct {
	ID core.UserID `path:"id"`
}

type createAgent struct {
	Name    string    `json:"name" example:"triage"`
	Role    core.Role `json:"role,omitempty" default:"member"`
	Profile string    `json:"profile,omitempty"`
}

type updateAgent struct {
	Name    route.Patch[string]    `json:"name,omitzero" example:"review"`
	Role    route.Patch[core.Role] `json:"role,omitzero"`
	Profile route.Patch[string]    `json:"profile,omitzero" nullable:"true"`
}

func (h agentHandlers) create(ctx context.Context, r route.Request[route.None, createAgent]) (member, error) {
	created, err := h.agents.Create(ctx, r.Actor, identity.CreateAgent{Name: r.Body.Name, Role: r.Body.Role, Profile: r.Body.Profile})
	return showMember(created), err
}

func (h agentHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[member], error) {
	page, err := h.agents.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showMember), err
}

func (h agentHandlers) get(ctx context.Context, r route.Request[agentPath, route.None]) (member, error) {
	found, err := h.agents.Get(ctx, r.Actor, r.Params.ID)
	return showMember(found), err
}

func (h agentHandlers) update(ctx context.Context, r route.Request[agentPath, updateAgent]) (member, error) {
	updated, err := h.agents.Update(ctx, r.Actor, identity.UpdateAgent{
		ID:      r.Params.ID,
		Name:    r.Body.Name.Optional(),
		Role:    r.Body.Role.Optional(),
		Profile: r.Body.Profile.Optional(),
	})
	return showMember(updated), err
}

func (h agentHandlers) delete(ctx context.Context, r route.Request[agentPath, route.None]) (route.None, error) {
	return route.None{}, h.agents.Delete(ctx, r.Actor, r.Params.ID)
}
