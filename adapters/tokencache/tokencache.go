// Package tokencache remembers, in this process's memory, what the sign-on provider
// has said of access tokens.
package tokencache

import (
	"context"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const capacity = 10_000

type cache struct {
	clock     core.Clock
	accepted  *lru.Cache[identity.TokenHash, identity.AccessToken]
	accepting singleflight.Group
}

// New returns an empty cache.
func New(clock core.Clock) identity.AccessTokenCache {
	accepted, _ := lru.New[identity.TokenHash, identity.AccessToken](capacity) // It fails only for a capacity below 1.
	return &cache{clock: clock, accepted: accepted}
}

func (c *cache) Load(ctx context.Context, hash identity.TokenHash, accept func(context.Context) (identity.AccessToken, error)) (identity.AccessToken, error) {
	result, err, _ := c.accepting.Do(string(hash), func() (any, error) {
		if token, held := c.accepted.Get(hash); held && c.clock.Now().Before(token.ExpiresAt) {
			return token, nil
		}
		// Others may be waiting for the outcome when this caller leaves.
		token, err := accept(context.WithoutCancel(ctx))
		if err == nil {
			c.accepted.Add(hash, token)
		}
		return token, err
	})
	token, _ := result.(identity.AccessToken)
	return token, err
}
