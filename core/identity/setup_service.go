package identity

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/guildhall-hq/guildhall/core"
)

// SetupService makes an org together with its owner, for whom no credential
// exists yet. The installation's first owner becomes its operator.
type SetupService[O OrgRepository, M MemberRepository, A AccountRepository, K APIKeyRepository] struct {
	orgs     O
	members  M
	accounts A
	keys     K
	hasher   PasswordHasher
	tokens   TokenSource
	runner   *core.Runner
	offered  atomic.Pointer[TokenHash]
}

// SetupDeps is what a [SetupService] needs besides its repositories.
type SetupDeps struct {
	Runner *core.Runner
	Hasher PasswordHasher
	Tokens TokenSource
}

// NewSetupService returns a SetupService.
func NewSetupService[O OrgRepository, M MemberRepository, A AccountRepository, K APIKeyRepository](orgs O, members M, accounts A, keys K, deps SetupDeps) *SetupService[O, M, A, K] {
	return &SetupService[O, M, A, K]{
		orgs: orgs, members: members, accounts: accounts, keys: keys,
		hasher: deps.Hasher, tokens: deps.Tokens, runner: deps.Runner,
	}
}

// Offer returns the token that [SetupService.Complete] wants, in place of any
// earlier one. It is kept in this process alone. Only the system may. It fails
// with [ErrAlreadySetUp].
func (s *SetupService[O, M, A, K]) Offer(ctx context.Context, actor core.ActorContext) (core.Secret, error) {
	if err := requireSystem(actor, opOfferSetup); err != nil {
		return "", err
	}
	if err := s.requireNoOperator(ctx); err != nil {
		return "", err
	}
	token := s.tokens.NewToken()
	s.offered.Store(new(hashToken(token)))
	return token, nil
}

// Complete makes the first org. It is public: the token is the proof. It fails
// with [ErrAlreadySetUp], [ErrInvalidSetupToken], [core.ErrInvalidInput] or
// [core.ErrInvalidContent].
func (s *SetupService[O, M, A, K]) Complete(ctx context.Context, token core.Secret, in FoundOrg) (Founding, error) {
	if err := s.requireNoOperator(ctx); err != nil {
		return Founding{}, err
	}
	if offered := s.offered.Load(); offered == nil || *offered != hashToken(token) {
		return Founding{}, ErrInvalidSetupToken
	}
	in, err := in.checked()
	if err != nil {
		return Founding{}, err
	}
	account, err := s.newAccount(ctx, in, true)
	if err != nil {
		return Founding{}, err
	}
	owner := newPerson(core.OrgID(s.runner.NewID()), account, in.Name, core.RoleOwner, s.runner.Now())
	founding, err := s.found(ctx, owner.actor(), in.OrgName, owner, account, true)
	if errors.Is(err, ErrEmailTaken) {
		return Founding{}, ErrAlreadySetUp
	}
	return founding, err
}

// Found makes an org at any time. If the address has an account, the password
// must be its own, because anyone may have claimed the address through an invite.
// Only the system may, for the command line. It fails with [core.ErrInvalidInput],
// [core.ErrInvalidContent], [ErrWrongPassword] or, when it races with another,
// [ErrEmailTaken] or [ErrAlreadySetUp].
func (s *SetupService[O, M, A, K]) Found(ctx context.Context, actor core.ActorContext, in FoundOrg) (Founding, error) {
	if err := requireSystem(actor, opFoundOrg); err != nil {
		return Founding{}, err
	}
	in, err := in.checked()
	if err != nil {
		return Founding{}, err
	}
	account, isNew, err := s.ownerAccount(ctx, in)
	if err != nil {
		return Founding{}, err
	}
	actor.OrgID = core.OrgID(s.runner.NewID())
	owner := newPerson(actor.OrgID, account, in.Name, core.RoleOwner, s.runner.Now())
	return s.found(ctx, actor, in.OrgName, owner, account, isNew)
}

func (s *SetupService[O, M, A, K]) found(ctx context.Context, actor core.ActorContext, orgName string, owner Member, account Account, isNew bool) (Founding, error) {
	return core.Write(ctx, s.runner, actor, opEnterOrg, func(ctx context.Context, w *core.Work) (Founding, error) {
		if isNew {
			if err := s.accounts.Create(ctx, account); err != nil {
				return Founding{}, err
			}
		}
		org, err := foundOrg(ctx, w, actor, s.orgs, s.members, orgName, owner)
		if err != nil {
			return Founding{}, err
		}
		key := APIKey{Name: foundingKeyName, Scopes: fullScopes(account.Operator), Projects: core.AllProjects()}
		issued, err := issueAPIKey(ctx, w, actor, s.keys, s.tokens, owner, key)
		return Founding{Org: org, Owner: owner, APIKey: issued}, err
	})
}

// ownerAccount returns the address's account, or a new one that is not yet stored.
func (s *SetupService[O, M, A, K]) ownerAccount(ctx context.Context, in FoundOrg) (account Account, isNew bool, err error) {
	account, found, err := findAccount(ctx, s.accounts, in.Email)
	if err != nil {
		return Account{}, false, err
	}
	if !found {
		err := s.requireNoOperator(ctx)
		if err != nil && !errors.Is(err, ErrAlreadySetUp) {
			return Account{}, false, err
		}
		account, err = s.newAccount(ctx, in, err == nil)
		return account, true, err
	}
	if account.PasswordHash == "" {
		return Account{}, false, ErrWrongPassword.WithMessage(
			"that address has an account that signs on and has no password; as the operator, create the org with POST /orgs and invite them as its owner")
	}
	switch matches, err := s.hasher.Matches(ctx, account.PasswordHash, in.Password); {
	case err != nil:
		return Account{}, false, core.AsServiceError(err)
	case !matches:
		return Account{}, false, ErrWrongPassword.WithMessage("that address has an account with another password")
	}
	return account, false, nil
}

func (s *SetupService[O, M, A, K]) newAccount(ctx context.Context, in FoundOrg, operator bool) (Account, error) {
	hash, err := s.hasher.Hash(ctx, in.Password)
	if err != nil {
		return Account{}, core.AsServiceError(err)
	}
	return Account{ID: core.UserID(s.runner.NewID()), Email: in.Email, PasswordHash: hash, Operator: operator, CreatedAt: s.runner.Now()}, nil
}

func (s *SetupService[O, M, A, K]) requireNoOperator(ctx context.Context) error {
	switch _, err := s.accounts.GetOperator(ctx); {
	case errors.Is(err, ErrAccountNotFound):
		return nil
	case err != nil:
		return core.AsServiceError(err)
	}
	return ErrAlreadySetUp
}
