package toolhub

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// refreshPatience bounds the wait for others who are refreshing the same token.
const refreshPatience = 30 * time.Second

// tokenKeeper gives requests their credentials, and refreshes tokens as they need it.
type tokenKeeper[T TokenRepository] struct {
	tokens     T
	authorizer Authorizer
	locker     core.Locker
	runner     *core.Runner
}

// reach runs send against the connection's server. If a token is refused before it
// was due to expire, it runs send once more, with a new one.
func (k tokenKeeper[T]) reach(ctx context.Context, actor core.ActorContext, link LinkedConnection, send func(Endpoint) error) error {
	endpoint := Endpoint{Key: link.key(), URL: link.Server.URL, Headers: link.Config.Headers}
	if link.Connection.AuthType != AuthOAuth {
		return send(endpoint)
	}
	token, err := k.current(ctx, actor, link)
	if err != nil {
		return err
	}
	sendToken := func() error {
		endpoint.Headers = Headers{"Authorization": "Bearer " + token.Bearer.Access}
		return send(endpoint)
	}
	if !token.expired(k.runner.Now()) {
		if err := sendToken(); !errors.Is(err, ErrUpstreamUnauthorized) {
			return err
		}
	}
	if token, err = k.succeeding(ctx, actor, link, token); err != nil {
		return err
	}
	return sendToken()
}

func (k tokenKeeper[T]) current(ctx context.Context, actor core.ActorContext, link LinkedConnection) (Token, error) {
	return core.Read(ctx, k.runner, actor, opRefreshToken, func(ctx context.Context) (Token, error) {
		token, err := k.tokens.Get(ctx, actor.OrgID, link.Connection.ID)
		// The connection has changed since it was read, so the token may be for another URL.
		if err == nil && token.AuthConfigID != link.Config.ID {
			return Token{}, ErrAuthorizationRequired
		}
		return token, err
	})
}

// succeeding returns the token that follows stale. Of all who ask at once, on any
// node, the first refreshes it and the others find it done.
func (k tokenKeeper[T]) succeeding(ctx context.Context, actor core.ActorContext, link LinkedConnection, stale Token) (token Token, err error) {
	// A refresh token may work only once, so a caller who leaves must not lose the next.
	ctx = context.WithoutCancel(ctx)
	waiting, cancel := context.WithTimeout(ctx, refreshPatience)
	defer cancel()
	err = k.locker.WithLock(waiting, "mcp-token "+string(link.Connection.ID), func(context.Context) (err error) {
		if token, err = k.current(ctx, actor, link); err == nil && token.Serial == stale.Serial {
			token, err = k.refresh(ctx, actor, link, token)
		}
		return err
	})
	return token, err
}

func (k tokenKeeper[T]) refresh(ctx context.Context, actor core.ActorContext, link LinkedConnection, before Token) (after Token, err error) {
	after = before
	if link.Config.Client.ID == before.Issuer.Client.ID {
		// An admin may have given the client a new secret.
		after.Issuer.Client = link.Config.Client
	}
	if err = ErrAuthorizationRequired; before.Bearer.Refresh != "" {
		after.Bearer, err = k.authorizer.Refresh(ctx, after.Issuer, before.Bearer.Refresh)
	}
	if errors.Is(err, ErrAuthorizationRequired) {
		return Token{}, cmp.Or(core.Do(ctx, k.runner, actor, opRefreshToken, func(ctx context.Context, _ *core.Work) error {
			return k.tokens.Discard(ctx, before)
		}), err)
	}
	if err != nil {
		return Token{}, err
	}
	after.Bearer.Refresh = cmp.Or(after.Bearer.Refresh, before.Bearer.Refresh)
	return core.Write(ctx, k.runner, actor, opRefreshToken, func(ctx context.Context, w *core.Work) (Token, error) {
		after.Serial = w.NewID()
		return after, k.tokens.Replace(ctx, before, after)
	})
}
