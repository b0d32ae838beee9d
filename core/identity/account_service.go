package identity

import (
	"context"
	"errors"

	"github.com/guildhall-hq/guildhall/core"
)

// AccountService changes what belongs to a person rather than to an org.
type AccountService[A AccountRepository] struct {
	accounts  A
	sessions  SessionPurger
	links     LinkPurger
	passwords passwordGuard
	runner    *core.Runner
}

// AccountDeps is what an [AccountService] needs besides its repository.
type AccountDeps struct {
	Runner   *core.Runner
	Sessions SessionPurger
	Hasher   PasswordHasher
	Throttle Throttle
	// Links is nil without single sign-on.
	Links LinkPurger
}

// NewAccountService returns an AccountService.
func NewAccountService[A AccountRepository](accounts A, deps AccountDeps) *AccountService[A] {
	return &AccountService[A]{
		accounts:  accounts,
		sessions:  deps.Sessions,
		links:     deps.Links,
		passwords: passwordGuard{hasher: deps.Hasher, throttle: deps.Throttle},
		runner:    deps.Runner,
	}
}

// ChangePassword sets the actor's own password and ends their other logins. Any
// person may. It fails with [ErrAccountNotFound], [core.ErrInvalidInput],
// [ErrWrongPassword] or [core.ErrRateLimited].
func (s *AccountService[A]) ChangePassword(ctx context.Context, actor core.ActorContext, in ChangePassword) error {
	account, err := core.Read(ctx, s.runner, actor, OpChangePassword, func(ctx context.Context) (Account, error) {
		return s.accounts.GetByEmail(ctx, actor.Email)
	})
	if err != nil {
		return err
	}
	wrong := ErrWrongPassword.WithField("current_password", "is wrong")
	attempt := guess{email: account.Email, hash: account.PasswordHash, password: in.Current, client: in.Client}
	if err := s.passwords.verify(ctx, attempt, wrong); err != nil {
		return err
	}
	hash, err := s.hash(ctx, "new_password", in.New)
	if err != nil {
		return err
	}
	return core.Do(ctx, s.runner, actor, OpChangePassword, func(ctx context.Context, w *core.Work) error {
		before, err := s.accounts.GetForUpdate(ctx, account.ID)
		if err != nil {
			return err
		}
		if before.PasswordHash != account.PasswordHash {
			return wrong
		}
		return s.setPassword(ctx, w, actor, before, hash)
	})
}

// ResetPassword sets anyone's password and ends their logins. It unlinks the account
// too, since a link made by someone else would keep letting them in. Only the system
// may, for the command line. It fails with [ErrAccountNotFound] or [core.ErrInvalidInput].
func (s *AccountService[A]) ResetPassword(ctx context.Context, actor core.ActorContext, in ResetPassword) error {
	id, actor, err := s.locate(ctx, actor, opResetPassword, in.Email)
	if err != nil {
		return err
	}
	hash, err := s.hash(ctx, "password", in.Password)
	if err != nil {
		return err
	}
	return core.Do(ctx, s.runner, actor, opResetPassword, func(ctx context.Context, w *core.Work) error {
		before, err := s.accounts.GetForUpdate(ctx, id)
		if err != nil {
			return err
		}
		if s.links != nil {
			purged, err := s.links.PurgeLinks(ctx, id)
			if err != nil {
				return err
			}
			w.AuditIfChanged(core.RecordAudit(actor, EntityAccount, id, core.ActionUpdate, noneLeft("links", purged)))
		}
		return s.setPassword(ctx, w, actor, before, hash)
	})
}

// MoveOperator makes an account the operator, in place of the present one. Only
// the system may, for the command line. It fails with [ErrAccountNotFound].
func (s *AccountService[A]) MoveOperator(ctx context.Context, actor core.ActorContext, email core.Email) error {
	id, actor, err := s.locate(ctx, actor, opMoveOperator, email)
	if err != nil {
		return err
	}
	return core.Do(ctx, s.runner, actor, opMoveOperator, func(ctx context.Context, w *core.Work) error {
		present, err := s.accounts.GetOperator(ctx)
		if err != nil {
			return err
		}
		if present.ID == id {
			w.Unchanged()
			return nil
		}
		if err := s.setOperator(ctx, w, actor, present.ID, false); err != nil {
			return err
		}
		return s.setOperator(ctx, w, actor, id, true)
	})
}

// locate finds an account for the system, and moves the actor into the person's
// first org, so that its admins see the change in their audit log.
func (s *AccountService[A]) locate(ctx context.Context, actor core.ActorContext, op core.Operation, email core.Email) (core.UserID, core.ActorContext, error) {
	if err := requireSystem(actor, op); err != nil {
		return "", actor, err
	}
	account, err := s.accounts.GetByEmail(ctx, core.Fold(email))
	if err != nil {
		return "", actor, core.AsServiceError(err)
	}
	memberships, err := s.accounts.Memberships(ctx, account.ID)
	if err != nil {
		return "", actor, core.AsServiceError(err)
	}
	if len(memberships) > 0 {
		actor.OrgID = memberships[0].Org.ID
	}
	return account.ID, actor, nil
}

func (s *AccountService[A]) hash(ctx context.Context, field string, password core.Secret) (PasswordHash, error) {
	var check core.Check
	checkPassword(&check, field, password)
	if err := check.Err(); err != nil {
		return "", err
	}
	hash, err := s.passwords.hasher.Hash(ctx, password)
	if err != nil {
		return "", core.AsServiceError(err)
	}
	return hash, nil
}

func (s *AccountService[A]) setPassword(ctx context.Context, w *core.Work, actor core.ActorContext, before Account, hash PasswordHash) error {
	after := before
	after.PasswordHash = hash
	if _, err := s.sessions.PurgeAccount(ctx, after.ID, actor.Credential.ID); err != nil {
		return err
	}
	w.Audit(after.auditUpdate(actor, before))
	return s.accounts.Update(ctx, after)
}

func (s *AccountService[A]) setOperator(ctx context.Context, w *core.Work, actor core.ActorContext, id core.UserID, operator bool) error {
	before, err := s.accounts.GetForUpdate(ctx, id)
	if err != nil {
		return err
	}
	after := before
	after.Operator = operator
	w.Audit(after.auditUpdate(actor, before))
	return s.accounts.Update(ctx, after)
}

// requireSystem admits only a caller with access to the machine itself.
func requireSystem(actor core.ActorContext, op core.Operation) error {
	if err := op.Authorize(actor); err != nil {
		return err
	}
	if actor.Kind != core.ActorSystem {
		return core.ErrInsufficientRole.WithMessage("this is done from the command line")
	}
	return nil
}

// findAccount looks up an address that may well have no account.
func findAccount(ctx context.Context, accounts AccountRepository, email core.Email) (account Account, found bool, err error) {
	account, err = accounts.GetByEmail(ctx, email)
	switch {
	case errors.Is(err, ErrAccountNotFound):
		return Account{}, false, nil
	case err != nil:
		return Account{}, false, core.AsServiceError(err)
	}
	return account, true, nil
}
