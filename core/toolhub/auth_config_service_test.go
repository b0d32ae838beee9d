package toolhub_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func (f *fixture) createConfig(in toolhub.CreateAuthConfig) (toolhub.AuthConfig, error) {
	f.servers.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, server.ID).Return(server, nil)
	in.ServerID, in.Name = server.ID, "Key"
	return f.configService().Create(f.T.Context(), admin, in)
}

func TestCreateAuthConfigStoresSecretsAndReturnsNone(t *testing.T) {
	f := newFixture(t)
	stored := with(headerConfig, func(c *toolhub.AuthConfig) { c.ID, c.Version, c.CreatedAt, c.UpdatedAt = firstID, 1, now, now })
	f.configs.EXPECT().Create(anyCtx, stored)
	wantResult(t, with(stored, func(c *toolhub.AuthConfig) { c.Headers = toolhub.Headers{"X-Key": masked} }))(
		f.createConfig(toolhub.CreateAuthConfig{Type: " Header", Headers: toolhub.Headers{" X-Key": "secret\n"}}))
	f.wantChanges("create mcp_auth_config name type header_names headers*")
}

func TestHeadersThatAreRefused(t *testing.T) {
	many := toolhub.Headers{}
	for i := range 21 {
		many[fmt.Sprint("X-", i)] = "value"
	}
	refused := []toolhub.Headers{
		nil, many, {"X-Key": "a", "x-key": "b"},
		{"X-Key": " "}, {"X-Key": "a\r\nHost: b"}, {"X-Key": "é"}, {"X-Key": core.Secret(strings.Repeat("x", 8001))},
	}
	for _, name := range []string{
		"", "X Key", "X-Key:", "A\r\nB", ":authority", "Host", "content-length", "Content-Type", "Transfer-Encoding", "Connection", "Upgrade", "TE",
		"Expect", "Accept", "Accept-Encoding", "Proxy-Authorization", "X-Forwarded-For", "Mcp-Session-Id", "MCP-Protocol-Version", "X-HTTP-Method-Override",
	} {
		refused = append(refused, toolhub.Headers{name: "value"})
	}
	for _, headers := range refused {
		f := newFixture(t)
		f.WantFailure(errOf(f.createConfig(toolhub.CreateAuthConfig{Type: "header", Headers: headers})), core.ErrInvalidInput, "headers")
	}
}

func TestAuthConfigsThatAreRefused(t *testing.T) {
	for _, tt := range []struct {
		in    toolhub.CreateAuthConfig
		field string
	}{
		{toolhub.CreateAuthConfig{Type: "none"}, "type"},
		{toolhub.CreateAuthConfig{Type: "oauth", Headers: headerConfig.Headers}, "type"},
		{toolhub.CreateAuthConfig{Type: "header", Headers: headerConfig.Headers, Scopes: []string{"read"}}, "type"},
		{toolhub.CreateAuthConfig{Type: "oauth", Client: toolhub.Client{Secret: "secret"}}, "client_secret"},
		{toolhub.CreateAuthConfig{Type: "oauth", Issuer: "example.com"}, "issuer"},
		{toolhub.CreateAuthConfig{Type: "oauth", Scopes: []string{"read write"}}, "scopes"},
	} {
		f := newFixture(t)
		f.WantFailure(errOf(f.createConfig(tt.in)), core.ErrInvalidInput, tt.field)
	}
}

func TestReadAuthConfigsWithoutSecrets(t *testing.T) {
	f, shown := newFixture(t), with(oauthConfig, func(c *toolhub.AuthConfig) { c.Client.Secret = masked })
	f.configs.EXPECT().Get(anyCtx, mocks.OrgID, refOf(oauthConfig)).Return(oauthConfig, nil)
	wantResult(t, shown)(f.configService().Get(t.Context(), viewer, refOf(oauthConfig)))

	f.servers.EXPECT().Get(anyCtx, mocks.OrgID, server.ID)
	f.configs.EXPECT().List(anyCtx, mocks.OrgID, server.ID, core.Window{Size: 2}).Return([]toolhub.AuthConfig{oauthConfig, headerConfig}, nil)
	page, err := f.configService().List(t.Context(), viewer, server.ID, core.PageRequest{Limit: 1})
	wantResult(t, []toolhub.AuthConfig{shown})(page.Items, err)
}

func TestUpdateAndDeleteAuthConfig(t *testing.T) {
	f, ctx, ref := newFixture(t), t.Context(), refOf(oauthConfig)
	f.configs.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, ref).Return(toolhub.AuthConfig{}, toolhub.ErrAuthConfigNotFound).Times(2)
	f.WantFailure(errOf(f.configService().Update(ctx, admin, toolhub.UpdateAuthConfig{Ref: ref})), toolhub.ErrAuthConfigNotFound)
	f.WantFailure(f.configService().Delete(ctx, admin, ref), toolhub.ErrAuthConfigNotFound)

	f.configs.EXPECT().GetForUpdate(anyCtx, mocks.OrgID, ref).Return(oauthConfig, nil).AnyTimes()
	f.WantFailure(errOf(f.configService().Update(ctx, admin, toolhub.UpdateAuthConfig{Ref: ref, Version: core.Set[core.Version](2)})), core.ErrVersionConflict, "version")
	hide := func(c *toolhub.AuthConfig) { c.Client.Secret = masked }
	wantResult(t, with(oauthConfig, hide))(f.configService().Update(ctx, admin, toolhub.UpdateAuthConfig{Ref: ref, Scopes: core.Set([]string{})}))

	after := with(oauthConfig, func(c *toolhub.AuthConfig) { c.Client.Secret, c.Version, c.UpdatedAt = "new", 4, now })
	f.configs.EXPECT().Update(anyCtx, after)
	wantResult(t, with(after, hide))(f.configService().Update(ctx, admin, toolhub.UpdateAuthConfig{Ref: ref, ClientSecret: core.Set[core.Secret]("new")}))
	f.configs.EXPECT().Delete(anyCtx, oauthConfig)
	servicetest.WantSuccess(t, f.configService().Delete(ctx, admin, ref))
	f.wantChanges("update mcp_auth_config client_secret*", "delete mcp_auth_config name type client_id client_secret*")
}
