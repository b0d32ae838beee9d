package identity

import (
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// SignOnService lets people in through the provider. Do not call it inside a transaction.
type SignOnService[O SignOnRepository, S SessionRepository, A AccountRepository] struct {
	signOns    O
	logins     *LoginService[S, A]
	party      *RelyingParty
	admissions *Admissions
	policy     PolicySource
	provider   Provider
	throttle   Throttle
	tokens     TokenSource
	runner     *core.Runner
}

// SignOnDeps is what a [SignOnService] needs besides its repositories.
type SignOnDeps struct {
	Runner       *core.Runner
	RelyingParty *RelyingParty
	Admissions   *Admissions
	Throttle     Throttle
	Tokens       TokenSource
}

// NewSignOnService returns a SignOnService.
func NewSignOnService[O SignOnRepository, S SessionRepository, A AccountRepository](signOns O, sessions S, accounts A, deps SignOnDeps) *SignOnService[O, S, A] {
	return &SignOnService[O, S, A]{
		signOns: signOns, logins: NewLoginService(sessions, accounts, LoginDeps{Runner: deps.Runner, Tokens: deps.Tokens}),
		party: deps.RelyingParty, policy: deps.RelyingParty.deps.Policy, provider: deps.RelyingParty.deps.Provider,
		admissions: deps.Admissions, throttle: deps.Throttle, tokens: deps.Tokens, runner: deps.Runner,
	}
}

// Methods says how people can log in. It is public.
func (s *SignOnService[O, S, A]) Methods() LoginMethods { return s.policy.Policy().methods() }

// Begin starts a sign-on, and registers a client if none is configured. It is
// public. It fails with [ErrSignOnOff], [core.ErrRateLimited], [core.ErrInvalidInput],
// [core.ErrInvalidContent], [ErrSignOnUnavailable], [ErrSignOnMisconfigured] or
// [ErrAppInstanceInvalid].
func (s *SignOnService[O, S, A]) Begin(ctx context.Context, in BeginSignOn) (SignOnStart, error) {
	return coded(s.begin(ctx, in, ""))
}

// BeginLink is Begin for linking the actor's own account. It also fails with [ErrSessionRequired].
func (s *SignOnService[O, S, A]) BeginLink(ctx context.Context, actor core.ActorContext, in BeginSignOn) (SignOnStart, error) {
	if err := requireSession(actor, OpLinkAccount); err != nil {
		return SignOnStart{}, err
	}
	return coded(s.begin(ctx, in, actor.Credential.ID))
}

// Complete turns the provider's answer into a login or a link, once. It is public:
// the actor is whoever is logged in, or zero, and for a link must be the login that
// began it. It fails with [ErrInvalidSignOnState], [ErrSignOnFailed],
// [ErrSignOnUnavailable] or [ErrSignOnMisconfigured]; for a link, with
// [ErrAlreadyLinked]; and for a login, with [ErrLinkRequired], [ErrAwaitingApproval],
// [ErrInviteNotFound], [ErrInviteForAnother], [ErrAlreadyMember] or [ErrOrgNotFound].
func (s *SignOnService[O, S, A]) Complete(ctx context.Context, actor core.ActorContext, callback SignOnCallback) (SignOnResult, error) {
	if !callback.answersItsSecret() {
		return SignOnResult{}, ErrInvalidSignOnState
	}
	attempt, err := core.Write(ctx, s.runner, installation(), opKeepSignOn, func(ctx context.Context, _ *core.Work) (SignOnAttempt, error) {
		return s.signOns.TakeAttempt(ctx, hashToken(callback.Secret))
	})
	if err != nil {
		return SignOnResult{}, err
	}
	if err := attempt.accepts(actor, callback, s.policy.Policy().Issuer, s.runner.Now()); err != nil {
		return SignOnResult{}, err
	}
	return coded(s.redeem(ctx, actor, attempt, callback))
}

// Prune forgets the attempts that nobody completed, and the tokens of logins that
// have ended. Only the operator may.
func (s *SignOnService[O, S, A]) Prune(ctx context.Context, actor core.ActorContext) error {
	return core.Do(ctx, s.runner, atInstallation(actor), opKeepSignOn, func(ctx context.Context, w *core.Work) error {
		return s.signOns.DeleteUnused(ctx, w.Now().Add(-attemptLifetime))
	})
}

func (s *SignOnService[O, S, A]) begin(ctx context.Context, in BeginSignOn, linking core.CredentialID) (SignOnStart, error) {
	if wait := s.throttle.Take("sign-on "+string(in.Client), maxAttemptsPerMinute, time.Minute); wait > 0 {
		return SignOnStart{}, core.ErrRateLimited.WithRetryAfter(wait)
	}
	secret := s.tokens.NewToken()
	attempt, err := newAttempt(in, secret, s.runner.Now())
	if err != nil {
		return SignOnStart{}, err
	}
	attempt.LinkingLogin = linking
	client, err := s.party.clientFor(ctx, attempt.RedirectURI)
	if err != nil {
		return SignOnStart{}, err
	}
	address, err := s.provider.LoginURL(ctx, client, attempt.handshake(secret))
	if err != nil {
		return SignOnStart{}, err
	}
	start := SignOnStart{URL: address, Secret: secret, ExpiresAt: attempt.CreatedAt.Add(attemptLifetime)}
	return start, s.party.keep(ctx, func(ctx context.Context) error { return s.signOns.CreateAttempt(ctx, attempt) })
}

func (s *SignOnService[O, S, A]) redeem(ctx context.Context, actor core.ActorContext, attempt SignOnAttempt, callback SignOnCallback) (SignOnResult, error) {
	client, err := s.party.client(ctx)
	if errors.Is(err, ErrAppInstanceNotFound) {
		return SignOnResult{}, ErrInvalidSignOnState
	} else if err != nil {
		return SignOnResult{}, err
	}
	profile, token, err := s.provider.Redeem(ctx, client, attempt.handshake(callback.Secret), callback.Code)
	switch profile = profile.tidied(); {
	case err != nil:
		return SignOnResult{}, err
	case !profile.valid():
		return SignOnResult{}, ErrSignOnFailed
	case attempt.LinkingLogin != "":
		return SignOnResult{Linked: true, Next: attempt.Next}, s.admissions.link(ctx, actor, profile)
	}
	account, org, err := s.admissions.admit(ctx, profile, attempt)
	if err != nil {
		return SignOnResult{}, err
	}
	now := s.runner.Now()
	signOn := SignOn{ID: s.runner.NewID(), Issuer: profile.Issuer, ClientID: client.ID, CreatedAt: now}.confirmed(token, now)
	if err := s.party.keep(ctx, func(ctx context.Context) error { return s.signOns.Create(ctx, signOn) }); err != nil {
		return SignOnResult{}, err
	}
	login, err := s.logins.start(ctx, account, org, signOn.terms())
	return SignOnResult{Login: login, Next: attempt.Next}, err
}

// coded gives the outcome of work outside the Runner the form that the Runner would.
func coded[T any](result T, err error) (none T, _ error) {
	if err != nil {
		return none, core.AsServiceError(err)
	}
	return result, nil
}
