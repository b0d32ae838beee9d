package identity_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/identitymock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

func TestMain(m *testing.M) { servicetest.Main(m) }

// The first IDs that a harness makes.
const (
	firstID  = "00000000000000000000000001"
	secondID = "00000000000000000000000002"
	fourthID = "00000000000000000000000004"
	fifthID  = "00000000000000000000000005"
)

// No audit entry or log line may hold any of these.
const (
	password    core.Secret           = "correct horse"
	newPassword core.Secret           = "battery staple"
	token       core.Secret           = "0123456789abcdef"
	keyToken                          = "guild_" + token
	storedHash  identity.PasswordHash = "hash of the stored password"
	freshHash   identity.PasswordHash = "hash of the chosen password"
)

const (
	otherOrg core.OrgID             = "0RG00000000000000000000002"
	client   identity.ClientAddress = "192.0.2.1"
	day                             = 24 * time.Hour
)

var (
	viewer   = mocks.Person(core.RoleViewer)
	member   = mocks.Person(core.RoleMember)
	admin    = mocks.Person(core.RoleAdmin)
	owner    = mocks.Person(core.RoleOwner)
	agent    = mocks.Agent(core.RoleMember)
	operator = mocks.Operator()
	system   = core.SystemActor(core.InstallationOrgID)

	now       = mocks.NewClock().Now()
	yesterday = now.Add(-day)
	tomorrow  = now.Add(day)

	// account is the member's.
	account = identity.Account{ID: member.UserID, Email: member.Email, PasswordHash: storedHash, CreatedAt: yesterday}

	errDisk = errors.New("no space left on device")
	anyCtx  = gomock.Any()
)

type (
	orgRepository     = *identitymock.MockOrgRepository
	memberRepository  = *identitymock.MockMemberRepository
	accountRepository = *identitymock.MockAccountRepository
	inviteRepository  = *identitymock.MockInviteRepository
	keyRepository     = *identitymock.MockAPIKeyRepository
	sessionRepository = *identitymock.MockSessionRepository
)

// fixture is identity over mocks, which fail the test on an unexpected call.
// Its methods that expect a call answer with success, unless given another Return.
// A test also fails if it leaves a secret in the audit log or the logger.
type fixture struct {
	servicetest.Fixture
	logged strings.Builder

	orgs        orgRepository
	members     memberRepository
	accounts    accountRepository
	invites     inviteRepository
	keys        keyRepository
	sessions    sessionRepository
	credentials *identitymock.MockCredentialRepository
	finder      *identitymock.MockInviteFinder
	purger      *identitymock.MockSessionPurger
	projects    *identitymock.MockProjectDirectory
	hasher      *identitymock.MockPasswordHasher
	throttle    *identitymock.MockThrottle
	tokens      *identitymock.MockTokenSource

	policy     identity.Policy
	provider   *identitymock.MockProvider
	instances  *identitymock.MockAppInstanceRepository
	signOns    *identitymock.MockSignOnRepository
	links      *identitymock.MockLinkRepository
	linkPurger *identitymock.MockLinkPurger
	newcomers  *identitymock.MockNewcomerRepository
	orgFinder  *identitymock.MockOrgFinder
	requests   *identitymock.MockAccessRequestRepository
	grants     *identitymock.MockAppGrantRepository
	tools      *identitymock.MockToolDirectory
}

func newFixture(t *testing.T) *fixture {
	ctrl := gomock.NewController(t)
	f := &fixture{
		Fixture:     servicetest.NewFixture(t),
		orgs:        identitymock.NewMockOrgRepository(ctrl),
		members:     identitymock.NewMockMemberRepository(ctrl),
		accounts:    identitymock.NewMockAccountRepository(ctrl),
		invites:     identitymock.NewMockInviteRepository(ctrl),
		keys:        identitymock.NewMockAPIKeyRepository(ctrl),
		sessions:    identitymock.NewMockSessionRepository(ctrl),
		credentials: identitymock.NewMockCredentialRepository(ctrl),
		finder:      identitymock.NewMockInviteFinder(ctrl),
		purger:      identitymock.NewMockSessionPurger(ctrl),
		projects:    identitymock.NewMockProjectDirectory(ctrl),
		hasher:      identitymock.NewMockPasswordHasher(ctrl),
		throttle:    identitymock.NewMockThrottle(ctrl),
		tokens:      identitymock.NewMockTokenSource(ctrl),

		provider:   identitymock.NewMockProvider(ctrl),
		instances:  identitymock.NewMockAppInstanceRepository(ctrl),
		signOns:    identitymock.NewMockSignOnRepository(ctrl),
		links:      identitymock.NewMockLinkRepository(ctrl),
		linkPurger: identitymock.NewMockLinkPurger(ctrl),
		newcomers:  identitymock.NewMockNewcomerRepository(ctrl),
		orgFinder:  identitymock.NewMockOrgFinder(ctrl),
		requests:   identitymock.NewMockAccessRequestRepository(ctrl),
		grants:     identitymock.NewMockAppGrantRepository(ctrl),
		tools:      identitymock.NewMockToolDirectory(ctrl),
	}
	t.Cleanup(f.wantNoSecretKept)
	return f
}

