package identity

import (
	"cmp"
	"context"
	"errors"
	"log/slog"

	"github.com/guildhall-hq/guildhall/core"
)

// AuthService turns a credential into an actor.
type AuthService[C CredentialRepository] struct {
	credentials C
	party       *RelyingParty
	logger      *slog.Logger
	runner      *core.Runner
}

// AuthDeps is what an [AuthService] needs besides its repository.
type AuthDeps struct {
	Runner *core.Runner
	// RelyingParty is nil without single sign-on.
	RelyingParty *RelyingParty
	// Logger hears of failures that do not fail the request. It defaults to slog's.
	Logger *slog.Logger
}

// NewAuthService returns an AuthService.
func NewAuthService[C CredentialRepository](credentials C, deps AuthDeps) *AuthService[C] {
	return &AuthService[C]{credentials: credentials, party: deps.RelyingParty, logger: cmp.Or(deps.Logger, slog.Default()), runner: deps.Runner}
}

// AuthenticateKey returns the actor for an API key, an app's key, or an access token
// that the provider gave an app. It is public. It fails with [core.ErrUnauthenticated]
// or, for an access token, [ErrSignOnUnavailable] or [ErrSignOnMisconfigured].
func (s *AuthService[C]) AuthenticateKey(ctx context.Context, token core.Secret) (core.ActorContext, error) {
	var grant Grant
	var err error
	switch {
	case isAppKey(token):
		grant, err = s.credentials.FindAppKey(ctx, hashToken(token))
	case isJWT(token) && s.party != nil:
		grant, err = s.party.grantFor(ctx, s.credentials, token)
	default:
		grant, err = s.credentials.FindAPIKey(ctx, hashToken(token))
	}
	return s.admit(ctx, grant, err)
}

// AuthenticateSession returns the actor for a login's token. It is public. It
// fails with [core.ErrUnauthenticated] or, when a sign-on is due to be confirmed,
// [ErrSignOnUnavailable] or [ErrSignOnMisconfigured].
func (s *AuthService[C]) AuthenticateSession(ctx context.Context, token core.Secret) (core.ActorContext, error) {
	grant, err := s.credentials.FindSession(ctx, hashToken(token))
	if err == nil && grant.needsConfirming(s.runner.Now()) {
		if err = ErrSessionNotFound; s.party != nil {
			err = s.party.confirm(ctx, grant)
		}
	}
	return s.admit(ctx, grant, err)
}

// admit judges the outcome of looking a credential up.
func (s *AuthService[C]) admit(ctx context.Context, grant Grant, err error) (core.ActorContext, error) {
	now := s.runner.Now()
	switch {
	case errors.Is(err, ErrAPIKeyNotFound), errors.Is(err, ErrSessionNotFound), errors.Is(err, ErrAppGrantNotFound):
		return core.ActorContext{}, core.ErrUnauthenticated.WithMessage("the credential is unknown, or has been revoked")
	case err != nil:
		return core.ActorContext{}, core.AsServiceError(err)
	case grant.expired(now):
		return core.ActorContext{}, core.ErrUnauthenticated.WithMessage("the credential has expired")
	}
	actor := grant.actor()
	if now.Sub(grant.LastUsedAt) >= useRecordInterval {
		s.recordUse(ctx, actor)
	}
	return actor, nil
}

// recordUse does not fail the request: reads must go on when the disk is full.
func (s *AuthService[C]) recordUse(ctx context.Context, actor core.ActorContext) {
	err := core.Do(ctx, s.runner, actor, opRecordUse, func(ctx context.Context, w *core.Work) error {
		return s.credentials.RecordUse(ctx, actor.OrgID, actor.Credential, w.Now())
	})
	if err != nil {
		s.logger.WarnContext(ctx, "could not record the use of a credential", "credential_id", actor.Credential.ID, "error", err)
	}
}
