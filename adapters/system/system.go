// Package system supplies what the core takes from the machine: time and randomness.
package system

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/oklog/ulid/v2"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type clock struct{}

// NewClock returns the machine's clock.
func NewClock() core.Clock { return clock{} }

func (clock) Now() time.Time { return time.Now() }

type ids struct{ entropy ulid.MonotonicReader }

// NewIDs returns a source of ULIDs that rise within a millisecond too.
func NewIDs() core.IDSource {
	return ids{entropy: &ulid.LockedMonotonicReader{MonotonicReader: ulid.Monotonic(rand.Reader, 0)}}
}

func (s ids) NewID(at time.Time) core.ID {
	const timeBytes = 6
	id := ulid.MustNew(min(uint64(max(at.UnixMilli(), 0)), ulid.MaxTime()), nil)
	// Told the real time, the counter would start afresh whenever transactions of
	// different milliseconds take turns. It fails only to say that it has wrapped round.
	_ = s.entropy.MonotonicRead(0, id[timeBytes:])
	return core.ID(id.String())
}

type tokens struct{}

// NewTokens returns a source of tokens of 52 letters and digits, 260 random bits.
func NewTokens() identity.TokenSource { return tokens{} }

func (tokens) NewToken() core.Secret { return core.Secret(strings.ToLower(rand.Text() + rand.Text())) }

// Timer lets real time pass.
type Timer struct{}

// Sleep returns ctx's error as soon as there is one.
func (Timer) Sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-time.After(duration):
	case <-ctx.Done():
	}
	return ctx.Err()
}
