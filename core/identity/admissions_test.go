package identity_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var (
	unverified   = with(profile, func(p *identity.Profile) { p.EmailVerified = false })
	memberInvite = identity.Invite{ID: fifthID, OrgID: mocks.OrgID, Email: member.Email, Role: core.RoleViewer, InviterID: core.SystemUserID, ExpiresAt: tomorrow}
	newcomer     = identity.Newcomer{ID: fifthID, OrgID: mocks.OrgID, Profile: unverified, CreatedAt: yesterday}
	link         = identity.Link{ProviderIdentity: subject, UserID: member.UserID, Email: member.Email, CreatedAt: now}
)

func (f *fixture) comeBackAsStranger(stored identity.SignOnAttempt, as identity.Profile) {
	f.comeBack(stored, as, identity.ProviderToken{})
	f.findNoLink()
	f.findNoAccount()
}

// findOrgs gives the home org for no slug, and another for "other". Neither has an invite.
func (f *fixture) findOrgs() {
	f.orgFinder.EXPECT().FindOrg(anyCtx, identity.Slug("")).Return(homeOrg, nil).AnyTimes()
	f.orgFinder.EXPECT().FindOrg(anyCtx, identity.Slug("other")).Return(identity.Org{ID: otherOrg}, nil).AnyTimes()
	f.finder.EXPECT().FindInviteFor(anyCtx, anything, member.Email, now).Return(identity.Invite{}, identity.ErrInviteNotFound).AnyTimes()
}

func TestAnAddressNeverLeadsToAnAccount(t *testing.T) {
	f := newSignOnFixture(t)
	f.comeBack(attempt, with(profile, func(p *identity.Profile) { p.Email = " MEMBER@example.com" }), identity.ProviderToken{})
	f.findNoLink()
	f.findAccount()
	f.WantFailure(errOf(f.complete(loggedIn(member))), identity.ErrLinkRequired)

	f.comeBack(attempt, with(profile, func(p *identity.Profile) { p.Email = "no address" }), identity.ProviderToken{})
	f.findNoLink()
	f.WantFailure(errOf(f.complete(core.ActorContext{})), identity.ErrSignOnFailed)

	f.comeBack(attempt, with(profile, func(p *identity.Profile) { p.Subject = "" }), identity.ProviderToken{})
	f.WantFailure(errOf(f.complete(core.ActorContext{})), identity.ErrSignOnFailed)
}

func TestAnAllowedDomainLetsAPersonIn(t *testing.T) {
	f := newSignOnFixture(t)
	f.policy.AllowedDomains = []string{"example.com"}
	f.comeBackAsStranger(attempt, profile)
	f.findOrgs()
	f.logInAs(f.enrol(core.RoleReporter), "")

	servicetest.WantSuccess(t, errOf(f.complete(core.ActorContext{})))
	f.wantAudited("create member", "update account", "create session")
}

func TestAnyoneElseWaitsForAnAdmin(t *testing.T) {
	for name, tt := range map[string]struct {
		domain  string
		as      identity.Profile
		org     identity.Slug
		removed bool
		waitsIn core.OrgID
	}{
		"another domain":        {domain: "ample.com", as: profile, waitsIn: mocks.OrgID},
		"an unverified address": {domain: "example.com", as: unverified, waitsIn: mocks.OrgID},
		"another org":           {domain: "example.com", as: profile, org: "other", waitsIn: otherOrg},
		"a removed member":      {domain: "example.com", as: profile, removed: true, waitsIn: mocks.OrgID},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			f.policy.AllowedDomains = []string{tt.domain}
			f.findOrgs()
			if stored := with(attempt, func(a *identity.SignOnAttempt) { a.Org = tt.org }); tt.removed {
				f.comeBack(stored, tt.as, identity.ProviderToken{})
				f.findLinked()
				f.findMemberships()
			} else {
				f.comeBackAsStranger(stored, tt.as)
			}
			f.newcomers.EXPECT().Save(anyCtx, anything).Do(func(_ context.Context, saved identity.Newcomer) {
				servicetest.WantEqual(t, saved, identity.Newcomer{ID: saved.ID, OrgID: tt.waitsIn, Profile: tt.as, CreatedAt: now})
			})

			f.WantFailure(errOf(f.complete(core.ActorContext{})), identity.ErrAwaitingApproval)
		})
	}
}

func TestAnInviteLetsAPersonInByItsTokenOrAVerifiedAddress(t *testing.T) {
	withToken := with(attempt, func(a *identity.SignOnAttempt) { a.Invite = "hash" })
	for name, arrive := range map[string]func(*fixture){
		"token": func(f *fixture) {
			f.comeBackAsStranger(withToken, unverified)
			f.finder.EXPECT().FindInvite(anyCtx, withToken.Invite).Return(memberInvite, nil)
		},
		"address": func(f *fixture) {
			f.comeBackAsStranger(attempt, profile)
			f.orgFinder.EXPECT().FindOrg(anyCtx, identity.Slug("")).Return(homeOrg, nil)
			f.finder.EXPECT().FindInviteFor(anyCtx, homeOrg.ID, member.Email, now).Return(memberInvite, nil)
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newSignOnFixture(t)
			arrive(f)
			f.invites.EXPECT().Delete(anyCtx, memberInvite)
			f.logInAs(f.enrol(core.RoleViewer), "")

			servicetest.WantSuccess(t, errOf(f.complete(core.ActorContext{})))
			f.wantAudited("delete invite", "create member", "update account", "create session")
		})
	}

	f := newSignOnFixture(t)
	f.comeBackAsStranger(withToken, profile)
	f.finder.EXPECT().FindInvite(anyCtx, withToken.Invite).Return(with(memberInvite, func(i *identity.Invite) { i.Email = admin.Email }), nil)
	f.WantFailure(errOf(f.complete(core.ActorContext{})), identity.ErrInviteForAnother)
}

