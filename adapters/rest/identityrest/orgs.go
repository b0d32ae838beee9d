package identityrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Orgs is the service behind the org routes.
type Orgs interface {
	Create(ctx context.Context, actor core.ActorContext, in identity.CreateOrg) (identity.Org, error)
	Get(ctx context.Context, actor core.ActorContext) (identity.Org, error)
	Update(ctx context.Context, actor core.ActorContext, in identity.UpdateOrg) (identity.Org, error)
}

type orgHandlers struct{ orgs Orgs }

func (h orgHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Orgs"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/orgs", Status: http.StatusCreated,
		Op: identity.OpCreateOrg, Summary: "Create another org, with you as its owner",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/org",
		Op: identity.OpGetOrg, Summary: "Read your org",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/org",
		Op: identity.OpUpdateOrg, Summary: "Rename your org",
	}, h.update)
}

type createOrg struct {
	Name string `json:"name" example:"Acme"`
}

type updateOrg struct {
	Name route.Patch[string] `json:"name,omitzero" example:"Acme Works"`
}

type org struct {
	ID        core.OrgID    `json:"id"`
	Name      string        `json:"name"`
	Slug      identity.Slug `json:"slug"`
	CreatedAt time.Time     `json:"created_at"`
}

func showOrg(o identity.Org) org {
	return org{ID: o.ID, Name: o.Name, Slug: o.Slug, CreatedAt: o.CreatedAt}
}

func (h orgHandlers) create(ctx context.Context, r route.Request[route.None, createOrg]) (org, error) {
	created, err := h.orgs.Create(ctx, r.Actor, identity.CreateOrg{Name: r.Body.Name})
	return showOrg(created), err
}

func (h orgHandlers) get(ctx context.Context, r route.Request[route.None, route.None]) (org, error) {
	found, err := h.orgs.Get(ctx, r.Actor)
	return showOrg(found), err
}

func (h orgHandlers) update(ctx context.Context, r route.Request[route.None, updateOrg]) (org, error) {
	updated, err := h.orgs.Update(ctx, r.Actor, identity.UpdateOrg{Name: r.Body.Name.Optional()})
	return showOrg(updated), err
}
