package mcpauth_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/adapters/mcpauth"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

var (
	authorizer = mcpauth.New(toolfake.Client())
	known      = toolhub.Client{ID: toolfake.ClientID, Secret: toolfake.ClientSecret}
)

func begin(t *testing.T, options toolfake.IssuerOptions, request toolhub.AuthorizationRequest) (*toolfake.Issuer, toolhub.Invitation, error) {
	server := toolfake.NewServer(t, mcp.StreamableHTTPOptions{})
	issuer := toolfake.NewIssuer(t, server, options)
	request.ServerURL, request.RedirectURI = server.URL, "https://guildhall.example.com/callback"
	invitation, err := authorizer.Begin(t.Context(), request)
	return issuer, invitation, err
}

func TestFromDiscoveryToRefresh(t *testing.T) {
	const wellKnown = "/.well-known/oauth-protected-resource"
	offering := func(method string) toolfake.IssuerOptions {
		return toolfake.IssuerOptions{Metadata: map[string]any{"token_endpoint_auth_methods_supported": []string{method}}}
	}
	for name, tt := range map[string]struct {
		options      toolfake.IssuerOptions
		request      toolhub.AuthorizationRequest
		scope        string
		secretInBody bool
	}{
		"metadata that the challenge names": {scope: "challenged"},
		"metadata under the server's path":  {options: toolfake.IssuerOptions{ResourcePath: wellKnown + "/mcp"}, scope: "listed"},
		"metadata at the root":              {options: toolfake.IssuerOptions{ResourcePath: wellKnown}, scope: "listed"},
		"OpenID Connect discovery":          {options: toolfake.IssuerOptions{MetadataPath: "/.well-known/openid-configuration"}, scope: "challenged"},
		"a public client":                   {options: offering("none"), scope: "challenged", secretInBody: true},
		"a client that posts its secret":    {options: offering("client_secret_post"), scope: "challenged", secretInBody: true},
		"a known client, with its scopes":   {request: toolhub.AuthorizationRequest{Client: known, Scopes: []string{"a", "b"}}, scope: "a b"},
	} {
		t.Run(name, func(t *testing.T) {
			issuer, invitation, err := begin(t, tt.options, tt.request)
			servicetest.WantSuccess(t, err)
			asked, err := url.Parse(invitation.URL)
			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, asked.Query().Get("scope"), tt.scope)
			servicetest.WantEqual(t, invitation.Handshake.Issuer.SecretInBody, tt.secretInBody)
			back := issuer.Consent(t, invitation.URL).Query()
			servicetest.WantEqual(t, back.Get("state"), invitation.State.Reveal())

			first, err := authorizer.Exchange(t.Context(), invitation.Handshake, core.Secret(back.Get("code")))
			servicetest.WantSuccess(t, err)
			second, err := authorizer.Refresh(t.Context(), invitation.Handshake.Issuer, first.Refresh)
			servicetest.WantSuccess(t, err)
			if second.Access == first.Access || second.Refresh == first.Refresh || second.ExpiresAt.IsZero() {
				t.Error("the refresh gave no new tokens that expire")
			}

			_, err = authorizer.Exchange(t.Context(), invitation.Handshake, core.Secret(back.Get("code")))
			servicetest.WantError(t, err, toolhub.ErrOAuthFailed)
			_, err = authorizer.Refresh(t.Context(), invitation.Handshake.Issuer, first.Refresh)
			servicetest.WantError(t, err, toolhub.ErrAuthorizationRequired)
			servicetest.WantEqual(t, issuer.Refreshes(), 2)
		})
	}
}

func TestAuthorizationServersThatAreRefused(t *testing.T) {
	for name, metadata := range map[string]map[string]any{
		"another's issuer":     {"issuer": "https://other.example.com"},
		"no PKCE":              {"code_challenge_methods_supported": nil},
		"plain PKCE":           {"code_challenge_methods_supported": []string{"plain"}},
		"no registration":      {"registration_endpoint": ""},
		"no token endpoint":    {"token_endpoint": ""},
		"tokens in the clear":  {"token_endpoint": "http://example.com/token"},
		"consent by a program": {"authorization_endpoint": "program://localhost/run"},
	} {
		t.Run(name, func(t *testing.T) {
			_, _, err := begin(t, toolfake.IssuerOptions{Metadata: metadata}, toolhub.AuthorizationRequest{})
			servicetest.WantError(t, err, toolhub.ErrOAuthFailed)
		})
	}
	_, _, err := begin(t, toolfake.IssuerOptions{}, toolhub.AuthorizationRequest{Issuer: "https://other.example.com"})
	servicetest.WantError(t, err, toolhub.ErrIssuerMismatch)
	_, err = authorizer.Begin(t.Context(), toolhub.AuthorizationRequest{ServerURL: toolfake.NewServer(t, mcp.StreamableHTTPOptions{}).URL})
	servicetest.WantError(t, err, toolhub.ErrOAuthFailed)
}

func TestAFaultThatIsNotTheTokensKeepsIt(t *testing.T) {
	_, invitation, err := begin(t, toolfake.IssuerOptions{}, toolhub.AuthorizationRequest{Client: toolhub.Client{ID: known.ID, Secret: "mistyped"}})
	servicetest.WantSuccess(t, err)
	_, err = authorizer.Refresh(t.Context(), invitation.Handshake.Issuer, "refresh")
	servicetest.WantError(t, err, toolhub.ErrOAuthFailed)
	if logged := core.AsServiceError(err).LogValue().String(); strings.Contains(logged, "mistyped") {
		t.Errorf("the secret is in %s", logged)
	}
	_, err = mcpauth.New(egress.NewClient(nil)).Refresh(t.Context(), invitation.Handshake.Issuer, "refresh")
	servicetest.WantError(t, err, core.ErrEgressDenied)
}
