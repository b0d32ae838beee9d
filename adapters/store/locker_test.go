package store_test

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestOneCallerAtATimeHoldsAKey(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, config store.Config) {
		db := storetest.Open(t, config)
		nodes := []core.Locker{store.NewLocker(db)}
		if config.URL != "" {
			nodes = append(nodes, store.NewLocker(storetest.Open(t, config)))
		}
		// More keys than the pool has connections, each holder needing one more.
		var holders [25]atomic.Int32
		storetest.Must(t, errors.Join(storetest.Race(4*len(holders), func(i int) error {
			key := i % len(holders)
			return nodes[i%len(nodes)].WithLock(t.Context(), strconv.Itoa(key), func(ctx context.Context) error {
				defer holders[key].Add(-1)
				if holders[key].Add(1) > 1 {
					return errors.New("two callers hold one key")
				}
				return db.Write(ctx, core.InstallationOrgID, db.Ping)
			})
		})...))

		storetest.Must(t, nodes[0].WithLock(t.Context(), "held", func(ctx context.Context) error {
			other := nodes[len(nodes)-1]
			brief, cancel := context.WithTimeout(ctx, 50*time.Millisecond)
			defer cancel()
			storetest.WantError(t, other.WithLock(brief, "held", db.Ping), context.DeadlineExceeded)
			return other.WithLock(ctx, "free", db.Ping)
		}))
		failure := errors.New("the holder's own")
		storetest.WantError(t, nodes[len(nodes)-1].WithLock(t.Context(), "held", func(context.Context) error { return failure }), failure)
	})
}
