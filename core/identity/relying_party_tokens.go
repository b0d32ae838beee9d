package identity

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

var errNoGrantForToken = core.ErrUnauthenticated.WithMessage("the token's user has granted its client no access here, or has not linked their account")

// grantFor returns the grant under which an app presents the provider's access
// token. Only what the provider said is cached: the grant is read every time.
func (p *RelyingParty) grantFor(ctx context.Context, credentials CredentialRepository, token core.Secret) (Grant, error) {
	find := func(ctx context.Context, said AccessToken) (Grant, error) {
		grant, err := credentials.FindAppClient(ctx, said.Person, said.Client)
		if errors.Is(err, ErrAppGrantNotFound) {
			return Grant{}, errNoGrantForToken
		}
		return grant, err
	}
	said, err := p.deps.Cache.Load(ctx, hashToken(token), func(ctx context.Context) (AccessToken, error) {
		return p.accept(ctx, token, find)
	})
	if err != nil {
		return Grant{}, err
	}
	return find(ctx, said)
}

// accept returns what a token says, once it is known to be good for this installation.
func (p *RelyingParty) accept(ctx context.Context, token core.Secret, find func(context.Context, AccessToken) (Grant, error)) (AccessToken, error) {
	own, err := p.client(ctx)
	if errors.Is(err, ErrAppInstanceNotFound) {
		return AccessToken{}, core.ErrUnauthenticated
	} else if err != nil {
		return AccessToken{}, err
	}
	said, err := p.deps.Provider.Inspect(ctx, token)
	publicURL := p.deps.Policy.Policy().PublicURL
	switch {
	case err != nil:
		return AccessToken{}, err
	case !said.Person.valid() || said.Client == "" || said.Client == own.ID || !core.IsText(string(said.Client)):
		return AccessToken{}, core.ErrUnauthenticated.WithMessage("the token names no user, or no app as its client")
	case said.isFor(own.ID, publicURL):
		return said, nil
	}
	// The provider is not troubled for an app that nobody has approved.
	if _, err := find(ctx, said); err != nil {
		return AccessToken{}, err
	}
	exchanged, err := p.deps.Provider.Exchange(ctx, own, token)
	switch {
	case err != nil:
		return AccessToken{}, err
	case !exchanged.isFor(own.ID, publicURL) || exchanged.Person != said.Person:
		return AccessToken{}, core.ErrUnauthenticated.WithMessage("the provider exchanged the token for one that is for another audience or user")
	case exchanged.ExpiresAt.Before(said.ExpiresAt):
		said.ExpiresAt = exchanged.ExpiresAt
	}
	return said, nil
}
