package identity

import (
	"cmp"
	"crypto/subtle"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// attemptLifetime is how long a person has at the provider.
	attemptLifetime      = 10 * time.Minute
	maxAttemptsPerMinute = 120
	maxNextLength        = 2000

	// maxConfirmInterval bounds how long a revocation at the provider goes unnoticed.
	maxConfirmInterval = 15 * time.Minute
	// confirmRetryDelay keeps requests from queueing for a provider that is down.
	confirmRetryDelay = 2 * time.Second
	// unconfirmedLifetime is that of a login for which the provider gave no refresh token.
	unconfirmedLifetime = 12 * time.Hour
)

// SignOn is the provider's word for one login, in whichever org that is now. It is
// for repositories: no service returns one.
type SignOn struct {
	ID       core.ID
	Issuer   Issuer
	ClientID ClientID
	Refresh  core.Secret
	// ConfirmAt is when the provider must be asked again.
	ConfirmAt time.Time
	// RetryAt is set after it could not be asked.
	RetryAt   time.Time
	CreatedAt time.Time
}

// SignOnAttempt is a visit to the provider from which a browser has yet to return.
type SignOnAttempt struct {
	// Secret is the hash of what the browser holds.
	Secret      TokenHash
	RedirectURI string
	Next        string
	Org         Slug
	Invite      TokenHash
	// LinkingLogin is set when the attempt is to link that login's account.
	LinkingLogin core.CredentialID
	CreatedAt    time.Time
}

// BeginSignOn is the input of [SignOnService.Begin] and [SignOnService.BeginLink].
type BeginSignOn struct {
	// RedirectURI must lead to [SignOnService.Complete].
	RedirectURI string
	// Next is handed back on completion, unread.
	Next string
	// Org is the org to enter, or to ask to join. It defaults to the person's first
	// and, if they have none, to the policy's home org.
	Org Slug
	// Invite is the token of an invite to accept on the way.
	Invite core.Secret
	Client ClientAddress
}

// SignOnStart says where to send a browser, and what it must bring back.
type SignOnStart struct {
	URL string
	// Secret belongs in a cookie, which ties the provider's answer to this browser.
	Secret    core.Secret
	ExpiresAt time.Time
}

// SignOnCallback is what a browser brings back from the provider.
type SignOnCallback struct {
	// Secret is that of [SignOnStart]. The rest is the provider's.
	Secret core.Secret
	State  core.Secret
	Code   core.Secret
	Issuer Issuer
	Error  string
}

// SignOnResult is a completed sign-on.
type SignOnResult struct {
	// Login is zero if Linked, since the person is logged in already.
	Login  Login
	Linked bool
	Next   string
}

func newAttempt(in BeginSignOn, secret core.Secret, now time.Time) (SignOnAttempt, error) {
	var check core.Check
	attempt := SignOnAttempt{
		Secret: hashToken(secret), RedirectURI: check.URL("redirect_uri", in.RedirectURI), CreatedAt: now,
		Next: check.Line("next", in.Next, 0, maxNextLength), Org: core.Fold(Slug(check.Line("org", string(in.Org), 0, maxNameLength))),
	}
	if in.Invite != "" {
		attempt.Invite = hashToken(in.Invite)
	}
	return attempt, check.Err()
}

// handshake derives its parts from the browser's secret, so that none is stored.
func (a SignOnAttempt) handshake(secret core.Secret) Handshake {
	derive := func(purpose core.Secret) core.Secret { return core.Secret(hashToken(purpose + " " + secret)) }
	return Handshake{RedirectURI: a.RedirectURI, State: derive("state"), Nonce: derive("nonce"), Verifier: derive("verifier")}
}

// answersItsSecret reports whether the provider's answer is for the browser that brings it.
func (c SignOnCallback) answersItsSecret() bool {
	return c.Secret != "" && subtle.ConstantTimeCompare([]byte(c.State), []byte(SignOnAttempt{}.handshake(c.Secret).State)) == 1
}

// accepts checks the issuer before it believes anything else, as RFC 9207 asks.
func (a SignOnAttempt) accepts(actor core.ActorContext, callback SignOnCallback, issuer Issuer, now time.Time) error {
	switch {
	case !now.Before(a.CreatedAt.Add(attemptLifetime)), a.LinkingLogin != "" && a.LinkingLogin != actor.Credential.ID:
		return ErrInvalidSignOnState
	case callback.Issuer != "" && callback.Issuer != issuer:
		return ErrSignOnFailed.WithMessage("the answer came from another provider")
	case callback.Error != "" || callback.Code == "":
		return ErrSignOnFailed.WithMessage("the provider refused, or you declined").WithCause(core.ErrUpstreamFailed.WithMessage(callback.Error))
	}
	return nil
}

// confirmed keeps the old refresh token if no new one came.
func (s SignOn) confirmed(token ProviderToken, now time.Time) SignOn {
	s.Refresh, s.ConfirmAt, s.RetryAt = cmp.Or(token.Refresh, s.Refresh), now.Add(maxConfirmInterval), time.Time{}
	switch {
	case s.Refresh == "":
		s.ConfirmAt = now.Add(unconfirmedLifetime)
	case !token.ExpiresAt.IsZero() && token.ExpiresAt.Before(s.ConfirmAt):
		s.ConfirmAt = token.ExpiresAt
	}
	return s
}

// terms returns the limits of a login that rests on the sign-on.
func (s SignOn) terms() Session {
	if s.Refresh == "" {
		return Session{SignOnID: s.ID, ExpiresAt: s.ConfirmAt}
	}
	return Session{SignOnID: s.ID, ExpiresAt: s.CreatedAt.Add(sessionLifetime)}
}
