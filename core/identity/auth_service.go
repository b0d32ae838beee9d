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
	logger      *slog.Logger
	runner      *core.Runner
}

// AuthDeps is what an [AuthService] needs besides its repository.
type AuthDeps struct {
	Runner *core.Runner
	// Logger hears of failures that do not fail the request. It defaults to slog's.
	Logger *slog.Logger
}

// NewAuthService returns an AuthService.
func NewAuthService[C CredentialRepository](credentials C, deps AuthDeps) *AuthService[C] {
	return &AuthService[C]{credentials: credentials, logger: cmp.Or(deps.Logger, slog.Default()), runner: deps.Runner}
}

// AuthenticateKey returns the actor for an API key. It is public. It fails with
// [core.ErrUnauthenticated].
func (s *AuthService[C]) AuthenticateKey(ctx context.Context, token core.Secret) (core.ActorContext, error) {
	return s.authenticate(ctx, s.credentials.FindAPIKey, token)
}

// AuthenticateSession returns the actor for a login's token. It is public. It
// fails with [core.ErrUnauthenticated].
func (s *AuthService[C]) AuthenticateSession(ctx context.Context, token core.Secret) (core.ActorContext, error) {
	return s.authenticate(ctx, s.credentials.FindSession, token)
}

func (s *AuthService[C]) authenticate(ctx context.Context, find func(context.Context, TokenHash) (Grant, error), token core.Secret) (core.ActorContext, error) {
	grant, err := find(ctx, hashToken(token))
	now := s.runner.Now()
	switch {
	case errors.Is(err, ErrAPIKeyNotFound), errors.Is(err, ErrSessionNotFound):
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
