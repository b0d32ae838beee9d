package identity

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// InviteService brings people into an org.
type InviteService[I InviteRepository, M MemberRepository, A AccountRepository] struct {
	invites   I
	members   M
	accounts  A
	finder    InviteFinder
	passwords passwordGuard
	tokens    TokenSource
	policy    PolicySource
	runner    *core.Runner
}

// InviteDeps is what an [InviteService] needs besides its repositories.
type InviteDeps struct {
	Runner   *core.Runner
	Finder   InviteFinder
	Hasher   PasswordHasher
	Throttle Throttle
	Tokens   TokenSource
	// Policy is nil where passwords are always allowed.
	Policy PolicySource
}

// NewInviteService returns an InviteService.
func NewInviteService[I InviteRepository, M MemberRepository, A AccountRepository](invites I, members M, accounts A, deps InviteDeps) *InviteService[I, M, A] {
	return &InviteService[I, M, A]{
		invites:   invites,
		members:   members,
		accounts:  accounts,
		finder:    deps.Finder,
		passwords: passwordGuard{hasher: deps.Hasher, throttle: deps.Throttle},
		tokens:    deps.Tokens,
		policy:    deps.Policy,
		runner:    deps.Runner,
	}
}

// Create makes an invite, whose token the actor passes on. Admins may, but only
// an owner invites an admin or an owner. It fails with [core.ErrInvalidInput] or
// [ErrAlreadyMember].
func (s *InviteService[I, M, A]) Create(ctx context.Context, actor core.ActorContext, in CreateInvite) (IssuedInvite, error) {
	return core.Write(ctx, s.runner, actor, OpCreateInvite, func(ctx context.Context, w *core.Work) (IssuedInvite, error) {
		invite, err := newInvite(actor, in, w.NewID(), w.Now())
		if err != nil {
			return IssuedInvite{}, err
		}
		switch _, err := s.members.GetByEmail(ctx, actor.OrgID, invite.Email); {
		case err == nil:
			return IssuedInvite{}, ErrAlreadyMember
		case !errors.Is(err, ErrMemberNotFound):
			return IssuedInvite{}, err
		}
		issued := IssuedInvite{Invite: invite, Token: s.tokens.NewToken()}
		w.Audit(invite.audit(actor, core.ActionCreate, core.Diff(nil, invite.snapshot())))
		return issued, s.invites.Create(ctx, invite, hashToken(issued.Token))
	})
}

// Get returns an invite, without its token. Admins may. It fails with [ErrInviteNotFound].
func (s *InviteService[I, M, A]) Get(ctx context.Context, actor core.ActorContext, id InviteID) (Invite, error) {
	return core.Read(ctx, s.runner, actor, OpGetInvite, func(ctx context.Context) (Invite, error) {
		return s.invites.Get(ctx, actor.OrgID, id)
	})
}

// List returns the invites that nobody has accepted, newest first. Admins may.
// It fails with [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *InviteService[I, M, A]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Invite], error) {
	return core.Read(ctx, s.runner, actor, OpListInvites, func(ctx context.Context) (core.Page[Invite], error) {
		return core.Paginate(OpListInvites, page, Invite.Position, func(window core.Window) ([]Invite, error) {
			return s.invites.List(ctx, actor.OrgID, window)
		})
	})
}

// Delete withdraws an invite. Admins may. It fails with [ErrInviteNotFound].
func (s *InviteService[I, M, A]) Delete(ctx context.Context, actor core.ActorContext, id InviteID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteInvite, func(ctx context.Context, w *core.Work) error {
		invite, err := s.invites.Get(ctx, actor.OrgID, id)
		if err != nil {
			return err
		}
		w.Audit(invite.audit(actor, core.ActionDelete, core.Diff(invite.snapshot(), nil)))
		return s.invites.Delete(ctx, invite)
	})
}

