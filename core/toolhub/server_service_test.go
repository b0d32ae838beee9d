package toolhub_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func TestCreateServer(t *testing.T) {
	f := newFixture(t)
	f.WantFailure(errOf(f.serverService().Create(t.Context(), admin, toolhub.CreateServer{URL: "ftp://example.com"})), core.ErrInvalidContent, "name", "url")

	f = newFixture(t)
	want := with(server, func(s *toolhub.Server) { s.ID, s.Version, s.CreatedAt, s.UpdatedAt = firstID, 1, now, now })
	f.servers.EXPECT().Create(anyCtx, want)
	wantResult(t, want)(f.serverService().Create(t.Context(), admin, toolhub.CreateServer{Name: " Docs ", URL: " " + server.URL}))
	f.WantAudit(servicetest.Entry(admin, core.ActionCreate, toolhub.EntityServer, firstID,
		servicetest.Added("name", `"Docs"`), servicetest.Added("url", `"https://mcp.example.com/mcp"`),
		servicetest.Added("enabled", "true"), servicetest.Added("restricted", "false")))
}

func TestReadServers(t *testing.T) {
	f, first := newFixture(t), with(server, func(s *toolhub.Server) { s.ID = firstID })
	f.servers.EXPECT().Get(anyCtx, mocks.OrgID, server.ID).Return(server, nil)
	wantResult(t, server)(f.serverService().Get(t.Context(), viewer, server.ID))
	servicetest.WantPaging(f.Fixture, first, server, firstID,
		func(window core.Window, found []toolhub.Server) {
			f.servers.EXPECT().List(anyCtx, mocks.OrgID, window).Return(found, nil)
		},
		func(page core.PageRequest) (core.Page[toolhub.Server], error) {
			return f.serverService().List(t.Context(), viewer, page)
		})
}

func TestUpdateServer(t *testing.T) {
	const moved = "https://other.example.com/mcp"
	updating := func(t *testing.T, in toolhub.UpdateServer, prepare func(*fixture)) (*fixture, error) {
		f := newFixture(t)
		f.servers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, server.ID).Return(server, nil)
		prepare(f)
		in.ID = server.ID
		return f, errOf(f.serverService().Update(t.Context(), admin, in))
	}
	holds := func(f *fixture, configs ...toolhub.AuthConfig) {
		f.configs.EXPECT().List(anyCtx, mocks.OrgID, server.ID, gomock.Any()).Return(configs, nil)
	}

	f, err := updating(t, toolhub.UpdateServer{Enabled: core.Set(false), DiscardCredentials: true}, func(f *fixture) {
		f.servers.EXPECT().Update(anyCtx, with(server, func(s *toolhub.Server) { s.Enabled, s.Version, s.UpdatedAt = false, 4, now }))
	})
	servicetest.WantSuccess(t, err)
	f.wantChanges("update mcp_server enabled")

	f, err = updating(t, toolhub.UpdateServer{URL: core.Set(server.URL)}, func(*fixture) {})
	f.WantFailure(err, nil)
	f, err = updating(t, toolhub.UpdateServer{Version: core.Set[core.Version](2)}, func(*fixture) {})
	f.WantFailure(err, core.ErrVersionConflict, "version")
	f, err = updating(t, toolhub.UpdateServer{URL: core.Set(moved)}, func(f *fixture) { holds(f, headerConfig) })
	f.WantFailure(err, toolhub.ErrServerHasCredentials)

	discarding := toolhub.UpdateServer{URL: core.Set(moved), DiscardCredentials: true}
	f, err = updating(t, discarding, func(f *fixture) {
		holds(f, headerConfig)
		f.configs.EXPECT().Delete(anyCtx, headerConfig).Return(errDisk)
	})
	f.WantFailure(err, core.ErrInternal)
	f, err = updating(t, discarding, func(f *fixture) {
		holds(f, headerConfig)
		f.configs.EXPECT().Delete(anyCtx, headerConfig)
		holds(f)
		f.servers.EXPECT().Update(anyCtx, with(server, func(s *toolhub.Server) { s.URL, s.Version, s.UpdatedAt = moved, 4, now }))
	})
	servicetest.WantSuccess(t, err)
	f.wantChanges("update mcp_server url", "delete mcp_auth_config name type header_names headers*")
}

func TestDeleteServer(t *testing.T) {
	f := newFixture(t)
	f.servers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, server.ID).Return(server, nil)
	f.servers.EXPECT().Delete(anyCtx, server)
	servicetest.WantSuccess(t, f.serverService().Delete(t.Context(), admin, server.ID))
	f.wantChanges("delete mcp_server name url enabled restricted")
}

func TestWhatNeedsAServerThatIsMissing(t *testing.T) {
	f, ctx, missing := newFixture(t), t.Context(), toolhub.ErrServerNotFound
	f.servers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, server.ID).Return(toolhub.Server{}, missing).AnyTimes()
	f.servers.EXPECT().Get(anyCtx, mocks.OrgID, server.ID).Return(toolhub.Server{}, missing).AnyTimes()
	f.WantFailure(errOf(f.serverService().Update(ctx, admin, toolhub.UpdateServer{ID: server.ID})), missing)
	f.WantFailure(f.serverService().Delete(ctx, admin, server.ID), missing)
	f.WantFailure(errOf(f.configService().Create(ctx, admin, toolhub.CreateAuthConfig{ServerID: server.ID})), missing)
	f.WantFailure(errOf(f.configService().List(ctx, admin, server.ID, core.PageRequest{})), missing)
	f.WantFailure(errOf(f.connectionService().Create(ctx, member, toolhub.CreateConnection{ServerID: server.ID})), missing, "server_id")
	f.WantFailure(errOf(f.grantService().Confirm(ctx, member, toolhub.Target{ServerID: server.ID})), missing, "server_id")
	f.WantFailure(errOf(f.grantService().Award(ctx, member, toolhub.Target{ServerID: server.ID})), missing, "server_id")
}
