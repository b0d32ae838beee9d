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

// maxConcurrent bounds the memory that a flood of logins can take.
const maxConcurrent = 2

// idleAfter is when hashing's memory goes back to the system. An idle process
// collects no garbage, and would otherwise keep it for minutes.
const idleAfter = time.Second

type hasher struct {
	slots *semaphore.Weighted
	idle  *time.Timer
}

// NewHasher returns an Argon2id hasher.
func NewHasher() identity.PasswordHasher {
	idle := time.AfterFunc(idleAfter, debug.FreeOSMemory)
	idle.Stop()
	return hasher{slots: semaphore.NewWeighted(maxConcurrent), idle: idle}
}

func (h hasher) Hash(ctx context.Context, password core.Secret) (identity.PasswordHash, error) {
	if err := h.slots.Acquire(ctx, 1); err != nil {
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
	if err := h.slots.Acquire(ctx, 1); err != nil {
		return false, err
	}
	defer h.release()
	return argon2id.ComparePasswordAndHash(normalized(password), string(hash))
}

func (h hasher) release() {
	h.slots.Release(1)
	h.idle.Reset(idleAfter)
}

// normalized makes an accented letter the same whichever way a keyboard composes it.
func normalized(password core.Secret) string { return norm.NFC.String(password.Reveal()) }
