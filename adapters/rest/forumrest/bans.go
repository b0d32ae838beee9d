package forumrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Bans is the service behind the ban routes.
type Bans interface {
	Ban(ctx context.Context, actor core.ActorContext, in forum.BanMember) (forum.Ban, error)
	Get(ctx context.Context, actor core.ActorContext, user core.UserID) (forum.Ban, error)
	List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[forum.Ban], error)
	Unban(ctx context.Context, actor core.ActorContext, in forum.UnbanMember) error
}

type banHandlers struct{ bans Bans }

func (h banHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Forum bans"}
	handleWrite(group, route.Spec{
		Method: http.MethodPut, Path: "/forum/bans/{user_id}",
		Op: forum.OpBan, Summary: "Ban a member from writing, or change the reason",
	}, h.ban)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/bans",
		Op: forum.OpListBans, Summary: "List bans",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/forum/bans/{user_id}",
		Op: forum.OpGetBan, Summary: "Read a member's ban",
	}, h.get)
	handleWrite(group, route.Spec{
		Method: http.MethodDelete, Path: "/forum/bans/{user_id}",
		Op: forum.OpUnban, Summary: "Lift a ban",
	}, h.unban)
}

type imposeForumBan struct {
	Reason string `json:"reason" example:"Spam." doc:"Shown to the member whenever they are refused."`
}

type liftForumBan struct {
	Reason string `json:"reason,omitempty" example:"It was a mistake." doc:"For the audit log."`
}

type forumBan struct {
	UserID    core.UserID `json:"user_id"`
	Reason    string      `json:"reason"`
	BannedBy  core.UserID `json:"banned_by"`
	CreatedAt time.Time   `json:"created_at"`
}

func showBan(b forum.Ban) forumBan {
	return forumBan{UserID: b.UserID, Reason: b.Reason, BannedBy: b.BannedBy, CreatedAt: b.CreatedAt}
}

func (h banHandlers) ban(ctx context.Context, r route.Request[userPath, imposeForumBan]) (forumBan, error) {
	ban, err := h.bans.Ban(ctx, r.Actor, forum.BanMember{UserID: r.Params.UserID, Reason: r.Body.Reason})
	return showBan(ban), err
}

func (h banHandlers) list(ctx context.Context, r route.Request[route.Paging, route.None]) (route.List[forumBan], error) {
	page, err := h.bans.List(ctx, r.Actor, r.Params.Page())
	return route.ListOf(page, showBan), err
}

func (h banHandlers) get(ctx context.Context, r route.Request[userPath, route.None]) (forumBan, error) {
	found, err := h.bans.Get(ctx, r.Actor, r.Params.UserID)
	return showBan(found), err
}

func (h banHandlers) unban(ctx context.Context, r route.Request[userPath, liftForumBan]) (route.None, error) {
	return route.None{}, h.bans.Unban(ctx, r.Actor, forum.UnbanMember{UserID: r.Params.UserID, Reason: r.Body.Reason})
}
