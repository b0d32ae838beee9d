package identity

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// LoginService lets people in and out by password.
type LoginService[S SessionRepository, A AccountRepository] struct {
	sessions  S
	accounts  A
	passwords passwordGuard
	tokens    TokenSource
	policy    PolicySource
	runner    *core.Runner
}

// LoginDeps is what a [LoginService] needs besides its repositories.
type LoginDeps struct {
	Runner   *core.Runner
	Hasher   PasswordHasher
	Throttle Throttle
	Tokens   TokenSource
	// Policy is nil where passwords are always allowed.
	Policy PolicySource
}

// NewLoginService returns a LoginService.
func NewLoginService[S SessionRepository, A AccountRepository](sessions S, accounts A, deps LoginDeps) *LoginService[S, A] {
	return &LoginService[S, A]{
		sessions:  sessions,
		accounts:  accounts,
		passwords: passwordGuard{hasher: deps.Hasher, throttle: deps.Throttle},
		tokens:    deps.Tokens,
		policy:    deps.Policy,
		runner:    deps.Runner,
	}
}

// LogIn starts a session. It is public, and treats an unknown address exactly as
// a wrong password. It fails with [ErrInvalidCredentials], [core.ErrRateLimited],
// [ErrOrgNotFound] or [ErrPasswordLoginOff].
func (s *LoginService[S, A]) LogIn(ctx context.Context, in LogIn) (Login, error) {
	if err := requirePasswords(s.policy); err != nil {
		return Login{}, err
	}
	email := core.Fold(in.Email)
	account, _, err := findAccount(ctx, s.accounts, email)
	if err != nil {
		return Login{}, err
	}
	attempt := guess{email: email, hash: account.PasswordHash, password: in.Password, client: in.Client}
	if err := s.passwords.verify(ctx, attempt, ErrInvalidCredentials); err != nil {
		return Login{}, err
	}
	return s.start(ctx, account, in.OrgID, Session{ExpiresAt: s.runner.Now().Add(sessionLifetime)})
}

// LogOut ends the actor's own session. It fails with [ErrSessionRequired] or
// [ErrSessionNotFound].
func (s *LoginService[S, A]) LogOut(ctx context.Context, actor core.ActorContext) error {
	if err := requireSession(actor, OpLogOut); err != nil {
		return err
	}
	return core.Do(ctx, s.runner, actor, OpLogOut, func(ctx context.Context, w *core.Work) error {
		session := sessionOf(actor)
		w.Audit(session.audit(actor, core.ActionDelete))
		return s.sessions.Delete(ctx, actor.OrgID, session.ID)
	})
}

// SwitchOrg trades the actor's session for one in another of their orgs, which
// ends when the first would have. It fails with [ErrSessionRequired],
// [core.ErrInvalidInput], [ErrOrgNotFound] or, if the login is ended meanwhile,
// [ErrSessionNotFound] or [ErrInvalidCredentials].
func (s *LoginService[S, A]) SwitchOrg(ctx context.Context, actor core.ActorContext, org core.OrgID) (Login, error) {
	if err := requireSession(actor, OpSwitchOrg); err != nil {
		return Login{}, err
	}
	if org == "" {
		return Login{}, core.ErrInvalidInput.WithField("org_id", "must not be blank")
	}
	account, err := s.accounts.GetByEmail(ctx, actor.Email)
	if err != nil {
		return Login{}, core.AsServiceError(err)
	}
	login, err := s.start(ctx, account, org, sessionOf(actor))
	if err != nil {
		return Login{}, err
	}
	// The new token is handed out only if the old session was still there to end.
	if err := s.LogOut(ctx, actor); err != nil {
		return Login{}, err
	}
	return login, nil
}

// Memberships returns the orgs to which the actor can switch. It fails with
// [ErrSessionRequired], since a key belongs to one org, or with
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *LoginService[S, A]) Memberships(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Membership], error) {
	if err := requireSession(actor, OpListMyOrgs); err != nil {
		return core.Page[Membership]{}, err
	}
	return core.Read(ctx, s.runner, actor, OpListMyOrgs, func(ctx context.Context) (core.Page[Membership], error) {
		memberships, err := s.accounts.Memberships(ctx, actor.UserID)
		if err != nil {
			return core.Page[Membership]{}, err
		}
		return core.PageOf(OpListMyOrgs, page, memberships)
	})
}

// start makes a session that has the expiry and the sign-on of terms.
func (s *LoginService[S, A]) start(ctx context.Context, account Account, org core.OrgID, terms Session) (Login, error) {
	memberships, err := s.accounts.Memberships(ctx, account.ID)
	if err != nil {
		return Login{}, core.AsServiceError(err)
	}
	member, err := chooseMembership(memberships, org)
	if err != nil {
		return Login{}, err
	}
	return core.Write(ctx, s.runner, member.actor(), opEnterOrg, func(ctx context.Context, w *core.Work) (Login, error) {
		// A change of password ends all logins, so one begun before it must not land after it.
		current, err := s.accounts.GetForUpdate(ctx, account.ID)
		if err != nil {
			return Login{}, err
		}
		if current.PasswordHash != account.PasswordHash {
			return Login{}, ErrInvalidCredentials
		}
		session := Session{
			ID: core.CredentialID(w.NewID()), OrgID: member.OrgID, UserID: member.UserID,
			SignOnID: terms.SignOnID, ExpiresAt: terms.ExpiresAt, LastUsedAt: w.Now(), CreatedAt: w.Now(),
		}
		login := Login{
			Actor: Grant{Credential: session.credential(), Member: member, Operator: current.Operator}.actor(),
			Token: s.tokens.NewToken(),
		}
		w.Audit(session.audit(login.Actor, core.ActionCreate))
		return login, s.sessions.Create(ctx, session, hashToken(login.Token))
	})
}
