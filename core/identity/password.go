package identity

import (
	"context"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/guildhall-hq/guildhall/core"
)

// PasswordHash is the stored form of a password.
type PasswordHash string

// ClientAddress is where an attempt to log in came from, such as an IP address.
type ClientAddress string

const (
	minPasswordLength = 8
	maxPasswordLength = 256
)

// Wrong passwords allowed in one window. The tight limit is on the pair, so that
// a stranger's guesses do not lock the owner of the address out.
const (
	guessWindow             = 15 * time.Minute
	maxGuessesPerPair       = 10
	maxGuessesPerClient     = 100
	maxGuessesPerEmail      = 100
	maxThrottledEmailLength = 254
)

func checkPassword(check *core.Check, field string, password core.Secret) {
	length := utf8.RuneCountInString(password.Reveal())
	check.That(length >= minPasswordLength && length <= maxPasswordLength && core.IsText(password.Reveal()),
		field, fmt.Sprintf("must be %d to %d characters", minPasswordLength, maxPasswordLength))
}

// passwordGuard is the one way to test a password that a stranger may have sent.
type passwordGuard struct {
	hasher   PasswordHasher
	throttle Throttle
}

// guess is a password offered for an address. The hash is empty when the address
// has no account, and costs the same time and the same attempts.
type guess struct {
	email    core.Email
	hash     PasswordHash
	password core.Secret
	client   ClientAddress
}

// verify fails with wrong, or with core.ErrRateLimited. An attempt is counted
// before it is tested, so parallel guesses cannot outrun the limit.
func (g passwordGuard) verify(ctx context.Context, attempt guess, wrong *core.ServiceError) error {
	email := fmt.Sprintf("%.*s", maxThrottledEmailLength, attempt.email)
	var counted []string
	refund := func() {
		for _, key := range counted {
			g.throttle.Refund(key)
		}
	}
	for _, allowance := range []struct {
		key   string
		limit int
	}{
		{"pair " + string(attempt.client) + " " + email, maxGuessesPerPair},
		{"client " + string(attempt.client), maxGuessesPerClient},
		{"email " + email, maxGuessesPerEmail},
	} {
		if wait := g.throttle.Take(allowance.key, allowance.limit, guessWindow); wait > 0 {
			refund()
			return core.ErrRateLimited.WithMessage("too many wrong passwords; try again later").WithRetryAfter(wait)
		}
		counted = append(counted, allowance.key)
	}
	matches, err := g.hasher.Matches(ctx, attempt.hash, attempt.password)
	if err != nil {
		// It was not tested, and someone who retries through a flood must not be locked out.
		refund()
		return core.AsServiceError(err)
	}
	if !matches {
		return wrong
	}
	refund()
	return nil
}
