package identity_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestAPasswordOfEightTo256CharactersIsHashedAsTyped(t *testing.T) {
	for _, chosen := range []core.Secret{" spaces ", core.Secret(strings.Repeat("é", 256))} {
		f := newFixture(t)
		f.findAccount()
		f.findMemberships()
		f.hash(chosen)
		f.storePassword("")

		servicetest.WantSuccess(t, f.accountService().ResetPassword(t.Context(), system, identity.ResetPassword{Email: account.Email, Password: chosen}))
	}
}

func TestAnyOtherPasswordIsRefusedUnhashed(t *testing.T) {
	for name, chosen := range map[string]string{
		"empty":         "",
		"too short":     strings.Repeat("é", 7),
		"too long":      strings.Repeat("a", 257),
		"NUL":           "correct\x00horse",
		"invalid UTF-8": "correct\xffhorse",
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findAccount()
			f.findMemberships()

			err := f.accountService().ResetPassword(t.Context(), system, identity.ResetPassword{Email: account.Email, Password: core.Secret(chosen)})

			f.WantFailure(err, core.ErrInvalidInput, "password")
		})
	}
}

// guessing is a login form where every address has the same password, behind a
// throttle that counts within one window.
type guessing struct {
	*fixture
	counts        map[string]int
	tested        int
	hasherFailure error
}

func newGuessing(t *testing.T) *guessing {
	g, anything := &guessing{fixture: newFixture(t), counts: map[string]int{}}, gomock.Any()
	g.throttle.EXPECT().Take(anything, anything, anything).AnyTimes().DoAndReturn(func(key string, limit int, window time.Duration) time.Duration {
		if g.counts[key] >= limit {
			return window
		}
		g.counts[key]++
		return 0
	})
	g.throttle.EXPECT().Refund(anything).AnyTimes().Do(func(key string) { g.counts[key]-- })
	g.hasher.EXPECT().Matches(anyCtx, anything, anything).AnyTimes().DoAndReturn(func(_ context.Context, _ identity.PasswordHash, guess core.Secret) (bool, error) {
		g.tested++
		return guess == password, g.hasherFailure
	})
	g.accounts.EXPECT().GetByEmail(anyCtx, anything).AnyTimes().Return(account, nil)
	g.findMemberships(member).AnyTimes()
	g.lockAccount().AnyTimes()
	g.makeToken().AnyTimes()
	g.sessions.EXPECT().Create(anyCtx, anything, anything).AnyTimes()
	return g
}

func (g *guessing) try(email core.Email, from identity.ClientAddress, guess core.Secret) error {
	return errOf(g.logIn(identity.LogIn{Email: email, Password: guess, Client: from}))
}

func TestWrongPasswordsAreLimited(t *testing.T) {
	type origin func(nth int) (core.Email, identity.ClientAddress)
	tests := map[string]struct {
		limit  int
		origin origin
	}{
		"for one address from one client, however it is spelt": {10, func(nth int) (core.Email, identity.ClientAddress) {
			return core.Email(strings.Repeat(" ", nth)) + "Member@example.com", client
		}},
		"from one client": {100, func(nth int) (core.Email, identity.ClientAddress) {
			return core.Email(fmt.Sprintf("member%d@example.com", nth)), client
		}},
		"for one address": {100, func(nth int) (core.Email, identity.ClientAddress) {
			return account.Email, identity.ClientAddress(fmt.Sprintf("192.0.2.%d", nth))
		}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			g := newGuessing(t)
			for nth := range tt.limit {
				email, from := tt.origin(nth)
				servicetest.WantError(t, g.try(email, from, "wrong"), identity.ErrInvalidCredentials)
			}
			email, from := tt.origin(tt.limit)

			err := g.try(email, from, password)

			g.WantFailure(err, core.ErrRateLimited)
			servicetest.WantEqual(t, core.AsServiceError(err).RetryAfter, 15*time.Minute)
			servicetest.WantEqual(t, g.tested, tt.limit)
		})
	}
}

func TestOneStrangersGuessesDoNotLockTheOwnerOut(t *testing.T) {
	g := newGuessing(t)
	for range 10 {
		servicetest.WantError(t, g.try(account.Email, "198.51.100.1", "wrong"), identity.ErrInvalidCredentials)
	}
	for range 100 {
		servicetest.WantError(t, g.try(account.Email, "198.51.100.1", "wrong"), core.ErrRateLimited)
	}

	servicetest.WantSuccess(t, g.try(account.Email, client, password))
}

func TestOnlyAWrongPasswordUsesUpAnAttempt(t *testing.T) {
	g := newGuessing(t)
	servicetest.WantSuccess(t, g.try(account.Email, client, password))
	g.counts["email "+string(account.Email)] += 100

	servicetest.WantError(t, g.try(account.Email, client, password), core.ErrRateLimited)

	servicetest.WantEqual(t, slices.Sorted(maps.Values(g.counts)), []int{0, 0, 100})
}

func TestAPasswordThatCouldNotBeTestedUsesUpNoAttempt(t *testing.T) {
	g := newGuessing(t)
	g.hasherFailure = core.ErrRateLimited

	servicetest.WantError(t, g.try(account.Email, client, password), core.ErrRateLimited)

	servicetest.WantEqual(t, slices.Sorted(maps.Values(g.counts)), []int{0, 0, 0})
}

func TestAHugeAddressDoesNotFillTheThrottle(t *testing.T) {
	g := newGuessing(t)

	servicetest.WantError(t, g.try(core.Email(strings.Repeat("a", 1<<20)), client, "wrong"), identity.ErrInvalidCredentials)

	for key := range g.counts {
		servicetest.WantEqual(t, len(key) < 300, true)
	}
}
