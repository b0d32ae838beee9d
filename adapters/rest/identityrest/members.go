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

// Members is the service behind the member routes.
type Members interface {
	Get(ctx context.Context, actor core.ActorContext, id core.UserID) (identity.Member, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[identity.Member], error)
	Update(ctx context.Context, actor core.ActorContext, in identity.UpdateMember) (identity.Member, error)
	Remove(ctx context.Context, actor core.ActorContext, id core.UserID) error
}

type memberHandlers struct{ members Members }

func (h memberHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Members"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/members",
		Op: identity.OpListMembers, Summary: "List the org's people and agents",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/members/{user_id}",
		Op: identity.OpGetMember, Summary: "Read a member",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPatch, Path: "/members/{user_id}",
		Op: identity.OpUpdateMember, Summary: "Change a member's role or name",
	}, h.update)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/members/{user_id}",
		Op: identity.OpRemoveMember, Summary: "Remove a member, with their keys and logins",
	}, h.remove)
}

type memberPath struct {
	UserID core.UserID `path:"user_id"`
}

type updateMember struct {
	Name route.Patch[string]    `json:"name,omitzero"`
	Role route.Patch[core.Role] `json:"role,omitzero" example:"reporter"`
}

type member struct {
	ID        core.UserID    `json:"id"`
	UserID    core.UserID    `json:"user_id" doc:"The same as id."`
	OrgID     core.OrgID     `json:"org_id"`
	Kind      core.ActorKind `json:"kind" enum:"person,agent"`
	Name      string         `json:"name"`
	Email     *core.Email    `json:"email" doc:"Null for an agent."`
	Role      core.Role      `json:"role"`
	Profile   *string        `json:"profile" doc:"Null for a person."`
	CreatedAt time.Time      `json:"created_at"`
}

func showMember(m identity.Member) member {
	return member{
		ID:        m.UserID,
		UserID:    m.UserID,
		OrgID:     m.OrgID,
		Kind:      m.Kind,
		Name:      m.Name,
		Email:     route.Nullable(m.Email),
		Role:      m.Role,
		Profile:   route.Nullable(m.Profile),
		CreatedAt: m.CreatedAt,
	}
}

func (h memberHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[member], error) {
	page, err := h.members.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showMember), err
}

func (h memberHandlers) get(ctx context.Context, r route.Request[memberPath, route.None]) (member, error) {
	found, err := h.members.Get(ctx, r.Actor, r.Params.UserID)
	return showMember(found), err
}

func (h memberHandlers) update(ctx context.Context, r route.Request[memberPath, updateMember]) (member, error) {
	updated, err := h.members.Update(ctx, r.Actor, identity.UpdateMember{
		UserID: r.Params.UserID,
		Name:   r.Body.Name.Optional(),
		Role:   r.Body.Role.Optional(),
	})
	return showMember(updated), err
}

func (h memberHandlers) remove(ctx context.Context, r route.Request[memberPath, route.None]) (route.None, error) {
	return route.None{}, h.members.Remove(ctx, r.Actor, r.Params.UserID)
}
