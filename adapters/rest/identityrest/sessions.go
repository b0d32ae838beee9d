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

// Sessions is the service behind the routes that show and end logins.
type Sessions interface {
	List(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[identity.Session], error)
	Clear(ctx context.Context, actor core.ActorContext, user core.UserID) error
	ClearAll(ctx context.Context, actor core.ActorContext) error
}

type sessionHandlers struct{ sessions Sessions }

func (h sessionHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Sessions"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/members/{user_id}/sessions",
		Op: identity.OpListSessions, Summary: "List your logins or, as an admin, a member's",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/members/{user_id}/sessions",
		Op: identity.OpClearSessions, Summary: "End your logins or, as an admin, a member's",
	}, h.clear)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/sessions",
		Op: identity.OpClearAllSessions, Summary: "End every login to every org",
	}, h.clearAll)
}

type sessionQuery struct {
	route.Paging
	UserID core.UserID `path:"user_id"`
}

type session struct {
	ID         core.CredentialID `json:"id"`
	UserID     core.UserID       `json:"user_id"`
	ExpiresAt  time.Time         `json:"expires_at"`
	LastUsedAt time.Time         `json:"last_used_at" doc:"Up to a minute behind."`
	CreatedAt  time.Time         `json:"created_at"`
}

func showSession(s identity.Session) session {
	return session{ID: s.ID, UserID: s.UserID, ExpiresAt: s.ExpiresAt, LastUsedAt: s.LastUsedAt, CreatedAt: s.CreatedAt}
}

func (h sessionHandlers) list(ctx context.Context, r route.Request[sessionQuery, route.None]) (route.List[session], error) {
	page, err := h.sessions.List(ctx, r.Actor, r.Params.UserID, r.Params.Page())
	return route.ListOf(page, showSession), err
}

func (h sessionHandlers) clear(ctx context.Context, r route.Request[memberPath, route.None]) (route.None, error) {
	return route.None{}, h.sessions.Clear(ctx, r.Actor, r.Params.UserID)
}

func (h sessionHandlers) clearAll(ctx context.Context, r route.Request[route.None, route.None]) (route.None, error) {
	return route.None{}, h.sessions.ClearAll(ctx, r.Actor)
}