func TestAnAdminDecidesOnANewcomer(t *testing.T) {
	f := newSignOnFixture(t)
	f.newcomers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, newcomer.ID).Return(newcomer, nil).AnyTimes()
	approve := func(role core.Role) error {
		return errOf(f.newcomerService().Approve(t.Context(), admin, identity.ApproveNewcomer{ID: newcomer.ID, Role: role}))
	}
	f.WantFailure(approve("guest"), core.ErrInvalidInput, "role")
	f.WantFailure(approve(core.RoleAdmin), core.ErrInsufficientRole)
	f.findNoLink()
	f.findAccount()
	f.WantFailure(approve(""), identity.ErrEmailTaken)

	f.findNoLink()
	f.findNoAccount()
	f.enrol(core.RoleMember)
	servicetest.WantSuccess(t, approve(""))

	f.newcomers.EXPECT().Delete(anyCtx, mocks.OrgID, subject)
	servicetest.WantSuccess(t, f.newcomerService().Delete(t.Context(), admin, newcomer.ID))
	f.wantAudited("delete newcomer", "create member", "update account", "delete newcomer")
}

func TestNewcomersArePaged(t *testing.T) {
	f := newFixture(t)
	servicetest.WantPaging(f.Fixture, newcomer, identity.Newcomer{ID: firstID}, fifthID, func(window core.Window, items []identity.Newcomer) {
		f.newcomers.EXPECT().List(anyCtx, mocks.OrgID, window).Return(items, nil)
	}, func(page core.PageRequest) (core.Page[identity.Newcomer], error) {
		return f.newcomerService().List(t.Context(), admin, page)
	})
}

func TestALoginLinksItsOwnAccount(t *testing.T) {
	f, person := newSignOnFixture(t), loggedIn(member)
	f.comeBack(with(attempt, func(a *identity.SignOnAttempt) { a.LinkingLogin = person.Credential.ID }), profile, identity.ProviderToken{})
	f.links.EXPECT().Create(anyCtx, link)
	f.newcomers.EXPECT().Delete(anyCtx, mocks.OrgID, subject)

	result, err := f.complete(person)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, result, identity.SignOnResult{Linked: true, Next: "/next"})
	f.WantAudit(servicetest.Entry(person, core.ActionUpdate, identity.EntityAccount, member.UserID,
		servicetest.Added("issuer", quoted(issuer)), servicetest.Added("subject", `"subject"`)))
}

func TestUnlinkingLeavesAWayIn(t *testing.T) {
	f, person := newSignOnFixture(t), loggedIn(member)
	f.findAccount().AnyTimes()
	f.links.EXPECT().Get(anyCtx, member.UserID, issuer).Return(identity.Link{}, identity.ErrLinkNotFound)
	f.WantFailure(f.linkService().Delete(t.Context(), person), identity.ErrLinkNotFound)

	f.links.EXPECT().Get(anyCtx, member.UserID, issuer).Return(link, nil).AnyTimes()
	f.policy.PasswordsOff = true
	f.WantFailure(f.linkService().Delete(t.Context(), person), identity.ErrLastWayIn)

	f.policy.PasswordsOff = false
	ways, err := f.linkService().Get(t.Context(), person)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, ways, identity.WaysIn{Password: true, Link: link})
	f.purger.EXPECT().PurgeAccount(anyCtx, member.UserID, person.Credential.ID)
	f.links.EXPECT().Delete(anyCtx, link)
	servicetest.WantSuccess(t, f.linkService().Delete(t.Context(), person))
	f.wantAudited("update account")
}

func TestResettingAPasswordUnlinksTheAccount(t *testing.T) {
	f := newFixture(t)
	f.findAccount()
	f.findMemberships(member)
	f.hash(newPassword)
	f.lockAccount()
	f.linkPurger.EXPECT().PurgeLinks(anyCtx, member.UserID).Return(1, nil)
	f.purger.EXPECT().PurgeAccount(anyCtx, member.UserID, anything)
	f.accounts.EXPECT().Update(anyCtx, anything)
	accounts := identity.NewAccountService(f.accounts, identity.AccountDeps{Runner: f.Runner, Sessions: f.purger, Hasher: f.hasher, Links: f.linkPurger})

	servicetest.WantSuccess(t, accounts.ResetPassword(t.Context(), system, identity.ResetPassword{Email: member.Email, Password: newPassword}))
	servicetest.WantEqual(t, f.Audited()[0].Changes, []core.Change{servicetest.Changed("links", "1", "0")})
}
