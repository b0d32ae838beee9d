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
	"time"

	"golang.org/x/oauth2"

	"github.com/guildhall-hq/guildhall/adapters/internal/oauthclient"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// timeout bounds one step: discovery with registration, an exchange or a refresh.
const timeout = 15 * time.Second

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
	scopes := request.Scopes
	if len(scopes) == 0 {
		scopes = resource.ScopesSupported
	}
	issuer := toolhub.Issuer{
		URL: server.Issuer, TokenURL: server.TokenEndpoint, Resource: resource.Resource, Client: request.Client,
		NamesItself:  server.AuthorizationResponseIssParameterSupported,
		SecretInBody: oauthclient.WantsSecretInBody(server.TokenEndpointAuthMethodsSupported),
	}
	if issuer.Client.ID == "" {
		if issuer, err = step.register(ctx, server, issuer, request.RedirectURI, scopes); err != nil {
			return toolhub.Invitation{}, err
		}
	}
	config, state, verifier := clientOf(issuer).Config(), rand.Text(), oauth2.GenerateVerifier()
	config.Endpoint.AuthURL, config.RedirectURL, config.Scopes = server.AuthorizationEndpoint, request.RedirectURI, scopes
	return toolhub.Invitation{
		URL:       config.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier), oauth2.SetAuthURLParam("resource", issuer.Resource)),
		State:     core.Secret(state),
		Handshake: toolhub.Handshake{Issuer: issuer, RedirectURI: request.RedirectURI, Verifier: core.Secret(verifier)},
	}, nil
}

func (a authorizer) Exchange(ctx context.Context, handshake toolhub.Handshake, code core.Secret) (toolhub.Bearer, error) {
	config := clientOf(handshake.Issuer).Config()
	config.RedirectURL = handshake.RedirectURI
	return a.token(ctx, toolhub.ErrOAuthFailed, func(ctx context.Context) (*oauth2.Token, error) {
		return config.Exchange(ctx, code.Reveal(), oauth2.VerifierOption(handshake.Verifier.Reveal()), oauth2.SetAuthURLParam("resource", handshake.Issuer.Resource))
	})
}

func (a authorizer) Refresh(ctx context.Context, issuer toolhub.Issuer, refresh core.Secret) (toolhub.Bearer, error) {
	grant := url.Values{"grant_type": {"refresh_token"}, "refresh_token": {refresh.Reveal()}, "resource": {issuer.Resource}}
	return a.token(ctx, toolhub.ErrAuthorizationRequired, clientOf(issuer).Grant(grant))
}

// token fails with spent when the server says that the grant is no longer good.
func (a authorizer) token(ctx context.Context, spent error, request oauthclient.TokenRequest) (toolhub.Bearer, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	step := newStep(a.http)
	token, err := step.Token(ctx, request)
	switch refusal, refused := errors.AsType[oauthclient.Refusal](err); {
	case refused && refusal.Code == oauthclient.InvalidGrant:
		return toolhub.Bearer{}, spent
	case refused && refusal.Code == oauthclient.InvalidClient:
		return toolhub.Bearer{}, failed("does not accept the client; check its ID and secret, or authorize again")
	case refused:
		return toolhub.Bearer{}, failed(fmt.Sprintf("refused to give a token, with the status %d", refusal.Status))
	case err != nil:
		return toolhub.Bearer{}, step.Blame(ctx, failed("gave no usable token"))
	}
	return toolhub.Bearer{Access: core.Secret(token.AccessToken), Refresh: core.Secret(token.RefreshToken), ExpiresAt: token.Expiry}, nil
}

func clientOf(issuer toolhub.Issuer) oauthclient.Client {
	return oauthclient.Client{ID: issuer.Client.ID, Secret: issuer.Client.Secret, TokenURL: issuer.TokenURL, SecretInBody: issuer.SecretInBody}
}

func failed(how string) *core.ServiceError {
	return toolhub.ErrOAuthFailed.WithMessage("the authorization server " + how)
}
