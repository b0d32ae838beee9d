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

// Newcomers is the service behind the newcomer routes.
type Newcomers interface {
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[identity.Newcomer], error)
	Approve(ctx context.Context, actor core.ActorContext, in identity.ApproveNewcomer) (identity.Member, error)
	Delete(ctx context.Context, actor core.ActorContext, id identity.NewcomerID) error
}

type newcomerHandlers struct{ newcomers Newcomers }

func (h newcomerHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Single sign-on"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/newcomers",
		Op: identity.OpListNewcomers, Summary: "List those who have signed on and await approval, newest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/newcomers/{id}/approve",
		Op: identity.OpApproveNewcomer, Summary: "Make a newcomer a member",
	}, h.approve)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/newcomers/{id}",
		Op: identity.OpDenyNewcomer, Summary: "Turn a newcomer away",
	}, h.deny)
}

type newcomerPath struct {
	ID identity.NewcomerID `path:"id"`
}

type approveNewcomer struct {
	Role core.Role `json:"role,omitempty" default:"member"`
}

type newcomer struct {
	ID            identity.NewcomerID `json:"id"`
	Name          string              `json:"name"`
	Email         core.Email          `json:"email"`
	EmailVerified bool                `json:"email_verified" doc:"Whether the provider vouches for the address."`
	Issuer        identity.Issuer     `json:"issuer"`
	Subject       string              `json:"subject"`
	CreatedAt     time.Time           `json:"created_at"`
}

func showNewcomer(n identity.Newcomer) newcomer {
	return newcomer{ID: n.ID, Name: n.Name, Email: n.Email, EmailVerified: n.EmailVerified, Issuer: n.Issuer, Subject: n.Subject, CreatedAt: n.CreatedAt}
}

func (h newcomerHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[newcomer], error) {
	page, err := h.newcomers.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showNewcomer), err
}

func (h newcomerHandlers) approve(ctx context.Context, r route.Request[newcomerPath, approveNewcomer]) (member, error) {
	joined, err := h.newcomers.Approve(ctx, r.Actor, identity.ApproveNewcomer{ID: r.Params.ID, Role: r.Body.Role})
	return showMember(joined), err
}

func (h newcomerHandlers) deny(ctx context.Context, r route.Request[newcomerPath, route.None]) (route.None, error) {
	return route.None{}, h.newcomers.Delete(ctx, r.Actor, r.Params.ID)
}
