package toolhub_test

import (
	"errors"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/toolhubmock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// firstID is the first ID that a harness makes.
const firstID = "00000000000000000000000001"

var (
	viewer = mocks.Person(core.RoleViewer)
	member = mocks.Person(core.RoleMember)
	admin  = mocks.Person(core.RoleAdmin)
	agent  = mocks.Agent(core.RoleMember)

	now       = mocks.NewClock().Now()
	yesterday = now.Add(-24 * time.Hour)

	errDisk = errors.New("no space left on device")
	anyCtx  = gomock.Any()
	masked  = core.Secret("********")
)

// What the repositories hold. The connection and the toolset are the member's.
var (
	server = toolhub.Server{
		ID: "SERVER", OrgID: mocks.OrgID, Name: "Docs", URL: "https://mcp.example.com/mcp", Enabled: true,
		Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	headerConfig = toolhub.AuthConfig{
		ID: "HEADER", OrgID: mocks.OrgID, ServerID: server.ID, Name: "Key", Type: toolhub.AuthHeader,
		Headers: toolhub.Headers{"X-Key": "secret"}, Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	oauthConfig = toolhub.AuthConfig{
		ID: "OAUTH", OrgID: mocks.OrgID, ServerID: server.ID, Name: "Sign in", Type: toolhub.AuthOAuth,
		Client: toolhub.Client{ID: "client", Secret: "secret"}, Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday,
	}
	source     = toolhub.Source{OrgID: mocks.OrgID, OwnerID: member.UserID, Slug: "docs", Enabled: true, Version: 3, CreatedAt: yesterday, UpdatedAt: yesterday}
	connection = toolhub.Connection{
		Source: source, ID: "CONNECTION", ServerID: server.ID, AuthType: toolhub.AuthOAuth, AuthConfigID: oauthConfig.ID, AuthorizedAt: yesterday,
	}
	toolset = toolhub.Toolset{Source: source, ID: "TOOLSET", Type: "exa", APIKey: "secret"}
	policy  = toolhub.Policy{ID: "POLICY", OrgID: mocks.OrgID, Type: "exa", Enabled: true}
	exa     = toolhub.TypeDescription{Name: "exa", Title: "Exa", Tools: []toolhub.Tool{{Name: "search"}, {Name: "answer"}}}

	oauthLink  = toolhub.LinkedConnection{Connection: connection, Server: server, Config: oauthConfig}
	headerLink = with(oauthLink, func(l *toolhub.LinkedConnection) {
		l.Config, l.Connection.AuthType, l.Connection.AuthConfigID = headerConfig, toolhub.AuthHeader, headerConfig.ID
	})
	toolsetLink = toolhub.LinkedToolset{Toolset: toolset, Policy: policy}
)

// with returns a changed copy.
func with[T any](value T, change func(*T)) T {
	change(&value)
	return value
}

func errOf[T any](_ T, err error) error { return err }

func refOf(config toolhub.AuthConfig) toolhub.AuthConfigRef {
	return toolhub.AuthConfigRef{ServerID: config.ServerID, ID: config.ID}
}

// fixture is the tool hub over mocks, which fail the test on an unexpected call.
type fixture struct {
	servicetest.Fixture
	servers     *toolhubmock.MockServerRepository
	configs     *toolhubmock.MockAuthConfigRepository
	connections *toolhubmock.MockConnectionRepository
	toolsets    *toolhubmock.MockToolsetRepository
	policies    *toolhubmock.MockPolicyRepository
	grants      *toolhubmock.MockGrantRepository
	sources     *toolhubmock.MockSourceRepository
	tokens      *toolhubmock.MockTokenRepository
	finder      *toolhubmock.MockAuthorizationFinder
	authorizer  *toolhubmock.MockAuthorizer
	upstream    *toolhubmock.MockUpstream
	cache       *toolhubmock.MockToolCache
	provider    *toolhubmock.MockToolsetProvider
	locker      *coremock.MockLocker
}

func newFixture(t *testing.T) *fixture {
	c := gomock.NewController(t)
	f := &fixture{
		Fixture: servicetest.NewFixture(t),
		servers: toolhubmock.NewMockServerRepository(c), configs: toolhubmock.NewMockAuthConfigRepository(c),
		connections: toolhubmock.NewMockConnectionRepository(c), toolsets: toolhubmock.NewMockToolsetRepository(c),
		policies: toolhubmock.NewMockPolicyRepository(c), grants: toolhubmock.NewMockGrantRepository(c),
		sources: toolhubmock.NewMockSourceRepository(c), tokens: toolhubmock.NewMockTokenRepository(c),
		finder: toolhubmock.NewMockAuthorizationFinder(c), authorizer: toolhubmock.NewMockAuthorizer(c),
		upstream: toolhubmock.NewMockUpstream(c), cache: toolhubmock.NewMockToolCache(c),
		provider: toolhubmock.NewMockToolsetProvider(c), locker: coremock.NewMockLocker(c),
	}
	f.provider.EXPECT().Describe().Return(exa).AnyTimes()
	return f
}

func (f *fixture) serverService() *toolhub.ServerService[toolhub.ServerRepository, toolhub.AuthConfigRepository] {
	return toolhub.NewServerService[toolhub.ServerRepository, toolhub.AuthConfigRepository](f.servers, f.configs, toolhub.ServerDeps{Runner: f.Runner})
}

func (f *fixture) configService() *toolhub.AuthConfigService[*toolhubmock.MockAuthConfigRepository, *toolhubmock.MockServerRepository] {
	return toolhub.NewAuthConfigService(f.configs, f.servers, toolhub.AuthConfigDeps{Runner: f.Runner})
}

func (f *fixture) connectionService() *toolhub.ConnectionService[
	*toolhubmock.MockConnectionRepository, *toolhubmock.MockServerRepository, *toolhubmock.MockAuthConfigRepository, *toolhubmock.MockGrantRepository,
] {
	return toolhub.NewConnectionService(f.connections, f.servers, f.configs, f.grants, toolhub.ConnectionDeps{Runner: f.Runner})
}

func (f *fixture) typeService() *toolhub.ToolsetTypeService[*toolhubmock.MockPolicyRepository] {
	return toolhub.NewToolsetTypeService(f.policies, toolhub.ToolsetTypeDeps{Providers: toolhub.Providers{f.provider}, Runner: f.Runner})
}

func (f *fixture) toolsetService() *toolhub.ToolsetService[*toolhubmock.MockToolsetRepository, *toolhubmock.MockPolicyRepository, *toolhubmock.MockGrantRepository] {
	return toolhub.NewToolsetService(f.toolsets, f.policies, f.grants, toolhub.ToolsetDeps{Providers: toolhub.Providers{f.provider}, Runner: f.Runner})
}

func (f *fixture) grantService() *toolhub.GrantService[*toolhubmock.MockGrantRepository, *toolhubmock.MockServerRepository] {
	return toolhub.NewGrantService(f.grants, f.servers, toolhub.GrantDeps{Providers: toolhub.Providers{f.provider}, Runner: f.Runner})
}

func (f *fixture) oauthService() *toolhub.OAuthService[*toolhubmock.MockTokenRepository, *toolhubmock.MockConnectionRepository, *toolhubmock.MockSourceRepository] {
	return toolhub.NewOAuthService(f.tokens, f.connections, f.sources, toolhub.OAuthDeps{Finder: f.finder, Authorizer: f.authorizer, Runner: f.Runner})
}

func (f *fixture) toolService() *toolhub.ToolService[*toolhubmock.MockSourceRepository, *toolhubmock.MockTokenRepository] {
	return toolhub.NewToolService(f.sources, f.tokens, toolhub.ToolDeps{
		Upstream: f.upstream, Cache: f.cache, Authorizer: f.authorizer, Locker: f.locker, Providers: toolhub.Providers{f.provider}, Runner: f.Runner,
	})
}

// findsConnection has a lookup by ID find the link.
func (f *fixture) findsConnection(link toolhub.LinkedConnection) {
	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, toolhub.SourceQuery{ID: core.ID(connection.ID)}).
		Return(toolhub.Sources{Connections: []toolhub.LinkedConnection{link}}, nil)
}

// wantChanges asserts the audit log in short: for each entry, its action, its
// entity's type and the fields that changed. A secret's field has a star.
func (f *fixture) wantChanges(want ...string) {
	f.T.Helper()
	var got []string
	for _, entry := range f.Audited() {
		line := string(entry.Action) + " " + string(entry.EntityType)
		for _, change := range entry.Changes {
			if line += " " + change.Field; change.Secret {
				line += "*"
			}
		}
		got = append(got, line)
	}
	servicetest.WantEqual(f.T, got, want)
}

// wantResult asserts that a call succeeded, and with what.
func wantResult[T any](t *testing.T, want T) func(T, error) {
	return func(got T, err error) {
		t.Helper()
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
	}
}
