package passwords_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/alexedwards/argon2id"

	"github.com/guildhall-hq/guildhall/adapters/passwords"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func hashOf(t *testing.T, password core.Secret) identity.PasswordHash {
	t.Helper()
	hash, err := passwords.NewHasher().Hash(t.Context(), password)
	if err != nil {
		t.Fatal(err)
	}
	return hash
}

func TestHashIsSaltedArgon2id(t *testing.T) {
	first, second := hashOf(t, "a password"), hashOf(t, "a password")

	if !strings.HasPrefix(string(first), "$argon2id$v=19$m=19456,t=2,p=1$") || first == second {
		t.Errorf("one password hashed to %s and %s", first, second)
	}
}

func TestMatches(t *testing.T) {
	long := core.Secret(strings.Repeat("x", 200))
	hash := hashOf(t, long+"caf\u00e9")
	older, err := argon2id.CreateHash("a password", &argon2id.Params{Memory: 64, Iterations: 1, Parallelism: 1, SaltLength: 8, KeyLength: 16})
	if err != nil {
		t.Fatal(err)
	}

	for name, tt := range map[string]struct {
		hash     identity.PasswordHash
		password core.Secret
		want     bool
	}{
		"the same":                     {hash, long + "caf\u00e9", true},
		"composed another way":         {hash, long + "cafe\u0301", true},
		"different only at its end":    {hash, long + "cafe", false},
		"with a space after it":        {hash, long + "caf\u00e9 ", false},
		"a hash with older parameters": {identity.PasswordHash(older), "a password", true},
		"no hash and no password":      {"", "", false},
	} {
		t.Run(name, func(t *testing.T) {
			if got, err := passwords.NewHasher().Matches(t.Context(), tt.hash, tt.password); got != tt.want || err != nil {
				t.Errorf("Matches() = %t, %v, want %t", got, err, tt.want)
			}
		})
	}
}

func TestDamagedHashIsAnError(t *testing.T) {
	if matches, err := passwords.NewHasher().Matches(t.Context(), "a password", "a password"); matches || err == nil {
		t.Errorf("Matches() = %t, %v, want an error", matches, err)
	}
}

func TestCancelledCallerIsNotServed(t *testing.T) {
	hasher := passwords.NewHasher()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	// More than may wait at once, so each must have given up its place.
	for _, hash := range slices.Repeat([]identity.PasswordHash{hashOf(t, "a password"), ""}, 100) {
		if _, err := hasher.Matches(ctx, hash, "a password"); !errors.Is(err, context.Canceled) {
			t.Errorf("Matches(%q) failed with %v, want context.Canceled", hash, err)
		}
	}
}
