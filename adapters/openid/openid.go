// Package openid is a client of any OpenID Connect provider.
package openid

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/sync/singleflight"

	"github.com/guildhall-hq/guildhall/adapters/internal/oauthclient"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// timeout bounds one call to the provider.
const timeout = 10 * time.Second

// Config says which provider to use, and how.
type Config struct {
	Issuer identity.Issuer
	// Scopes defaults to openid, email, profile and, if the provider has it, offline_access.
	Scopes []string
	// AuthParams are added to the address of the provider's login page.
	AuthParams url.Values
	// RegistrationToken is RFC 7591's initial access token.
	RegistrationToken core.Secret
}

type provider struct {
	config Config
	clock  core.Clock
	// http may reach private addresses, since only the operator can name the issuer.
	http        *http.Client
	known       atomic.Pointer[discovery]
	discovering singleflight.Group
}

// New returns the provider, which it does not contact until it is needed.
func New(config Config, clock core.Clock) identity.Provider {
	return &provider{config: config, clock: clock, http: &http.Client{Transport: http.DefaultTransport}}
}

func (p *provider) Register(ctx context.Context, redirectURI string) (identity.ProviderClient, error) {
	found, err := p.discover(ctx)
	if err != nil {
		return identity.ProviderClient{}, err
	}
	if found.RegistrationURL == "" {
		return identity.ProviderClient{}, refused("registers no clients; the operator must set oidc_client_id")
	}
	registration := oauthclient.Registration{
		URL: found.RegistrationURL, RedirectURI: redirectURI, Scopes: p.scopes(found), SecretInBody: oauthclient.WantsSecretInBody(found.AuthMethods),
	}
	if slices.Contains(found.GrantTypes, grantTokenExchange) {
		registration.MoreGrantTypes = []string{grantTokenExchange}
	}
	through := &http.Client{Transport: p.http.Transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	if token := p.config.RegistrationToken; token != "" {
		through.Transport = &oauth2.Transport{Base: p.http.Transport, Source: oauth2.StaticTokenSource(&oauth2.Token{AccessToken: token.Reveal()})}
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	step := oauthclient.NewStep(through)
	client, ok := step.Register(ctx, registration)
	if !ok {
		return identity.ProviderClient{}, blame(ctx, step, refused(fmt.Sprintf(
			"refused to register a client, with the status %d; the operator must set oidc_registration_token or oidc_client_id", step.Status)))
	}
	return identity.ProviderClient{ID: identity.ClientID(client.ID), Secret: client.Secret, ExpiresAt: client.ExpiresAt}, nil
}

// token asks the token endpoint. It fails with what explain makes of a refusal of the grant itself.
func (p *provider) token(ctx context.Context, request oauthclient.TokenRequest, explain func(oauthclient.Refusal) error) (*oauth2.Token, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	step := oauthclient.NewStep(p.http)
	token, err := step.Token(ctx, request)
	switch refusal, answered := errors.AsType[oauthclient.Refusal](err); {
	case err == nil:
		return token, nil
	case !answered:
		return nil, blame(ctx, step, refused("gave no usable token"))
	case refusal.Code == oauthclient.InvalidClient:
		return nil, refused("does not accept this server's client ID or secret")
	case refusal.Code == "":
		// No OAuth server answers so: it is what stands in front of one that is down.
		return nil, identity.ErrSignOnUnavailable.WithCause(refusal)
	default:
		return nil, blame(ctx, step, explain(refusal))
	}
}

// blame says that the provider is down if the step's last request suggests so.
func blame(ctx context.Context, step *oauthclient.Step, otherwise error) error {
	if fault := step.Blame(ctx, nil); fault != nil {
		return identity.ErrSignOnUnavailable.WithCause(fault)
	}
	if step.Status >= http.StatusInternalServerError || step.Status == http.StatusTooManyRequests {
		return identity.ErrSignOnUnavailable.WithCause(fmt.Errorf("it answered with the status %d", step.Status))
	}
	return otherwise
}

func refused(how string) *core.ServiceError {
	return identity.ErrSignOnMisconfigured.WithMessage("the sign-on provider " + how)
}
