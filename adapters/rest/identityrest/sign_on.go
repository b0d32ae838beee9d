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

// SignOns is the service that says how people log in. A sign-on itself needs a browser, and is the console's.
type SignOns interface {
	Methods() identity.LoginMethods
}

// Links is the service behind a person's link to the provider.
type Links interface {
	Get(ctx context.Context, actor core.ActorContext) (identity.WaysIn, error)
	Delete(ctx context.Context, actor core.ActorContext) error
}

// AppInstances is the service behind the client that the server registered.
type AppInstances interface {
	Get(ctx context.Context, actor core.ActorContext) (identity.AppInstance, error)
	Retire(ctx context.Context, actor core.ActorContext) error
}

type signOnHandlers struct {
	signOns   SignOns
	links     Links
	instances AppInstances
}

func (h signOnHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Single sign-on"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/auth/methods",
		Public: "get-login-methods", Summary: "See how people log in here",
	}, h.methods)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/me/link",
		Op: identity.OpGetLink, Summary: "See whether your account is linked to the provider",
	}, h.link)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/me/link",
		Op: identity.OpUnlinkAccount, Summary: "Unlink your account, which ends your other logins",
	}, h.unlink)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/app-instance",
		Op: identity.OpGetAppInstance, Summary: "Read the client that this server registered with the provider",
	}, h.instance)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/app-instance",
		Op: identity.OpRetireAppInstance, Summary: "Retire that client; the next sign-on registers another",
	}, h.retire)
}

type loginMethods struct {
	Password bool    `json:"password"`
	Provider *string `json:"provider" doc:"The name of the sign-on provider; null if there is none."`
}

type accountLink struct {
	Linked   bool             `json:"linked"`
	Issuer   *identity.Issuer `json:"issuer"`
	Subject  *string          `json:"subject"`
	Email    *core.Email      `json:"email" doc:"What the provider gave when the link was made."`
	Password bool             `json:"password" doc:"Whether you can log in with a password."`
}

type appInstance struct {
	ID           core.ID                    `json:"id"`
	Issuer       identity.Issuer            `json:"issuer"`
	ClientID     identity.ClientID          `json:"client_id"`
	RedirectURI  string                     `json:"redirect_uri"`
	Status       identity.AppInstanceStatus `json:"status" enum:"active,retired"`
	RegisteredAt time.Time                  `json:"registered_at"`
}

func (h signOnHandlers) methods(context.Context, route.Request[route.None, route.None]) (loginMethods, error) {
	methods := h.signOns.Methods()
	return loginMethods{Password: methods.Password, Provider: route.Nullable(methods.Provider)}, nil
}

func (h signOnHandlers) link(ctx context.Context, r route.Request[route.None, route.None]) (accountLink, error) {
	ways, err := h.links.Get(ctx, r.Actor)
	return accountLink{
		Linked: ways.Link.UserID != "", Password: ways.Password,
		Issuer: route.Nullable(ways.Link.Issuer), Subject: route.Nullable(ways.Link.Subject), Email: route.Nullable(ways.Link.Email),
	}, err
}

func (h signOnHandlers) unlink(ctx context.Context, r route.Request[route.None, route.None]) (route.None, error) {
	return route.None{}, h.links.Delete(ctx, r.Actor)
}

func (h signOnHandlers) instance(ctx context.Context, r route.Request[route.None, route.None]) (appInstance, error) {
	i, err := h.instances.Get(ctx, r.Actor)
	return appInstance{ID: i.ID, Issuer: i.Issuer, ClientID: i.Client.ID, RedirectURI: i.RedirectURI, Status: i.Status, RegisteredAt: i.RegisteredAt}, err
}

func (h signOnHandlers) retire(ctx context.Context, r route.Request[route.None, route.None]) (route.None, error) {
	return route.None{}, h.instances.Retire(ctx, r.Actor)
}
