package ratelimit_test

import (
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/ratelimit"
)

// wantWaits takes once for each wait, under a limit of two a minute.
func wantWaits(t *testing.T, limiter *ratelimit.Limiter, key string, waits ...time.Duration) {
	t.Helper()
	for i, want := range waits {
		if got := limiter.Take(key, 2, time.Minute); got != want {
			t.Fatalf("attempt %d on %q waits %s, want %s", i+1, key, got, want)
		}
	}
}

func TestWindowStartsAtAKeysFirstAttempt(t *testing.T) {
	clock := mocks.NewClock()
	limiter := ratelimit.New(clock)
	wantWaits(t, limiter, "busy", 0)

	clock.Advance(20 * time.Second)
	wantWaits(t, limiter, "busy", 0, 40*time.Second, 40*time.Second)
	wantWaits(t, limiter, "other", 0, 0, time.Minute)

	clock.Advance(40 * time.Second)
	wantWaits(t, limiter, "busy", 0, 0, time.Minute)
}

func TestRefundGivesBackOnlyWhatWasCounted(t *testing.T) {
	limiter := ratelimit.New(mocks.NewClock())
	wantWaits(t, limiter, "key", 0, 0, time.Minute, time.Minute)

	limiter.Refund("key")
	wantWaits(t, limiter, "key", 0, time.Minute)

	for range 5 {
		limiter.Refund("key")
	}
	wantWaits(t, limiter, "key", 0, 0, time.Minute)
}

func TestNewLimitAppliesToThePresentWindow(t *testing.T) {
	limiter := ratelimit.New(mocks.NewClock())
	wantWaits(t, limiter, "key", 0, 0, time.Minute)

	if wait := limiter.Take("key", 3, time.Minute); wait != 0 {
		t.Errorf("under a higher limit the wait is %s", wait)
	}
}

func TestParallelAttemptsCannotOutrunTheLimit(t *testing.T) {
	limiter := ratelimit.New(mocks.NewClock())
	var (
		admitted atomic.Int32
		callers  sync.WaitGroup
	)
	for range 100 {
		callers.Go(func() {
			if limiter.Take("key", 10, time.Minute) == 0 {
				admitted.Add(1)
			}
		})
	}
	callers.Wait()

	if admitted.Load() != 10 {
		t.Errorf("%d attempts were admitted, want 10", admitted.Load())
	}
}

func TestFloodOfKeysDisplacesOnlyQuietOnes(t *testing.T) {
	limiter := ratelimit.New(mocks.NewClock())
	wantWaits(t, limiter, "quiet", 0, 0)
	wantWaits(t, limiter, "busy", 0, 0)

	for i := range 60_000 {
		if limiter.Take(strconv.Itoa(i), 2, time.Minute); i%1000 == 0 {
			wantWaits(t, limiter, "busy", time.Minute)
		}
	}

	wantWaits(t, limiter, "quiet", 0)
}
