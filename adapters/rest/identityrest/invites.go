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

// Invites is the service behind the invite routes.
type Invites interface {
	Create(ctx context.Context, actor core.ActorContext, in identity.CreateInvite) (identity.IssuedInvite, error)
	Get(ctx context.Context, actor core.ActorContext, id identity.InviteID) (identity.Invite, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[identity.Invite], error)
	Delete(ctx context.Context, actor core.ActorContext, id identity.InviteID) error
	Accept(ctx context.Context, actor core.ActorContext, in identity.AcceptInvite) (identity.Member, error)
}

type inviteHandlers struct{ invites Invites }

func (h inviteHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Invites"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/invites", Status: http.StatusCreated,
		Op: identity.OpCreateInvite, Summary: "Invite a person; pass the token on to them",
	}, h.create)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/invites",
		Op: identity.OpListInvites, Summary: "List invites not yet accepted, newest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/invites/{id}",
		Op: identity.OpGetInvite, Summary: "Read an invite",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/invites/{id}",
		Op: identity.OpDeleteInvite, Summary: "Withdraw an invite",
	}, h.delete)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/invites/accept",
		Public: "accept-invite", Summary: "Accept an invite, and become a member",
	}, h.accept)
}

type invitePath struct {
	ID identity.InviteID `path:"id"`
}

type createInvite struct {
	Email core.Email `json:"email" example:"colleague@example.com"`
	Role  core.Role  `json:"role,omitempty" default:"member"`
}

type acceptInvite struct {
	Token    core.Secret `json:"token"`
	Name     string      `json:"name,omitempty"`
	Password core.Secret `json:"password,omitempty" doc:"A newcomer chooses it. With an account, be logged in or give its current one."`
}

type invite struct {
	ID        identity.InviteID `json:"id"`
	Email     core.Email        `json:"email"`
	Role      core.Role         `json:"role"`
	InviterID core.UserID       `json:"inviter_id"`
	ExpiresAt time.Time         `json:"expires_at"`
	CreatedAt time.Time         `json:"created_at"`
}

type issuedInvite struct {
	invite
	Token string `json:"token" doc:"It is not shown again."`
}

func showInvite(i identity.Invite) invite {
	return invite{ID: i.ID, Email: i.Email, Role: i.Role, InviterID: i.InviterID, ExpiresAt: i.ExpiresAt, CreatedAt: i.CreatedAt}
}

func (h inviteHandlers) create(ctx context.Context, r route.Request[route.None, createInvite]) (issuedInvite, error) {
	issued, err := h.invites.Create(ctx, r.Actor, identity.CreateInvite{Email: r.Body.Email, Role: r.Body.Role})
	return issuedInvite{invite: showInvite(issued.Invite), Token: issued.Token.Reveal()}, err
}

func (h inviteHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[invite], error) {
	page, err := h.invites.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showInvite), err
}

func (h inviteHandlers) get(ctx context.Context, r route.Request[invitePath, route.None]) (invite, error) {
	found, err := h.invites.Get(ctx, r.Actor, r.Params.ID)
	return showInvite(found), err
}

func (h inviteHandlers) delete(ctx context.Context, r route.Request[invitePath, route.None]) (route.None, error) {
	return route.None{}, h.invites.Delete(ctx, r.Actor, r.Params.ID)
}

func (h inviteHandlers) accept(ctx context.Context, r route.Request[route.None, acceptInvite]) (member, error) {
	joined, err := h.invites.Accept(ctx, r.Actor, identity.AcceptInvite{
		Token:    r.Body.Token,
		Name:     r.Body.Name,
		Password: r.Body.Password,
		Client:   identity.ClientAddress(r.Client),
	})
	return showMember(joined), err
}