// Accept makes the invited person a member. It is public: the actor is whoever is
// logged in, or zero. An invite lapses when its inviter could no longer make it.
// It fails with [ErrInviteNotFound], [core.ErrInvalidInput], [core.ErrInvalidContent],
// [ErrLoginRequired], [ErrPasswordLoginOff], [core.ErrRateLimited], [ErrEmailTaken] or
// [ErrAlreadyMember].
func (s *InviteService[I, M, A]) Accept(ctx context.Context, actor core.ActorContext, in AcceptInvite) (Member, error) {
	invite, err := findLiveInvite(ctx, s.finder, hashToken(in.Token), s.runner.Now())
	if err != nil {
		return Member{}, err
	}
	member, newAccount, err := s.invitee(ctx, actor, invite, in)
	if err != nil {
		return Member{}, err
	}
	return core.Write(ctx, s.runner, member.actor(), opEnterOrg, func(ctx context.Context, w *core.Work) (Member, error) {
		if err := spendInvite(ctx, w, s.invites, s.members, invite, member); err != nil {
			return Member{}, err
		}
		if newAccount != nil {
			if err := s.accounts.Create(ctx, *newAccount); err != nil {
				return Member{}, err
			}
		}
		return member, s.members.Create(ctx, member)
	})
}

// invitee returns the member to be and, for a newcomer, the account to store.
// A person who has an account must prove that it is theirs.
func (s *InviteService[I, M, A]) invitee(ctx context.Context, actor core.ActorContext, invite Invite, in AcceptInvite) (Member, *Account, error) {
	account, found, err := findAccount(ctx, s.accounts, invite.Email)
	if err != nil {
		return Member{}, nil, err
	}
	loggedIn := found && actor.UserID == account.ID && actor.Credential.Kind == core.CredentialSession
	if loggedIn {
		in.Name = cmp.Or(in.Name, actor.Name)
	} else if err := requirePasswords(s.policy); err != nil {
		return Member{}, nil, err
	}
	var check core.Check
	name := checkPersonName(&check, in.Name, invite.Email)
	if !found {
		checkPassword(&check, "password", in.Password)
	}
	if err := check.Err(); err != nil {
		return Member{}, nil, err
	}
	now := s.runner.Now()
	if found {
		if !loggedIn {
			attempt := guess{email: account.Email, hash: account.PasswordHash, password: in.Password, client: in.Client}
			err = s.passwords.verify(ctx, attempt, ErrLoginRequired)
		}
		return newPerson(invite.OrgID, account, name, invite.Role, now), nil, err
	}
	hash, err := s.passwords.hasher.Hash(ctx, in.Password)
	if err != nil {
		return Member{}, nil, core.AsServiceError(err)
	}
	account = Account{ID: core.UserID(s.runner.NewID()), Email: invite.Email, PasswordHash: hash, CreatedAt: now}
	return newPerson(invite.OrgID, account, name, invite.Role, now), &account, nil
}

func findLiveInvite(ctx context.Context, finder InviteFinder, token TokenHash, now time.Time) (Invite, error) {
	invite, err := finder.FindInvite(ctx, token)
	if err != nil {
		return Invite{}, core.AsServiceError(err)
	}
	if !now.Before(invite.ExpiresAt) {
		return Invite{}, ErrInviteNotFound
	}
	return invite, nil
}

// spendInvite deletes an invite, and audits that together with the member whom it admits.
func spendInvite(ctx context.Context, w *core.Work, invites InviteRepository, members MemberRepository, invite Invite, member Member) error {
	if err := requireInviterStands(ctx, members, invite); err != nil {
		return err
	}
	w.Audit(invite.audit(member.actor(), core.ActionDelete, core.Diff(invite.snapshot(), nil)))
	w.Audit(member.audit(member.actor(), core.ActionCreate, core.Diff(nil, member.snapshot())).Under(EntityInvite, core.ID(invite.ID)))
	return invites.Delete(ctx, invite)
}

// requireInviterStands keeps a removed or demoted admin from returning through
// an invite that they made beforehand.
func requireInviterStands(ctx context.Context, members MemberRepository, invite Invite) error {
	if invite.InviterID == core.SystemUserID {
		return nil
	}
	inviter, err := members.Get(ctx, invite.OrgID, invite.InviterID)
	if errors.Is(err, ErrMemberNotFound) || (err == nil && !inviter.Role.AtLeast(authorityOver(invite.Role))) {
		return ErrInviteNotFound
	}
	return err
}
