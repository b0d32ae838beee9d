package identity

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// Admissions decides what becomes of someone for whom the provider has vouched.
type Admissions struct {
	deps AdmissionsDeps
}

// AdmissionsDeps is what [Admissions] works with.
type AdmissionsDeps struct {
	Runner    *core.Runner
	Policy    PolicySource
	Links     LinkRepository
	Accounts  AccountRepository
	Members   MemberRepository
	Newcomers NewcomerRepository
	Invites   InviteRepository
	Finder    InviteFinder
	Orgs      OrgFinder
}

// NewAdmissions returns Admissions for identity's services to share.
func NewAdmissions(deps AdmissionsDeps) *Admissions { return &Admissions{deps: deps} }

// applicant is a profile with its account, which is not stored yet unless known.
type applicant struct {
	Profile
	account Account
	known   bool
}

// admit returns the account and the org to log in to, of which it is a member by
// then. An empty org stands for the account's first.
func (a *Admissions) admit(ctx context.Context, profile Profile, attempt SignOnAttempt) (Account, core.OrgID, error) {
	who, err := a.identify(ctx, profile)
	if err != nil {
		return Account{}, "", err
	}
	if attempt.Invite != "" {
		invite, err := findLiveInvite(ctx, a.deps.Finder, attempt.Invite, a.deps.Runner.Now())
		if err != nil {
			return Account{}, "", err
		}
		return who.account, invite.OrgID, a.acceptInvite(ctx, who, invite)
	}
	if who.known {
		memberships, err := a.deps.Accounts.Memberships(ctx, who.account.ID)
		if err != nil {
			return Account{}, "", err
		}
		if i := slices.IndexFunc(memberships, func(m Membership) bool { return attempt.Org == "" || m.Org.Slug == attempt.Org }); i >= 0 {
			return who.account, memberships[i].Org.ID, nil
		}
	}
	org, err := a.deps.Orgs.FindOrg(ctx, cmp.Or(attempt.Org, a.deps.Policy.Policy().HomeOrg))
	if err != nil {
		return Account{}, "", err
	}
	return who.account, org.ID, a.apply(ctx, who, org)
}

// identify never takes an address for proof: an account is found by its link alone.
func (a *Admissions) identify(ctx context.Context, profile Profile) (applicant, error) {
	account, err := a.deps.Links.FindAccount(ctx, profile.ProviderIdentity)
	switch {
	case err == nil:
		profile.EmailVerified = profile.EmailVerified && profile.Email == account.Email
		profile.Email = account.Email
		return applicant{Profile: profile.tidied(), account: account, known: true}, nil
	case !errors.Is(err, ErrLinkNotFound):
		return applicant{}, err
	case profile.Email == "":
		return applicant{}, ErrSignOnFailed.WithMessage("the provider did not give your e-mail address, which a new account needs")
	}
	if _, taken, err := findAccount(ctx, a.deps.Accounts, profile.Email); err != nil || taken {
		return applicant{}, cmp.Or(err, error(ErrLinkRequired))
	}
	return applicant{Profile: profile, account: Account{ID: core.UserID(a.deps.Runner.NewID()), Email: profile.Email, CreatedAt: a.deps.Runner.Now()}}, nil
}

// apply lets in whoever the org expects, and has anyone else wait for an admin.
func (a *Admissions) apply(ctx context.Context, who applicant, org Org) error {
	if who.EmailVerified {
		invite, err := a.deps.Finder.FindInviteFor(ctx, org.ID, who.Email, a.deps.Runner.Now())
		if err == nil {
			err = a.acceptInvite(ctx, who, invite)
		}
		if !errors.Is(err, ErrInviteNotFound) {
			return err
		}
	}
	// A domain lets a person in only once, or removing them would not keep them out.
	if policy := a.deps.Policy.Policy(); who.EmailVerified && !who.known && policy.allowsDomainOf(who.Email) {
		home, err := a.deps.Orgs.FindOrg(ctx, policy.HomeOrg)
		if err != nil {
			return err
		}
		if home.ID == org.ID {
			member := newPerson(org.ID, who.account, who.Name, policy.NewcomerRole, a.deps.Runner.Now())
			return core.Do(ctx, a.deps.Runner, member.actor(), opEnterOrg, func(ctx context.Context, w *core.Work) error {
				w.Audit(member.audit(member.actor(), core.ActionCreate, core.Diff(nil, member.snapshot())))
				return a.enrol(ctx, w, member.actor(), who, member)
			})
		}
	}
	return cmp.Or(core.Do(ctx, a.deps.Runner, core.SystemActor(org.ID), opKeepSignOn, func(ctx context.Context, w *core.Work) error {
		return a.deps.Newcomers.Save(ctx, Newcomer{ID: NewcomerID(w.NewID()), OrgID: org.ID, Profile: who.Profile, CreatedAt: w.Now()})
	}), error(ErrAwaitingApproval))
}

func (a *Admissions) acceptInvite(ctx context.Context, who applicant, invite Invite) error {
	if invite.Email != who.Email {
		return ErrInviteForAnother
	}
	member := newPerson(invite.OrgID, who.account, who.Name, invite.Role, a.deps.Runner.Now())
	return core.Do(ctx, a.deps.Runner, member.actor(), opEnterOrg, func(ctx context.Context, w *core.Work) error {
		if err := spendInvite(ctx, w, a.deps.Invites, a.deps.Members, invite, member); err != nil {
			return err
		}
		return a.enrol(ctx, w, member.actor(), who, member)
	})
}

// enrol stores a member and, if they are new to the installation, their account and its link.
func (a *Admissions) enrol(ctx context.Context, w *core.Work, actor core.ActorContext, who applicant, member Member) error {
	if !who.known {
		if err := a.deps.Accounts.Create(ctx, who.account); err != nil {
			return err
		}
		if err := a.createLink(ctx, w, actor, member.UserID, who.Profile); err != nil {
			return err
		}
	}
	if err := a.deps.Newcomers.Delete(ctx, member.OrgID, who.ProviderIdentity); err != nil {
		return err
	}
	return a.deps.Members.Create(ctx, member)
}

// link joins the profile to the account of the actor, who is logged in.
func (a *Admissions) link(ctx context.Context, actor core.ActorContext, profile Profile) error {
	return core.Do(ctx, a.deps.Runner, actor, OpLinkAccount, func(ctx context.Context, w *core.Work) error {
		if err := a.createLink(ctx, w, actor, actor.UserID, profile); err != nil {
			return err
		}
		return a.deps.Newcomers.Delete(ctx, actor.OrgID, profile.ProviderIdentity)
	})
}

func (a *Admissions) createLink(ctx context.Context, w *core.Work, actor core.ActorContext, user core.UserID, profile Profile) error {
	link := Link{ProviderIdentity: profile.ProviderIdentity, UserID: user, Email: profile.Email, CreatedAt: w.Now()}
	w.Audit(link.audit(actor, core.ActionCreate))
	return a.deps.Links.Create(ctx, link)
}