func (f *fixture) wantNoSecretKept() {
	kept := f.logged.String()
	for _, entry := range f.Audited() {
		kept += fmt.Sprintf("%+v", entry)
		for _, change := range entry.Changes {
			kept += string(change.Old) + string(change.New)
		}
	}
	for _, secret := range []string{
		password.Reveal(), newPassword.Reveal(), token.Reveal(), refreshToken.Reveal(), ourClient.Secret.Reveal(),
		string(storedHash), string(freshHash), string(hashOf(token)), string(hashOf(keyToken)),
	} {
		if strings.Contains(kept, secret) {
			f.T.Errorf("the secret %q was kept: %s", secret, kept)
		}
	}
}

func (f *fixture) orgService() *identity.OrgService[orgRepository, memberRepository] {
	return identity.NewOrgService(f.orgs, f.members, identity.OrgDeps{Runner: f.Runner})
}

func (f *fixture) memberService() *identity.MemberService[memberRepository] {
	return identity.NewMemberService(f.members, identity.MemberDeps{Runner: f.Runner})
}

func (f *fixture) agentService() *identity.AgentService[memberRepository] {
	return identity.NewAgentService(f.members, identity.AgentDeps{Runner: f.Runner})
}

func (f *fixture) inviteService() *identity.InviteService[inviteRepository, memberRepository, accountRepository] {
	return identity.NewInviteService(f.invites, f.members, f.accounts, identity.InviteDeps{
		Runner: f.Runner, Finder: f.finder, Hasher: f.hasher, Throttle: f.throttle, Tokens: f.tokens, Policy: f,
	})
}

func (f *fixture) keyService() *identity.APIKeyService[keyRepository, memberRepository] {
	return identity.NewAPIKeyService(f.keys, f.members, identity.APIKeyDeps{Runner: f.Runner, Projects: f.projects, Tokens: f.tokens})
}

func (f *fixture) authService() *identity.AuthService[*identitymock.MockCredentialRepository] {
	return identity.NewAuthService(f.credentials, identity.AuthDeps{Runner: f.Runner, RelyingParty: f.party(), Logger: slog.New(slog.NewTextHandler(&f.logged, nil))})
}

func (f *fixture) loginService() *identity.LoginService[sessionRepository, accountRepository] {
	return identity.NewLoginService(f.sessions, f.accounts, identity.LoginDeps{Runner: f.Runner, Hasher: f.hasher, Throttle: f.throttle, Tokens: f.tokens, Policy: f})
}

func (f *fixture) sessionService() *identity.SessionService[sessionRepository, memberRepository] {
	return identity.NewSessionService(f.sessions, f.members, identity.SessionDeps{Runner: f.Runner, Purger: f.purger})
}

func (f *fixture) accountService() *identity.AccountService[accountRepository] {
	return identity.NewAccountService(f.accounts, identity.AccountDeps{Runner: f.Runner, Sessions: f.purger, Hasher: f.hasher, Throttle: f.throttle})
}

type setupService = *identity.SetupService[orgRepository, memberRepository, accountRepository, keyRepository]

func (f *fixture) setupService() setupService {
	return identity.NewSetupService(f.orgs, f.members, f.accounts, f.keys, identity.SetupDeps{Runner: f.Runner, Hasher: f.hasher, Tokens: f.tokens})
}

func hashOf(token core.Secret) identity.TokenHash {
	return identity.TokenHash(fmt.Sprintf("%x", sha256.Sum256([]byte(token))))
}

// rowOf returns an actor as the member repository holds them.
func rowOf(actor core.ActorContext) identity.Member {
	return identity.Member{
		UserID: actor.UserID, OrgID: actor.OrgID, Kind: actor.Kind, Name: actor.Name, Email: actor.Email, Role: actor.Role,
		CreatedAt: yesterday,
	}
}

// actorOf returns a member as the audit log shows them before they have a credential.
func actorOf(m identity.Member) core.ActorContext {
	return core.ActorContext{UserID: m.UserID, OrgID: m.OrgID, Kind: m.Kind, Name: m.Name}
}

// loggedIn returns the actor with a session, which ends tomorrow, in place of their key.
func loggedIn(actor core.ActorContext) core.ActorContext {
	actor.Credential = core.Credential{ID: "0SESS10N000000000000000001", Kind: core.CredentialSession, ExpiresAt: tomorrow}
	return actor
}

func withScopes(actor core.ActorContext, scopes ...core.Scope) core.ActorContext {
	actor.Scopes = scopes
	return actor
}

func limitedTo(actor core.ActorContext, projects ...core.ProjectID) core.ActorContext {
	actor.Projects = core.OnlyProjects(projects...)
	return actor
}

func expiring(actor core.ActorContext, at time.Time) core.ActorContext {
	actor.Credential.ExpiresAt = at
	return actor
}

func inOrg(actor core.ActorContext, org core.OrgID) core.ActorContext {
	actor.OrgID = org
	return actor
}

// quoted returns text as an audit entry holds it.
func quoted[T ~string](text T) string { return `"` + string(text) + `"` }

func errOf[T any](_ T, err error) error { return err }
