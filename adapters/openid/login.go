package openid

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/guildhall-hq/guildhall/adapters/internal/oauthclient"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var errBadIDToken = identity.ErrSignOnFailed.WithMessage("the provider's ID token is not valid; the server's log says why")

// personClaims are in an ID token, or else at the userinfo endpoint.
type personClaims struct {
	Name     string     `json:"name"`
	Email    core.Email `json:"email"`
	Verified truth      `json:"email_verified"`
	// Party is the client that the token was issued to, if it says.
	Party identity.ClientID `json:"azp"`
}

// truth is a boolean that some providers write as a string.
type truth bool

func (t *truth) UnmarshalJSON(raw []byte) error {
	*t = string(raw) == "true" || string(raw) == `"true"`
	return nil
}

func (p *provider) scopes(found *discovery) []string {
	scopes := p.config.Scopes
	if len(scopes) == 0 {
		if scopes = []string{"email", "profile"}; slices.Contains(found.Scopes, oidc.ScopeOfflineAccess) {
			scopes = append(scopes, oidc.ScopeOfflineAccess)
		}
	}
	if !slices.Contains(scopes, oidc.ScopeOpenID) {
		scopes = append([]string{oidc.ScopeOpenID}, scopes...)
	}
	return scopes
}

func (p *provider) LoginURL(ctx context.Context, client identity.ProviderClient, handshake identity.Handshake) (string, error) {
	found, err := p.discover(ctx)
	if err != nil {
		return "", err
	}
	config := found.client(client).Config()
	config.Endpoint.AuthURL, config.RedirectURL, config.Scopes = found.AuthURL, handshake.RedirectURI, p.scopes(found)
	options := []oauth2.AuthCodeOption{oauth2.S256ChallengeOption(handshake.Verifier.Reveal()), oidc.Nonce(handshake.Nonce.Reveal())}
	// OpenID Connect has a provider ignore offline_access without it.
	if slices.Contains(config.Scopes, oidc.ScopeOfflineAccess) {
		options = append(options, oauth2.SetAuthURLParam("prompt", "consent"))
	}
	for name := range p.config.AuthParams {
		options = append(options, oauth2.SetAuthURLParam(name, p.config.AuthParams.Get(name)))
	}
	return config.AuthCodeURL(handshake.State.Reveal(), options...), nil
}

func (p *provider) Redeem(ctx context.Context, client identity.ProviderClient, handshake identity.Handshake, code core.Secret) (identity.Profile, identity.ProviderToken, error) {
	found, err := p.recent(ctx)
	if err != nil {
		return identity.Profile{}, identity.ProviderToken{}, err
	}
	config := found.client(client).Config()
	config.RedirectURL = handshake.RedirectURI
	token, err := p.token(ctx, func(ctx context.Context) (*oauth2.Token, error) {
		return config.Exchange(ctx, code.Reveal(), oauth2.VerifierOption(handshake.Verifier.Reveal()))
	}, spentOrRefused)
	if err != nil {
		return identity.Profile{}, identity.ProviderToken{}, err
	}
	profile, err := p.profile(ctx, found, client.ID, handshake.Nonce, token)
	return profile, kept(token), err
}

func (p *provider) Refresh(ctx context.Context, client identity.ProviderClient, refresh core.Secret) (identity.ProviderToken, error) {
	found, err := p.recent(ctx)
	if err != nil {
		return identity.ProviderToken{}, err
	}
	token, err := p.token(ctx, found.client(client).Grant(url.Values{"grant_type": {"refresh_token"}, "refresh_token": {refresh.Reveal()}}), spentOrRefused)
	if err != nil {
		return identity.ProviderToken{}, err
	}
	return kept(token), nil
}

func (p *provider) profile(ctx context.Context, found *discovery, client identity.ClientID, nonce core.Secret, token *oauth2.Token) (identity.Profile, error) {
	raw, _ := token.Extra("id_token").(string)
	verified, err := p.verify(ctx, found, raw, client, errBadIDToken)
	if err != nil {
		return identity.Profile{}, err
	}
	var claims personClaims
	if err := verified.Claims(&claims); err != nil {
		return identity.Profile{}, errBadIDToken.WithCause(err)
	}
	if verified.Nonce != nonce.Reveal() || cmp.Or(claims.Party, client) != client {
		return identity.Profile{}, identity.ErrSignOnFailed.WithMessage("the provider's ID token belongs to another sign-on")
	}
	if claims.Email == "" && found.provider.UserInfoEndpoint() != "" {
		if claims, err = p.userInfo(ctx, found, token, verified.Subject); err != nil {
			return identity.Profile{}, err
		}
	}
	return identity.Profile{
		ProviderIdentity: identity.ProviderIdentity{Issuer: p.config.Issuer, Subject: verified.Subject},
		Name:             claims.Name, Email: claims.Email, EmailVerified: bool(claims.Verified),
	}, nil
}

func (p *provider) userInfo(ctx context.Context, found *discovery, token *oauth2.Token, subject string) (claims personClaims, _ error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	step := oauthclient.NewStep(p.http)
	info, err := found.provider.UserInfo(oidc.ClientContext(ctx, step.HTTP), oauth2.StaticTokenSource(token))
	if err != nil || info.Subject != subject || info.Claims(&claims) != nil {
		return personClaims{}, blame(ctx, step, refused("did not say who you are at its userinfo endpoint"))
	}
	return claims, nil
}

// spentOrRefused takes only invalid_grant for the provider's word that a code or a token is no good.
func spentOrRefused(refusal oauthclient.Refusal) error {
	if refusal.Code == oauthclient.InvalidGrant {
		return identity.ErrSignOnFailed.WithCause(refusal)
	}
	return refused("refused to give a token").WithCause(refusal)
}

func kept(token *oauth2.Token) identity.ProviderToken {
	return identity.ProviderToken{Refresh: core.Secret(token.RefreshToken), ExpiresAt: token.Expiry}
}
