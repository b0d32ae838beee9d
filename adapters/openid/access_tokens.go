package openid

import (
	"cmp"
	"context"
	"net/url"

	"github.com/guildhall-hq/guildhall/adapters/internal/oauthclient"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// RFC 8693's names.
const (
	grantTokenExchange = "urn:ietf:params:oauth:grant-type:token-exchange" //nolint:gosec // A name, not a credential.
	typeAccessToken    = "urn:ietf:params:oauth:token-type:access_token"   //nolint:gosec // Likewise.
)

var errBadAccessToken = core.ErrUnauthenticated.WithMessage("that is not an access token that the sign-on provider has signed")

type accessClaims struct {
	// RFC 9068 names the client in client_id, and older tokens in azp.
	ClientID identity.ClientID `json:"client_id"`
	Party    identity.ClientID `json:"azp"`
	// Either marks an ID token, which the same keys sign.
	AccessTokenHash string `json:"at_hash"`
	Type            string `json:"typ"`
}

func (p *provider) Inspect(ctx context.Context, token core.Secret) (identity.AccessToken, error) {
	found, err := p.recent(ctx)
	if err != nil {
		return identity.AccessToken{}, err
	}
	verified, err := p.verify(ctx, found, token.Reveal(), "", errBadAccessToken)
	if err != nil {
		return identity.AccessToken{}, err
	}
	var claims accessClaims
	if err := verified.Claims(&claims); err != nil || claims.AccessTokenHash != "" || claims.Type == "ID" {
		return identity.AccessToken{}, errBadAccessToken.WithCause(err)
	}
	return identity.AccessToken{
		Person: identity.ProviderIdentity{Issuer: p.config.Issuer, Subject: verified.Subject},
		Client: cmp.Or(claims.ClientID, claims.Party), Audience: verified.Audience, ExpiresAt: core.Instant(verified.Expiry),
	}, nil
}

func (p *provider) Exchange(ctx context.Context, client identity.ProviderClient, token core.Secret) (identity.AccessToken, error) {
	found, err := p.recent(ctx)
	if err != nil {
		return identity.AccessToken{}, err
	}
	exchanged, err := p.token(ctx, found.client(client).Grant(url.Values{
		"grant_type": {grantTokenExchange}, "subject_token": {token.Reveal()}, "subject_token_type": {typeAccessToken},
		"requested_token_type": {typeAccessToken}, "audience": {string(client.ID)},
	}), func(refusal oauthclient.Refusal) error {
		return core.ErrUnauthenticated.WithMessage("the token is for another audience, and the provider would not exchange it").WithCause(refusal)
	})
	if err != nil {
		return identity.AccessToken{}, err
	}
	return p.Inspect(ctx, core.Secret(exchanged.AccessToken))
}
