package identitystore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// fixture is identity's repositories, in a stored org that has no members yet.
type fixture struct {
	t           *testing.T
	org         storetest.Org
	stored      identity.Org
	orgs        identity.OrgRepository
	members     identity.MemberRepository
	accounts    identity.AccountRepository
	invites     identity.InviteRepository
	finder      identity.InviteFinder
	keys        identity.APIKeyRepository
	sessions    identity.SessionRepository
	purger      identity.SessionPurger
	credentials identity.CredentialRepository
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) { test(t, newFixture(t, org)) })
}

// onEachEmptyDatabase is for what an installation has only one of.
func onEachEmptyDatabase(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	storetest.Each(t, func(t *testing.T, config store.Config) {
		test(t, newFixture(t, storetest.NewOrg(t, storetest.Open(t, config))))
	})
}

func newFixture(t *testing.T, org storetest.Org) *fixture {
	t.Helper()
	f := &fixture{
		t: t, org: org, stored: newOrg(org),
		orgs:        identitystore.NewOrgs(org.DB),
		members:     identitystore.NewMembers(org.DB),
		accounts:    identitystore.NewAccounts(org.DB),
		invites:     identitystore.NewInvites(org.DB),
		finder:      identitystore.NewInviteFinder(org.DB),
		keys:        identitystore.NewAPIKeys(org.DB),
		sessions:    identitystore.NewSessions(org.DB),
		purger:      identitystore.NewSessionPurger(org.DB),
		credentials: identitystore.NewCredentials(org.DB),
	}
	storetest.Must(t, storetest.Save(org, f.orgs.Create, f.stored))
	return f
}

func (f *fixture) neighbour() *fixture { return newFixture(f.t, f.org.Neighbour()) }

func newOrg(org storetest.Org) identity.Org {
	return identity.Org{ID: org.ID, Name: storetest.Prose, Slug: identity.Slug(core.Fold(org.ID)), CreatedAt: storetest.Time(1)}
}

func newAccount() identity.Account {
	id := storetest.NewID[core.UserID]()
	return identity.Account{ID: id, Email: core.Email(core.Fold(id) + "@example.com"), PasswordHash: "first hash", CreatedAt: storetest.Time(1)}
}

func (f *fixture) addAccount() identity.Account {
	f.t.Helper()
	account := newAccount()
	storetest.Must(f.t, storetest.Save(f.org, f.accounts.Create, account))
	return account
}

func (f *fixture) newPerson(account identity.Account) identity.Member {
	return identity.Member{
		UserID: account.ID, OrgID: f.org.ID, Kind: core.ActorPerson,
		Name: "Colleague", Email: account.Email, Role: core.RoleOwner, CreatedAt: storetest.Time(2),
	}
}

func (f *fixture) newAgent(name string) identity.Member {
	return identity.Member{
		UserID: storetest.NewID[core.UserID](), OrgID: f.org.ID, Kind: core.ActorAgent,
		Name: name, Role: core.RoleMember, Profile: "coder", CreatedAt: storetest.Time(2),
	}
}

func (f *fixture) addMember(member identity.Member) identity.Member {
	f.t.Helper()
	storetest.Must(f.t, storetest.Save(f.org, f.members.Create, member))
	return member
}

func (f *fixture) addPerson() identity.Member { return f.addMember(f.newPerson(f.addAccount())) }

// tokenOf returns the token under which the fixture stores a key, a session or an invite.
func tokenOf[I ~string](id I) identity.TokenHash { return identity.TokenHash("hash of " + id) }

func newKey(holder identity.Member) identity.APIKey {
	return identity.APIKey{
		ID: storetest.NewID[core.CredentialID](), OrgID: holder.OrgID, UserID: holder.UserID,
		Name: storetest.Prose, Hint: "guild_abcd", Scopes: []core.Scope{core.ScopeOrgRead, core.ScopeTrackerWrite},
		Projects: core.OnlyProjects(storetest.NewID[core.ProjectID]()), RoleCeiling: core.RoleReporter,
		ExpiresAt: storetest.Time(9), LastUsedAt: storetest.Time(4), CreatedAt: storetest.Time(3),
	}
}

func (f *fixture) createKey(ctx context.Context, key identity.APIKey) error {
	return f.keys.Create(ctx, key, tokenOf(key.ID))
}

func (f *fixture) addKey(key identity.APIKey) identity.APIKey {
	f.t.Helper()
	storetest.Must(f.t, storetest.Save(f.org, f.createKey, key))
	return key
}

func newSession(holder identity.Member) identity.Session {
	return identity.Session{
		ID: storetest.NewID[core.CredentialID](), OrgID: holder.OrgID, UserID: holder.UserID,
		ExpiresAt: storetest.Time(9), LastUsedAt: storetest.Time(4), CreatedAt: storetest.Time(3),
	}
}

func (f *fixture) createSession(ctx context.Context, session identity.Session) error {
	return f.sessions.Create(ctx, session, tokenOf(session.ID))
}

func (f *fixture) addSession(holder identity.Member) identity.Session {
	f.t.Helper()
	session := newSession(holder)
	storetest.Must(f.t, storetest.Save(f.org, f.createSession, session))
	return session
}
