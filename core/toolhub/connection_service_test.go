package toolhub_test

import (
	"strings"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func (f *fixture) holdsConfigs() {
	for _, config := range []toolhub.AuthConfig{headerConfig, oauthConfig} {
		f.configs.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, refOf(config)).Return(config, nil).AnyTimes()
	}
	f.configs.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, gomock.Any()).Return(toolhub.AuthConfig{}, toolhub.ErrAuthConfigNotFound).AnyTimes()
}

func TestCreateConnection(t *testing.T) {
	disabled := with(server, func(s *toolhub.Server) { s.Enabled = false })
	restricted := with(server, func(s *toolhub.Server) { s.Restricted = true })
	for name, tt := range map[string]struct {
		actor       core.ActorContext
		server      toolhub.Server
		granted     bool
		asked, gets toolhub.AuthType
		config      toolhub.AuthConfigID
		err         error
		fields      []string
	}{
		"no auth":                     {actor: member, server: server, gets: "none"},
		"an agent, with headers":      {actor: agent, server: server, config: "HEADER", gets: "header"},
		"a person, with OAuth":        {actor: member, server: server, asked: " OAuth", config: "OAUTH", gets: "oauth"},
		"restricted, but granted":     {actor: member, server: restricted, granted: true, gets: "none"},
		"restricted, but an admin":    {actor: admin, server: restricted, gets: "none"},
		"restricted":                  {actor: member, server: restricted, err: toolhub.ErrRestricted},
		"disabled":                    {actor: admin, server: disabled, granted: true, err: toolhub.ErrServerDisabled},
		"an agent, with OAuth":        {actor: agent, server: server, config: "OAUTH", err: toolhub.ErrBrowserRequired},
		"an unknown configuration":    {actor: member, server: server, config: "OTHER", err: toolhub.ErrAuthConfigNotFound, fields: []string{"auth_config_id"}},
		"an unknown type":             {actor: member, server: server, asked: "basic", err: core.ErrInvalidInput, fields: []string{"auth_type"}},
		"a type but no configuration": {actor: member, server: server, asked: "header", err: core.ErrInvalidInput, fields: []string{"auth_config_id"}},
		"another type's":              {actor: member, server: server, asked: "header", config: "OAUTH", err: core.ErrInvalidInput, fields: []string{"auth_config_id"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.holdsConfigs()
			f.servers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, server.ID).Return(tt.server, nil)
			f.grants.EXPECT().Has(anyCtx, mocks.OrgID, tt.actor.UserID, toolhub.Target{ServerID: server.ID}).Return(tt.granted, nil)
			in := toolhub.CreateConnection{CreateSource: toolhub.CreateSource{Slug: " Docs"}, ServerID: server.ID, AuthType: tt.asked, AuthConfigID: tt.config}
			if tt.err != nil {
				f.WantFailure(errOf(f.connectionService().Create(t.Context(), tt.actor, in)), tt.err, tt.fields...)
				return
			}
			want := toolhub.Connection{ID: firstID, ServerID: server.ID, AuthType: tt.gets, AuthConfigID: tt.config, Source: toolhub.Source{
				OrgID: mocks.OrgID, OwnerID: tt.actor.UserID, Slug: "docs", Enabled: true, Version: 1, CreatedAt: now, UpdatedAt: now,
			}}
			f.connections.EXPECT().Create(anyCtx, want)
			wantResult(t, want)(f.connectionService().Create(t.Context(), tt.actor, in))
			servicetest.WantEqual(t, f.Audited()[0].ParentID, core.ID(server.ID))
		})
	}
}

func (f *fixture) updateConnection(actor core.ActorContext, in toolhub.UpdateConnection) (toolhub.Connection, error) {
	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(connection, nil)
	in.ID = connection.ID
	return f.connectionService().Update(f.T.Context(), actor, in)
}

func TestLeavingOAuthDeletesTheTokenAndNoConfiguration(t *testing.T) {
	for authType, in := range map[toolhub.AuthType]toolhub.UpdateConnection{
		"none":   {AuthType: core.Set(toolhub.AuthNone)},
		"header": {AuthConfigID: core.Set(headerConfig.ID)},
	} {
		f := newFixture(t)
		f.holdsConfigs()
		want := with(connection, func(c *toolhub.Connection) {
			c.AuthType, c.AuthConfigID, c.AuthorizedAt, c.Version, c.UpdatedAt = authType, in.AuthConfigID.Value, time.Time{}, 4, now
		})
		f.connections.EXPECT().Disconnect(anyCtx, connection)
		f.connections.EXPECT().Update(anyCtx, want)
		wantResult(t, want)(f.updateConnection(member, in))
		f.wantChanges("update mcp_connection auth_type auth_config_id authorized_at")
	}
}

