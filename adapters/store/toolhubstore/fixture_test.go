package toolhubstore_test

import (
	"context"
	"encoding/base64"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/store/toolhubstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// masterKey serves every test, since they share their databases.
var masterKey = secrets.InSetting(core.Secret(base64.StdEncoding.EncodeToString(make([]byte, 32))))

// fixture is the tool hub's repositories, in an org with one member.
type fixture struct {
	t           *testing.T
	org         storetest.Org
	owner       identity.Member
	servers     toolhub.ServerRepository
	configs     toolhub.AuthConfigRepository
	connections toolhub.ConnectionRepository
	toolsets    toolhub.ToolsetRepository
	policies    toolhub.PolicyRepository
	grants      toolhub.GrantRepository
	sources     toolhub.SourceRepository
	tokens      toolhub.TokenRepository
	finder      toolhub.AuthorizationFinder
}

func onEachDatabase(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Helper()
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		db := org.DB
		vault, err := store.OpenVault(t.Context(), db, masterKey)
		storetest.Must(t, err)
		f := &fixture{
			t: t, org: org,
			servers: toolhubstore.NewServers(db), configs: toolhubstore.NewAuthConfigs(db, vault), connections: toolhubstore.NewConnections(db),
			toolsets: toolhubstore.NewToolsets(db, vault), policies: toolhubstore.NewPolicies(db), grants: toolhubstore.NewGrants(db),
			sources: toolhubstore.NewSources(db, vault), tokens: toolhubstore.NewTokens(db, vault), finder: toolhubstore.NewAuthorizationFinder(db, vault),
		}
		saved(f, identitystore.NewOrgs(db).Create, identity.Org{ID: org.ID, Name: "Acme", Slug: identity.Slug(core.Fold(org.ID))})
		f.owner = f.addMember()
		test(t, f)
	})
}

func saved[E any](f *fixture, method func(context.Context, E) error, entity E) E {
	f.t.Helper()
	storetest.Must(f.t, storetest.Save(f.org, method, entity))
	return entity
}

func (f *fixture) addMember() identity.Member {
	id := storetest.NewID[core.UserID]()
	return saved(f, identitystore.NewMembers(f.org.DB).Create, identity.Member{OrgID: f.org.ID, UserID: id, Kind: core.ActorAgent, Name: string(id), Role: core.RoleMember})
}

func (f *fixture) addServer() toolhub.Server {
	return saved(f, f.servers.Create, toolhub.Server{
		ID: storetest.NewID[toolhub.ServerID](), OrgID: f.org.ID, Name: storetest.Prose, Description: storetest.Prose, URL: "https://example.com/mcp",
		Enabled: true, Restricted: true, Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	})
}

func (f *fixture) addConfig(server toolhub.Server) toolhub.AuthConfig {
	return saved(f, f.configs.Create, toolhub.AuthConfig{
		ID: storetest.NewID[toolhub.AuthConfigID](), OrgID: f.org.ID, ServerID: server.ID, Name: storetest.Prose, Type: toolhub.AuthOAuth,
		Headers: toolhub.Headers{"X-Key": storetest.Prose}, Client: toolhub.Client{ID: "client", Secret: "secret"},
		Issuer: "https://example.com", Scopes: []string{"read"}, Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	})
}

func (f *fixture) newSource(slug toolhub.Slug) toolhub.Source {
	return toolhub.Source{
		OrgID: f.org.ID, OwnerID: f.owner.UserID, Slug: slug, Enabled: true, Filter: toolhub.Filter{storetest.Prose},
		Version: 1, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(2),
	}
}

func (f *fixture) newConnection(slug toolhub.Slug, config toolhub.AuthConfig) toolhub.Connection {
	return toolhub.Connection{Source: f.newSource(slug), ID: storetest.NewID[toolhub.ConnectionID](), ServerID: config.ServerID, AuthType: config.Type, AuthConfigID: config.ID}
}

func (f *fixture) newToolset(slug toolhub.Slug) toolhub.Toolset {
	return toolhub.Toolset{Source: f.newSource(slug), ID: storetest.NewID[toolhub.ToolsetID](), Type: "exa", APIKey: "secret"}
}

func (f *fixture) newGrant(target toolhub.Target) toolhub.Grant {
	return toolhub.Grant{ID: storetest.NewID[toolhub.GrantID](), OrgID: f.org.ID, UserID: f.owner.UserID, Target: target, CreatedAt: storetest.Time(1)}
}

func refOf(config toolhub.AuthConfig) toolhub.AuthConfigRef {
	return toolhub.AuthConfigRef{ServerID: config.ServerID, ID: config.ID}
}
