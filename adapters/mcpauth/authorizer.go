// Package mcpauth is an OAuth client as MCP describes one: discovery, dynamic
// registration, PKCE and resource indicators.
package mcpauth

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// timeout bounds one step: discovery with registration, an exchange or a refresh.
const timeout = 15 * time.Second

// The ways in which a client proves itself at a token endpoint.
const (
	methodNone  = "none"
	methodBasic = "client_secret_basic"
	methodPost  = "client_secret_post"
)

type authorizer struct{ http *http.Client }

// New returns the OAuth client for MCP servers.
func New(guarded *http.Client) toolhub.Authorizer { return authorizer{http: guarded} }

func (a authorizer) Begin(ctx context.Context, request toolhub.AuthorizationRequest) (toolhub.Invitation, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	step := newStep(a.http)
	resource := step.resource(ctx, request.ServerURL)
	server, err := step.authorizationServer(ctx, resource.AuthorizationServers, request.Issuer)
	if err != nil {
		return toolhub.Invitation{}, err
	}
	methods, scopes := server.TokenEndpointAuthMethodsSupported, request.Scopes
	if len(scopes) == 0 {
		scopes = resource.ScopesSupported
	}
	issuer := toolhub.Issuer{
		URL: server.Issuer, TokenURL: server.TokenEndpoint, Resource: resource.Resource, Client: request.Client,
		NamesItself:  server.AuthorizationResponseIssParameterSupported,
		SecretInBody: slices.Contains(methods, methodPost) && !slices.Contains(methods, methodBasic),
	}
	if issuer.Client.ID == "" {
		if issuer, err = step.register(ctx, server, issuer, request.RedirectURI, scopes); err != nil {
			return toolhub.Invitation{}, err
		}
	}
	config, state, verifier := configOf(issuer), rand.Text(), oauth2.GenerateVerifier()
	config.Endpoint.AuthURL, config.RedirectURL, config.Scopes = server.AuthorizationEndpoint, request.RedirectURI, scopes
	return toolhub.Invitation{
		URL:       config.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier), oauth2.SetAuthURLParam("resource", issuer.Resource)),
		State:     core.Secret(state),
		Handshake: toolhub.Handshake{Issuer: issuer, RedirectURI: request.RedirectURI, Verifier: core.Secret(verifier)},
	}, nil
}

func (a authorizer) Exchange(ctx context.Context, handshake toolhub.Handshake, code core.Secret) (toolhub.Bearer, error) {
	config := configOf(handshake.Issuer)
	config.RedirectURL = handshake.RedirectURI
	return a.token(ctx, toolhub.ErrOAuthFailed, func(ctx context.Context) (*oauth2.Token, error) {
		return config.Exchange(ctx, code.Reveal(), oauth2.VerifierOption(handshake.Verifier.Reveal()), oauth2.SetAuthURLParam("resource", handshake.Issuer.Resource))
	})
}

// Refresh borrows the client-credentials request, which lets its grant type be
// replaced: x/oauth2's own refresh cannot name the resource.
func (a authorizer) Refresh(ctx context.Context, issuer toolhub.Issuer, refresh core.Secret) (toolhub.Bearer, error) {
	config := clientcredentials.Config{
		ClientID: issuer.Client.ID, ClientSecret: issuer.Client.Secret.Reveal(), TokenURL: issuer.TokenURL, AuthStyle: styleOf(issuer),
		EndpointParams: url.Values{"grant_type": {"refresh_token"}, "refresh_token": {refresh.Reveal()}, "resource": {issuer.Resource}},
	}
	return a.token(ctx, toolhub.ErrAuthorizationRequired, config.Token)
}

// token fails with spent when the server says that the grant is no longer good.
func (a authorizer) token(ctx context.Context, spent error, request func(context.Context) (*oauth2.Token, error)) (toolhub.Bearer, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	step := newStep(a.http)
	// A redirect would carry the secrets in the body along.
	step.client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	token, err := request(context.WithValue(ctx, oauth2.HTTPClient, step.client))
	// The server's own words are left out, since they may repeat what it was sent.
	switch refusal, refused := errors.AsType[*oauth2.RetrieveError](err); {
	case refused && refusal.ErrorCode == "invalid_grant":
		return toolhub.Bearer{}, spent
	case refused && refusal.ErrorCode == "invalid_client":
		return toolhub.Bearer{}, failed("does not accept the client; check its ID and secret, or authorize again")
	case refused:
		return toolhub.Bearer{}, failed(fmt.Sprintf("refused to give a token, with the status %d", refusal.Response.StatusCode))
	case err != nil:
		return toolhub.Bearer{}, step.blame(ctx, failed("gave no usable token"))
	}
	bearer := toolhub.Bearer{Access: core.Secret(token.AccessToken), Refresh: core.Secret(token.RefreshToken)}
	if !token.Expiry.IsZero() {
		bearer.ExpiresAt = core.Instant(token.Expiry)
	}
	return bearer, nil
}

func configOf(issuer toolhub.Issuer) oauth2.Config {
	return oauth2.Config{
		ClientID: issuer.Client.ID, ClientSecret: issuer.Client.Secret.Reveal(),
		Endpoint: oauth2.Endpoint{TokenURL: issuer.TokenURL, AuthStyle: styleOf(issuer)},
	}
}

// styleOf is never left to x/oauth2 to find out, which would send a one-time grant twice.
func styleOf(issuer toolhub.Issuer) oauth2.AuthStyle {
	if issuer.SecretInBody || issuer.Client.Secret == "" {
		return oauth2.AuthStyleInParams
	}
	return oauth2.AuthStyleInHeader
}

func failed(how string) *core.ServiceError {
	return toolhub.ErrOAuthFailed.WithMessage("the authorization server " + how)
}