func TestOtherUpdatesKeepTheToken(t *testing.T) {
	f := newFixture(t)
	f.holdsConfigs()
	wantResult(t, connection)(f.updateConnection(member, toolhub.UpdateConnection{AuthType: core.Set[toolhub.AuthType]("OAuth")}))
	want := with(connection, func(c *toolhub.Connection) {
		c.Slug, c.Filter, c.Version, c.UpdatedAt = "a_b-1", toolhub.Filter{"a", "b"}, 4, now
	})
	f.connections.EXPECT().Update(anyCtx, want)
	wantResult(t, want)(f.updateConnection(member, toolhub.UpdateConnection{UpdateSource: toolhub.UpdateSource{
		Slug: core.Set(want.Slug), Filter: core.Set(toolhub.Filter{"b", "a", "b"}),
	}}))
	f.wantChanges("update mcp_connection slug tool_filter")
}

func TestUpdatesOfAConnectionThatAreRefused(t *testing.T) {
	f := newFixture(t)
	f.holdsConfigs()
	changing := func(in toolhub.UpdateSource) error {
		return errOf(f.updateConnection(member, toolhub.UpdateConnection{UpdateSource: in}))
	}
	for _, slug := range []toolhub.Slug{"", "a__b", "a_", "_a", "a-_b", "a b", "é", toolhub.Slug(strings.Repeat("a", 25))} {
		f.WantFailure(changing(toolhub.UpdateSource{Slug: core.Set(slug)}), core.ErrInvalidInput, "slug")
	}
	f.WantFailure(changing(toolhub.UpdateSource{Filter: core.Set(toolhub.Filter{""})}), core.ErrInvalidInput, "tool_filter")
	f.WantFailure(changing(toolhub.UpdateSource{Version: core.Set[core.Version](2)}), core.ErrVersionConflict, "version")
	f.WantFailure(errOf(f.updateConnection(admin, toolhub.UpdateConnection{})), core.ErrNotOwner)
	f.WantFailure(errOf(f.updateConnection(member, toolhub.UpdateConnection{AuthConfigID: core.Set[toolhub.AuthConfigID]("OTHER")})),
		toolhub.ErrAuthConfigNotFound, "auth_config_id")
	f.connections.EXPECT().Disconnect(anyCtx, connection).Return(errDisk)
	f.WantFailure(errOf(f.updateConnection(member, toolhub.UpdateConnection{AuthType: core.Set(toolhub.AuthNone)})), core.ErrInternal)
}

func TestAnAdminSeesAndRemovesAConnectionButAnotherMemberCannot(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	service := f.connectionService()
	f.connections.EXPECT().Get(anyCtx, mocks.OrgID, connection.ID).Return(connection, nil).AnyTimes()
	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(connection, nil).AnyTimes()
	f.WantFailure(errOf(service.Get(ctx, agent, connection.ID)), core.ErrNotOwner)
	f.WantFailure(errOf(service.List(ctx, agent, toolhub.Whose{Everyone: true}, core.PageRequest{})), core.ErrNotOwner)
	f.WantFailure(service.Disconnect(ctx, agent, connection.ID), core.ErrNotOwner)
	f.WantFailure(service.Delete(ctx, agent, connection.ID), core.ErrNotOwner)

	wantResult(t, connection)(service.Get(ctx, admin, connection.ID))
	for owner, whose := range map[core.UserID]toolhub.Whose{"": {Everyone: true}, admin.UserID: {}} {
		servicetest.WantPaging(f.Fixture, with(connection, func(c *toolhub.Connection) { c.ID = firstID }), connection, firstID,
			func(window core.Window, found []toolhub.Connection) {
				f.connections.EXPECT().List(anyCtx, mocks.OrgID, owner, window).Return(found, nil)
			},
			func(page core.PageRequest) (core.Page[toolhub.Connection], error) {
				return service.List(ctx, admin, whose, page)
			})
	}
	f.connections.EXPECT().Disconnect(anyCtx, connection)
	servicetest.WantSuccess(t, service.Disconnect(ctx, admin, connection.ID))
	f.connections.EXPECT().Delete(anyCtx, connection)
	servicetest.WantSuccess(t, service.Delete(ctx, admin, connection.ID))
	f.wantChanges("update mcp_connection authorized_at", "delete mcp_connection owner_id slug enabled server_id auth_type auth_config_id authorized_at")
}

func TestAConnectionThatIsMissing(t *testing.T) {
	f, ctx, missing := newFixture(t), t.Context(), toolhub.ErrConnectionNotFound
	f.connections.EXPECT().Get(anyCtx, mocks.OrgID, connection.ID).Return(toolhub.Connection{}, missing)
	f.connections.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, connection.ID).Return(toolhub.Connection{}, missing).Times(2)
	f.WantFailure(errOf(f.connectionService().Get(ctx, member, connection.ID)), missing)
	f.WantFailure(errOf(f.connectionService().Update(ctx, member, toolhub.UpdateConnection{ID: connection.ID})), missing)
	f.WantFailure(f.connectionService().Delete(ctx, member, connection.ID), missing)
}
