package identity_test

import (
	"context"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/identitymock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const (
	issuer       identity.Issuer = "https://id.example.com"
	publicURL                    = "https://guildhall.example.com"
	redirectURI                  = publicURL + "/back"
	refreshToken core.Secret     = "the refresh token"
)

var (
	anything  = gomock.Any()
	ourClient = identity.ProviderClient{ID: "guildhall", Secret: "the client's secret"}
	subject   = identity.ProviderIdentity{Issuer: issuer, Subject: "subject"}
	// profile has the member's address.
	profile  = identity.Profile{ProviderIdentity: subject, Name: "Signed On", Email: member.Email, EmailVerified: true}
	homeOrg  = identity.Org{ID: mocks.OrgID, Slug: "home"}
	instance = identity.AppInstance{ID: fifthID, Issuer: issuer, Client: ourClient, RedirectURI: redirectURI, Status: identity.AppInstanceActive, RegisteredAt: yesterday}
)

// newSignOnFixture has a provider, and a client configured for it.
func newSignOnFixture(t *testing.T) *fixture {
	f := newFixture(t)
	f.policy = identity.Policy{Issuer: issuer, ProviderName: "Acme ID", Client: ourClient, PublicURL: publicURL, NewcomerRole: core.RoleReporter}
	return f
}

func (f *fixture) Policy() identity.Policy { return f.policy }

// uncontended is a lock that is always free, and a cache that holds nothing.
type uncontended struct{}

func (uncontended) WithLock(ctx context.Context, _ string, fn func(context.Context) error) error {
	return fn(ctx)
}

func (uncontended) Load(ctx context.Context, _ identity.TokenHash, accept func(context.Context) (identity.AccessToken, error)) (identity.AccessToken, error) {
	return accept(ctx)
}

func (f *fixture) party() *identity.RelyingParty { return f.partyWith(uncontended{}) }

func (f *fixture) partyWith(cache identity.AccessTokenCache) *identity.RelyingParty {
	return identity.NewRelyingParty(identity.RelyingPartyDeps{
		Runner: f.Runner, Policy: f, Provider: f.provider, Locker: uncontended{}, Cache: cache, Instances: f.instances, SignOns: f.signOns, Sessions: f.sessions,
	})
}

func (f *fixture) admissions() *identity.Admissions {
	return identity.NewAdmissions(identity.AdmissionsDeps{
		Runner: f.Runner, Policy: f, Links: f.links, Accounts: f.accounts, Members: f.members, Newcomers: f.newcomers, Invites: f.invites, Finder: f.finder, Orgs: f.orgFinder,
	})
}

func (f *fixture) signOnService() *identity.SignOnService[*identitymock.MockSignOnRepository, sessionRepository, accountRepository] {
	return identity.NewSignOnService(f.signOns, f.sessions, f.accounts, identity.SignOnDeps{
		Runner: f.Runner, RelyingParty: f.party(), Admissions: f.admissions(), Throttle: f.throttle, Tokens: f.tokens,
	})
}

func (f *fixture) linkService() *identity.LinkService[*identitymock.MockLinkRepository, accountRepository] {
	return identity.NewLinkService(f.links, f.accounts, identity.LinkDeps{Runner: f.Runner, Sessions: f.purger, Policy: f})
}

func (f *fixture) newcomerService() *identity.NewcomerService[*identitymock.MockNewcomerRepository] {
	return identity.NewNewcomerService(f.newcomers, identity.NewcomerDeps{Runner: f.Runner, Admissions: f.admissions()})
}

func (f *fixture) instanceService() *identity.AppInstanceService[*identitymock.MockAppInstanceRepository] {
	return identity.NewAppInstanceService(f.instances, identity.AppInstanceDeps{Runner: f.Runner})
}

func (f *fixture) requestService() *identity.AccessRequestService[*identitymock.MockAccessRequestRepository, *identitymock.MockAppGrantRepository] {
	return identity.NewAccessRequestService(f.requests, f.grants, identity.AccessRequestDeps{
		Runner: f.Runner, Projects: f.projects, Tools: f.tools, Policy: f, Throttle: f.throttle, Tokens: f.tokens,
	})
}

func (f *fixture) grantService() *identity.AppGrantService[*identitymock.MockAppGrantRepository] {
	return identity.NewAppGrantService(f.grants, identity.AppGrantDeps{Runner: f.Runner})
}

// wantAudited asserts what the audit log tells of, each as in "create member".
func (f *fixture) wantAudited(want ...string) {
	f.T.Helper()
	var got []string
	for _, entry := range f.Audited() {
		got = append(got, string(entry.Action)+" "+string(entry.EntityType))
	}
	servicetest.WantEqual(f.T, got, want)
}

func (f *fixture) findLinked() { f.links.EXPECT().FindAccount(anyCtx, subject).Return(account, nil) }

func (f *fixture) findNoLink() {
	f.links.EXPECT().FindAccount(anyCtx, subject).Return(identity.Account{}, identity.ErrLinkNotFound)
}

// enrol expects the profile to get an account without a password, a link and a membership.
func (f *fixture) enrol(role core.Role) identity.Member {
	joined := identity.Member{UserID: firstID, OrgID: mocks.OrgID, Kind: core.ActorPerson, Name: profile.Name, Email: profile.Email, Role: role, CreatedAt: now}
	f.accounts.EXPECT().Create(anyCtx, identity.Account{ID: firstID, Email: profile.Email, CreatedAt: now})
	f.links.EXPECT().Create(anyCtx, identity.Link{ProviderIdentity: subject, UserID: firstID, Email: profile.Email, CreatedAt: now})
	f.newcomers.EXPECT().Delete(anyCtx, mocks.OrgID, subject)
	f.members.EXPECT().Create(anyCtx, joined)
	return joined
}

// with returns a copy of a value, changed.
func with[T any](value T, change func(*T)) T {
	change(&value)
	return value
}
