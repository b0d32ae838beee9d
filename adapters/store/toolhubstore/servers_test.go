package toolhubstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func TestServers(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		first, second := f.addServer(), f.addServer()
		storetest.WantComplete(t, first)
		second.Name, second.Description, second.URL, second.Enabled, second.Restricted = "other", "", "other", false, false
		second.Version, second.UpdatedAt = 2, storetest.Time(3)
		saved(f, f.servers.Update, second)

		storetest.CheckFound(t, f.org, f.servers.Get, f.org.ID, first.ID, first)
		storetest.CheckOrg(t, f.org, first.ID, toolhub.ErrServerNotFound, f.servers.Get, f.servers.GetForUpdate)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (toolhub.Server, error) {
			return f.servers.GetForUpdate(ctx, f.org.ID, first.ID)
		})
		storetest.CheckList(t, f.org, []toolhub.Server{first, second}, func(ctx context.Context, window core.Window) ([]toolhub.Server, error) {
			return f.servers.List(ctx, f.org.ID, window)
		})
	})
}

func TestAuthConfigs(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		server, other := f.addServer(), f.addConfig(f.addServer())
		first, second := f.addConfig(server), f.addConfig(server)
		storetest.WantComplete(t, first)
		second.Name, second.Headers, second.Client, second.Issuer, second.Scopes = "other", nil, toolhub.Client{}, "", nil
		second.Version, second.UpdatedAt = 2, storetest.Time(3)
		saved(f, f.configs.Update, second)

		storetest.CheckFound(t, f.org, f.configs.Get, f.org.ID, refOf(first), first)
		storetest.CheckOrg(t, f.org, refOf(first), toolhub.ErrAuthConfigNotFound, f.configs.Get, f.configs.GetForUpdate)
		storetest.CheckMissing(t, f.org, f.configs.Get, f.org.ID, toolhub.AuthConfigRef{ServerID: server.ID, ID: other.ID}, toolhub.ErrAuthConfigNotFound)
		storetest.CheckList(t, f.org, []toolhub.AuthConfig{first, second}, func(ctx context.Context, window core.Window) ([]toolhub.AuthConfig, error) {
			return f.configs.List(ctx, f.org.ID, server.ID, window)
		})
	})
}

func TestDeletingAConfigurationKeepsItsConnectionsAndAServerDoesNot(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		server := f.addServer()
		doomed, kept := f.addConfig(server), f.addConfig(server)
		orphan, other := saved(f, f.connections.Create, f.newConnection("a", doomed)), saved(f, f.connections.Create, f.newConnection("b", kept))
		saved(f, f.tokens.Save, newToken(orphan))
		token, grant := saved(f, f.tokens.Save, newToken(other)), saved(f, f.grants.Create, f.newGrant(toolhub.Target{ServerID: server.ID}))

		saved(f, f.configs.Delete, doomed)
		orphan.AuthConfigID, other.AuthorizedAt = "", token.AuthorizedAt
		storetest.CheckFound(t, f.org, f.connections.Get, f.org.ID, orphan.ID, orphan)
		storetest.CheckFound(t, f.org, f.connections.Get, f.org.ID, other.ID, other)

		saved(f, f.servers.Delete, server)
		storetest.CheckMissing(t, f.org, f.configs.Get, f.org.ID, refOf(kept), toolhub.ErrAuthConfigNotFound)
		storetest.CheckMissing(t, f.org, f.connections.Get, f.org.ID, other.ID, toolhub.ErrConnectionNotFound)
		storetest.CheckMissing(t, f.org, f.tokens.Get, f.org.ID, other.ID, toolhub.ErrAuthorizationRequired)
		_, err := storetest.Call(f.org, func(ctx context.Context) (toolhub.Grant, error) {
			return f.grants.GetForUpdate(ctx, f.org.ID, grant.ID)
		})
		storetest.WantError(t, err, toolhub.ErrGrantNotFound)
	})
}
