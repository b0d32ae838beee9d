// Package passwords hashes passwords with Argon2id.
package passwords

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/alexedwards/argon2id"
	"golang.org/x/sync/semaphore"
	"golang.org/x/text/unicode/norm"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// params are OWASP's for Argon2id. A hash records its own, so they can be raised.
var params = argon2id.Params{Memory: 19 * 1024, Iterations: 2, Parallelism: 1, SaltLength: 16, KeyLength: 32}

// These bound the memory that a flood of logins can take, and how long one of them waits.
const (
	maxConcurrent = 1
	maxAdmitted   = 32
)

var errBusy = core.ErrRateLimited.WithMessage("too many passwords are being checked; try again shortly").WithRetryAfter(time.Second)

type hasher struct {
	// admitted counts those who wait for a slot too.
	admitted, slots *semaphore.Weighted
}

// NewHasher returns an Argon2id hasher. It fails with [core.ErrRateLimited] when too many are waiting for it.
func NewHasher() identity.PasswordHasher {
	return hasher{admitted: semaphore.NewWeighted(maxAdmitted), slots: semaphore.NewWeighted(maxConcurrent)}
}

func (h hasher) Hash(ctx context.Context, password core.Secret) (identity.PasswordHash, error) {
	if err := h.acquire(ctx); err != nil {
		return "", err
	}
	defer h.release()
	hash, err := argon2id.CreateHash(normalized(password), &params)
	return identity.PasswordHash(hash), err
}

func (h hasher) Matches(ctx context.Context, hash identity.PasswordHash, password core.Secret) (bool, error) {
	if hash == "" {
		_, err := h.Hash(ctx, password)
		return false, err
	}
	if err := h.acquire(ctx); err != nil {
		return false, err
	}
	defer h.release()
	return argon2id.ComparePasswordAndHash(normalized(password), string(hash))
}

func (h hasher) acquire(ctx context.Context) error {
	if !h.admitted.TryAcquire(1) {
		return errBusy
	}
	err := h.slots.Acquire(ctx, 1)
	if err != nil {
		h.admitted.Release(1)
	}
	return err
}

func (h hasher) release() {
	// Left to the collector, a hash's memory would pile up in a flood, and stay for minutes in an idle process.
	debug.FreeOSMemory()
	h.slots.Release(1)
	h.admitted.Release(1)
}

// normalized makes an accented letter the same whichever way a keyboard composes it.
func normalized(password core.Secret) string { return norm.NFC.String(password.Reveal()) }
