package toolhubrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const callbackPath = "/mcp-oauth/callback"

// OAuth is the service behind the routes that authorize a connection.
type OAuth interface {
	Begin(ctx context.Context, actor core.ActorContext, in toolhub.Authorize) (toolhub.Consent, error)
	Complete(ctx context.Context, callback toolhub.Callback) (toolhub.Connection, error)
}

type oauthHandlers struct{ oauth OAuth }

func (h oauthHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "MCP connections"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/mcp-connections/{id}/authorize",
		Op: toolhub.OpAuthorize, Summary: "Get the address at which to authorize your connection in a browser",
	}, h.begin)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: callbackPath, ForeignQuery: true,
		Public: "complete-mcp-authorization", Summary: "Where an authorization server sends the browser back to",
	}, h.complete)
}

type mcpCallback struct {
	State  string `query:"state"`
	Code   string `query:"code"`
	Issuer string `query:"iss"`
	Error  string `query:"error"`
}

type mcpConsent struct {
	AuthorizationURL string    `json:"authorization_url" doc:"Open it yourself: whoever consents there lends their account to your connection."`
	ExpiresAt        time.Time `json:"expires_at"`
}

type mcpAuthorized struct {
	Message      string               `json:"message"`
	ConnectionID toolhub.ConnectionID `json:"connection_id"`
	Slug         toolhub.Slug         `json:"slug"`
}

func (h oauthHandlers) begin(ctx context.Context, r route.Request[connectionPath, route.None]) (mcpConsent, error) {
	consent, err := h.oauth.Begin(ctx, r.Actor, toolhub.Authorize{ID: r.Params.ID, RedirectURI: r.Origin() + route.BasePath + callbackPath})
	return mcpConsent{AuthorizationURL: consent.URL, ExpiresAt: consent.ExpiresAt}, err
}

func (h oauthHandlers) complete(ctx context.Context, r route.Request[mcpCallback, route.None]) (mcpAuthorized, error) {
	connection, err := h.oauth.Complete(ctx, toolhub.Callback{
		State: core.Secret(r.Params.State), Code: core.Secret(r.Params.Code), Issuer: r.Params.Issuer, Error: r.Params.Error,
	})
	return mcpAuthorized{Message: "The connection is authorized. You can close this page.", ConnectionID: connection.ID, Slug: connection.Slug}, err
}
