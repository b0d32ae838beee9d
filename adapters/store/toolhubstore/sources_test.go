package toolhubstore_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func TestConnectionsAndToolsets(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		config := f.addConfig(f.addServer())
		connection, toolset := saved(f, f.connections.Create, f.newConnection("a", config)), saved(f, f.toolsets.Create, f.newToolset("b"))
		storetest.WantComplete(t, connection, "AuthorizedAt")
		storetest.WantComplete(t, connection.Source)
		storetest.WantComplete(t, toolset)
		storetest.CheckFound(t, f.org, f.connections.Get, f.org.ID, connection.ID, connection)
		storetest.CheckFound(t, f.org, f.toolsets.Get, f.org.ID, toolset.ID, toolset)
		storetest.CheckOrg(t, f.org, connection.ID, toolhub.ErrConnectionNotFound, f.connections.Get, f.connections.GetForUpdate)
		storetest.CheckOrg(t, f.org, toolset.ID, toolhub.ErrToolsetNotFound, f.toolsets.Get, f.toolsets.GetForUpdate)
		storetest.CheckMissing(t, f.org, f.connections.Get, f.org.ID, toolhub.ConnectionID(toolset.ID), toolhub.ErrConnectionNotFound)
		storetest.CheckMissing(t, f.org, f.toolsets.Get, f.org.ID, toolhub.ToolsetID(connection.ID), toolhub.ErrToolsetNotFound)
		storetest.CheckLock(t, f.org, func(ctx context.Context) (toolhub.Connection, error) {
			return f.connections.GetForUpdate(ctx, f.org.ID, connection.ID)
		})

		connection.Slug, connection.Enabled, connection.AuthType, connection.AuthConfigID, connection.Version = "c", false, toolhub.AuthNone, "", 2
		toolset.APIKey, toolset.UpdatedAt = "other", storetest.Time(3)
		saved(f, f.toolsets.Update, toolset)
		for _, filter := range []toolhub.Filter{{}, nil} {
			connection.Filter = filter
			saved(f, f.connections.Update, connection)
			found, err := storetest.Get(f.org, f.connections.Get, f.org.ID, connection.ID)
			storetest.Must(t, err)
			storetest.WantEqual(t, found.Filter == nil, filter == nil)
		}

		first := f.owner
		f.owner = f.addMember()
		theirs := saved(f, f.connections.Create, f.newConnection("c", config))
		saved(f, f.toolsets.Create, f.newToolset("b"))
		for owner, want := range map[core.UserID][]toolhub.Connection{"": {connection, theirs}, first.UserID: {connection}} {
			storetest.CheckList(t, f.org, want, func(ctx context.Context, window core.Window) ([]toolhub.Connection, error) {
				return f.connections.List(ctx, f.org.ID, owner, window)
			})
		}
		storetest.CheckList(t, f.org, []toolhub.Toolset{toolset}, func(ctx context.Context, window core.Window) ([]toolhub.Toolset, error) {
			return f.toolsets.List(ctx, f.org.ID, first.UserID, window)
		})

		saved(f, f.connections.Delete, connection)
		saved(f, f.toolsets.Delete, toolset)
		saved(f, identitystore.NewMembers(f.org.DB).Delete, f.owner)
		storetest.CheckFound(t, f.org, f.sources.Find, f.org.ID, toolhub.SourceQuery{}, toolhub.Sources{})
	})
}

func TestASlugNamesOneSourceAndAMemberHasOnlySoMany(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		config := f.addConfig(f.addServer())
		storetest.WantOneWinner(t, storetest.Race(6, func(i int) error {
			if i%2 == 0 {
				return storetest.Save(f.org, f.toolsets.Create, f.newToolset("same"))
			}
			return storetest.Save(f.org, f.connections.Create, f.newConnection("same", config))
		}), toolhub.ErrSlugTaken)
		renamed := saved(f, f.toolsets.Create, f.newToolset("other"))
		renamed.Slug = "same"
		storetest.WantError(t, storetest.Save(f.org, f.toolsets.Update, renamed), toolhub.ErrSlugTaken)

		storetest.Must(t, f.org.Write(func(ctx context.Context) (err error) {
			for i := 2; i < toolhub.MaxSources-1 && err == nil; i++ {
				err = f.connections.Create(ctx, f.newConnection(toolhub.Slug(fmt.Sprint("s", i)), config))
			}
			return err
		}))
		storetest.WantOneWinner(t, storetest.Race(4, func(i int) error {
			return storetest.Save(f.org, f.toolsets.Create, f.newToolset(toolhub.Slug(fmt.Sprint("last", i))))
		}), toolhub.ErrTooManySources)
	})
}

func TestFindLinksEachSourceToWhatItDependsOn(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		granted, closed := f.addServer(), f.addServer()
		a := toolhub.LinkedConnection{Server: granted, Config: f.addConfig(granted), Granted: true}
		b := toolhub.LinkedConnection{Server: closed, Config: f.addConfig(closed)}
		a.Connection, b.Connection = saved(f, f.connections.Create, f.newConnection("a", a.Config)), saved(f, f.connections.Create, f.newConnection("b", b.Config))
		c := toolhub.LinkedToolset{
			Toolset: saved(f, f.toolsets.Create, f.newToolset("c")),
			Policy:  saved(f, f.policies.Save, toolhub.Policy{ID: storetest.NewID[core.ID](), OrgID: f.org.ID, Type: "exa", Enabled: true}),
		}
		saved(f, f.grants.Create, f.newGrant(toolhub.Target{ServerID: granted.ID}))
		owner := f.owner.UserID
		f.owner = f.addMember()
		saved(f, f.grants.Create, f.newGrant(toolhub.Target{ServerID: closed.ID}))
		saved(f, f.grants.Create, f.newGrant(toolhub.Target{ToolsetType: "exa"}))
		theirs := toolhub.LinkedToolset{Toolset: saved(f, f.toolsets.Create, f.newToolset("c")), Policy: c.Policy, Granted: true}

		for query, want := range map[toolhub.SourceQuery]toolhub.Sources{
			{Owner: owner}:                 {Connections: []toolhub.LinkedConnection{a, b}, Toolsets: []toolhub.LinkedToolset{c}},
			{Slug: "c"}:                    {Toolsets: []toolhub.LinkedToolset{c, theirs}},
			{ID: core.ID(b.Connection.ID)}: {Connections: []toolhub.LinkedConnection{b}},
		} {
			storetest.CheckFound(t, f.org, f.sources.Find, f.org.ID, query, want)
		}
		storetest.CheckFound(t, f.org, f.sources.Find, f.org.Neighbour().ID, toolhub.SourceQuery{Owner: owner}, toolhub.Sources{})
	})
}
