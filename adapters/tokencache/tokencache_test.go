package tokencache_test

import (
	"context"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/tokencache"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestATokenIsHeldUntilItExpiresAndAFailureNever(t *testing.T) {
	clock := mocks.NewClock()
	cache, said := tokencache.New(clock), identity.AccessToken{Client: "app", ExpiresAt: clock.Now().Add(time.Minute)}
	load := func(hash identity.TokenHash, failure error) error {
		got, err := cache.Load(t.Context(), hash, func(context.Context) (identity.AccessToken, error) { return said, failure })
		servicetest.WantEqual(t, got, said)
		return err
	}

	servicetest.WantError(t, load("a", core.ErrUnauthenticated), core.ErrUnauthenticated)
	servicetest.WantError(t, load("a", identity.ErrSignOnUnavailable), identity.ErrSignOnUnavailable)
	servicetest.WantSuccess(t, load("a", nil))
	clock.Advance(time.Minute - time.Millisecond)
	servicetest.WantSuccess(t, load("a", core.ErrUnauthenticated))
	servicetest.WantError(t, load("b", core.ErrUnauthenticated), core.ErrUnauthenticated)
	clock.Advance(time.Millisecond)
	servicetest.WantError(t, load("a", core.ErrUnauthenticated), core.ErrUnauthenticated)
}
