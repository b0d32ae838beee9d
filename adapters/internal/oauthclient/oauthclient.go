// Package oauthclient is what Guildhall's OAuth clients share: registering, asking
// for a token, and telling a refusal from a server that is down.
package oauthclient

import (
	"context"
	"net/url"
	"slices"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/guildhall-hq/guildhall/core"
)

// The ways in which a client proves itself at a token endpoint.
const (
	MethodNone  = "none"
	methodBasic = "client_secret_basic"
	methodPost  = "client_secret_post"
)

// Client is one client of one token endpoint.
type Client struct {
	ID     string
	Secret core.Secret
	// ExpiresAt is zero for a secret that never expires.
	ExpiresAt time.Time
	TokenURL  string
	// SecretInBody is whether the server wants the secret there, and not in a header.
	SecretInBody bool
}

// TokenRequest asks a token endpoint, through the HTTP client that its context holds.
type TokenRequest func(context.Context) (*oauth2.Token, error)

// WantsSecretInBody reads a server's token_endpoint_auth_methods_supported.
func WantsSecretInBody(methods []string) bool {
	return slices.Contains(methods, methodPost) && !slices.Contains(methods, methodBasic)
}

// Config returns the client as x/oauth2 takes it.
func (c Client) Config() oauth2.Config {
	return oauth2.Config{ClientID: c.ID, ClientSecret: c.Secret.Reveal(), Endpoint: oauth2.Endpoint{TokenURL: c.TokenURL, AuthStyle: c.style()}}
}

// Grant returns a request with any grant_type. It borrows the client-credentials
// request, the only one in x/oauth2 whose parameters can all be chosen.
func (c Client) Grant(parameters url.Values) TokenRequest {
	config := clientcredentials.Config{ClientID: c.ID, ClientSecret: c.Secret.Reveal(), TokenURL: c.TokenURL, AuthStyle: c.style(), EndpointParams: parameters}
	return config.Token
}

// style is never left to x/oauth2 to find out, which would send a one-time grant twice.
func (c Client) style() oauth2.AuthStyle {
	if c.SecretInBody || c.Secret == "" {
		return oauth2.AuthStyleInParams
	}
	return oauth2.AuthStyleInHeader
}
