package toolcache_test

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/toolcache"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// These tests run on synctest's clock, so they take no time and their durations are exact.

var tools = []toolhub.Tool{{Name: "search"}}

// upstream counts its fetches.
type upstream struct {
	takes   time.Duration
	err     error
	fetches atomic.Int32
}

func (u *upstream) fetch(ctx context.Context) ([]toolhub.Tool, error) {
	u.fetches.Add(1)
	time.Sleep(u.takes)
	if err := cmp.Or(ctx.Err(), u.err); err != nil {
		return nil, err
	}
	return tools, nil
}

func wantGlance(t *testing.T, cache toolhub.ToolCache, u *upstream, want []toolhub.Tool, takes time.Duration) {
	t.Helper()
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	began := time.Now()
	servicetest.WantEqual(t, cache.Glance(ctx, "key", u.fetch), want)
	servicetest.WantEqual(t, time.Since(began), takes)
}

func TestASlowServerDelaysOneGlanceAndIsThenListed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cache, slow := toolcache.New(), &upstream{takes: 10 * time.Second}
		wantGlance(t, cache, slow, nil, 2*time.Second)
		cache.Forget("key")
		wantGlance(t, cache, slow, nil, 0)
		time.Sleep(time.Minute)
		wantGlance(t, cache, slow, tools, 0)
		servicetest.WantEqual(t, slow.fetches.Load(), 1)

		// A stale list stands in until the server turns out to have died.
		time.Sleep(5 * time.Minute)
		dying := &upstream{takes: 10 * time.Second, err: core.ErrUpstreamTimeout}
		wantGlance(t, cache, dying, tools, 2*time.Second)
		time.Sleep(9 * time.Second)
		wantGlance(t, cache, dying, nil, 0)
		time.Sleep(15 * time.Second)
		wantGlance(t, cache, &upstream{}, tools, 0)
	})
}

func TestLoadsShareAFetchAndRememberNoFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cache, sound := toolcache.New(), &upstream{takes: time.Second}
		_, err := cache.Load(t.Context(), "key", (&upstream{err: core.ErrUpstreamFailed}).fetch)
		servicetest.WantError(t, err, core.ErrUpstreamFailed)

		hasty, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		_, err = cache.Load(hasty, "key", sound.fetch)
		servicetest.WantEqual(t, errors.Is(err, context.DeadlineExceeded), true)
		for fetches := range int32(2) {
			loaded, err := cache.Load(t.Context(), "key", sound.fetch)
			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, loaded, tools)
			servicetest.WantEqual(t, sound.fetches.Load(), fetches+1)
			cache.Forget("key")
		}
	})
}
