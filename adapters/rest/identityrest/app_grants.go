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

// AppGrants is the service behind what people have granted to apps.
type AppGrants interface {
	Get(ctx context.Context, actor core.ActorContext, id core.CredentialID) (identity.AppGrant, error)
	List(ctx context.Context, actor core.ActorContext, user core.UserID, page core.PageRequest) (core.Page[identity.AppGrant], error)
	Revoke(ctx context.Context, actor core.ActorContext, id core.CredentialID) error
}

type appGrantHandlers struct{ grants AppGrants }

func (h appGrantHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Apps"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/apps/grants",
		Op: identity.OpListAppGrants, Summary: "List the apps that act for you or, as an admin, for anyone",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/apps/grants/{id}",
		Op: identity.OpGetAppGrant, Summary: "Read an app's limits",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/apps/grants/{id}",
		Op: identity.OpRevokeAppGrant, Summary: "Revoke an app's access",
	}, h.revoke)
}

type appGrant struct {
	ID     core.CredentialID `json:"id" doc:"That of the request that was approved."`
	UserID core.UserID       `json:"user_id" doc:"The person for whom the app acts."`
	appAccess
	ApprovedRole core.Role  `json:"approved_role"`
	CollectedAt  *time.Time `json:"collected_at" doc:"Null until the app has collected its key."`
	ExpiresAt    *time.Time `json:"expires_at"`
	LastUsedAt   *time.Time `json:"last_used_at" doc:"Up to a minute behind."`
	CreatedAt    time.Time  `json:"created_at"`
}

func showAppGrant(g identity.AppGrant) appGrant {
	return appGrant{
		ID: g.ID, UserID: g.UserID, appAccess: showAppAccess(g.AppAccess), ApprovedRole: g.ApprovedRole,
		CollectedAt: route.Nullable(g.CollectedAt), ExpiresAt: route.Nullable(g.ExpiresAt), LastUsedAt: route.Nullable(g.LastUsedAt), CreatedAt: g.CreatedAt,
	}
}

func (h appGrantHandlers) list(ctx context.Context, r route.Request[credentialQuery, route.None]) (route.List[appGrant], error) {
	page, err := h.grants.List(ctx, r.Actor, r.Params.UserID, r.Params.Page())
	return route.ListOf(page, showAppGrant), err
}

func (h appGrantHandlers) get(ctx context.Context, r route.Request[credentialPath, route.None]) (appGrant, error) {
	found, err := h.grants.Get(ctx, r.Actor, r.Params.ID)
	return showAppGrant(found), err
}

func (h appGrantHandlers) revoke(ctx context.Context, r route.Request[credentialPath, route.None]) (route.None, error) {
	return route.None{}, h.grants.Revoke(ctx, r.Actor, r.Params.ID)
}
