package toolhub_test

import (
	"cmp"
	"context"
	"encoding/json"
	"strconv"
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/coremock"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type fetch = func(context.Context) ([]toolhub.Tool, error)

var (
	search = toolhub.Invocation{Name: "search", Arguments: json.RawMessage(`{"query":"private"}`)}
	result = toolhub.Result{Content: json.RawMessage(`[]`)}
)

func (f *fixture) cacheHolds(tools ...toolhub.Tool) *gomock.Call {
	return f.cache.EXPECT().Load(anyCtx, gomock.Any(), gomock.Any()).Return(tools, nil)
}

func (f *fixture) findsToolset(link toolhub.LinkedToolset) {
	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, toolhub.SourceQuery{ID: core.ID(toolset.ID)}).Return(toolhub.Sources{Toolsets: []toolhub.LinkedToolset{link}}, nil)
}

func (f *fixture) callOn(link toolhub.LinkedConnection) error {
	f.findsConnection(link)
	return errOf(f.toolService().CallConnection(f.T.Context(), member, connection.ID, search))
}

// wantOutcome asserts a failure, and that the last audit entry records it.
func (f *fixture) wantOutcome(err error, want *core.ServiceError) {
	f.T.Helper()
	servicetest.WantError(f.T, err, want)
	entries := f.Audited()
	servicetest.WantEqual(f.T, entries[len(entries)-1].Changes[1], servicetest.Added("outcome", strconv.Quote(string(want.Code))))
}

func TestAvailableIsWhatCanBeCalledNow(t *testing.T) {
	f := newFixture(t)
	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, toolhub.SourceQuery{Owner: member.UserID}).Return(toolhub.Sources{
		Connections: []toolhub.LinkedConnection{
			with(headerLink, func(l *toolhub.LinkedConnection) { l.Server.Restricted = true }),
			with(headerLink, func(l *toolhub.LinkedConnection) { l.Connection.Filter = toolhub.Filter{"answer"} }),
		},
		Toolsets: []toolhub.LinkedToolset{
			with(toolsetLink, func(l *toolhub.LinkedToolset) { l.Toolset.Slug = "web" }),
			with(toolsetLink, func(l *toolhub.LinkedToolset) { l.Toolset.Filter = toolhub.Filter{} }),
			with(toolsetLink, func(l *toolhub.LinkedToolset) { l.Toolset.Enabled = false }),
			with(toolsetLink, func(l *toolhub.LinkedToolset) { l.Toolset.Type = "withdrawn" }),
		},
	}, nil)
	f.cache.EXPECT().Glance(anyCtx, gomock.Any(), gomock.Any()).Return(exa.Tools)
	wantResult(t, []toolhub.Tool{{Slug: "docs", Name: "answer"}, {Slug: "web", Name: "search"}, {Slug: "web", Name: "answer"}})(f.toolService().Available(t.Context(), member))
	servicetest.WantEqual(t, exa.Tools[0].Slug, "")
}

func TestACallIsAuditedWithoutItsArguments(t *testing.T) {
	f := newFixture(t)
	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, toolhub.SourceQuery{Owner: member.UserID, Slug: "docs"}).Return(toolhub.Sources{Toolsets: []toolhub.LinkedToolset{toolsetLink}}, nil)
	f.provider.EXPECT().Call(anyCtx, toolset.APIKey, "search", search.Arguments).DoAndReturn(func(context.Context, core.Secret, string, json.RawMessage) (toolhub.Result, error) {
		f.Clock.Advance(1500 * time.Millisecond)
		return result, nil
	})
	wantResult(t, result)(f.toolService().Call(t.Context(), member, toolhub.CallTool{Slug: "docs", Name: "search", Arguments: search.Arguments}))
	f.WantAudit(with(servicetest.Entry(member, core.ActionCall, toolhub.EntityToolset, toolset.ID,
		servicetest.Added("tool", `"search"`), servicetest.Added("outcome", `"ok"`), servicetest.Added("duration_ms", "1500"),
	), func(e *core.AuditEntry) { e.CreatedAt = f.Clock.Now() }))

	f.findsToolset(toolsetLink)
	f.provider.EXPECT().Call(anyCtx, toolset.APIKey, "search", json.RawMessage("{}")).Return(toolhub.Result{IsError: true}, nil)
	wantResult(t, toolhub.Result{IsError: true})(f.toolService().CallToolset(t.Context(), member, toolset.ID, toolhub.Invocation{Name: "search"}))
	servicetest.WantEqual(t, f.Audited()[1].Changes[1], servicetest.Added("outcome", `"tool_error"`))
}

func TestTheAuditOfACallOutlivesItsCaller(t *testing.T) {
	f, transactor := newFixture(t), coremock.NewMockTransactor(gomock.NewController(t))
	f.Runner = core.NewRunner(core.RunnerDeps{Transactor: transactor, Clock: f.Clock})
	ctx, leave := context.WithCancel(t.Context())
	transactor.EXPECT().Read(anyCtx, mocks.OrgID, gomock.Any()).DoAndReturn(func(ctx context.Context, _ core.OrgID, fn func(context.Context) error) error { return fn(ctx) })
	transactor.EXPECT().Write(anyCtx, mocks.OrgID, gomock.Any()).DoAndReturn(func(ctx context.Context, _ core.OrgID, _ func(context.Context) error) error {
		return cmp.Or(ctx.Err(), error(core.ErrDatabaseUnavailable))
	})
	f.findsToolset(toolsetLink)
	f.provider.EXPECT().Call(anyCtx, toolset.APIKey, "search", search.Arguments).Do(func(context.Context, core.Secret, string, json.RawMessage) { leave() })
	servicetest.WantError(t, errOf(f.toolService().CallToolset(ctx, member, toolset.ID, search)), core.ErrDatabaseUnavailable)
}

func TestCallsThatNeverReachTheServer(t *testing.T) {
	f := newFixture(t)
	for want, change := range map[*core.ServiceError]func(*toolhub.LinkedConnection){
		toolhub.ErrServerDisabled:     func(l *toolhub.LinkedConnection) { l.Server.Enabled = false },
		toolhub.ErrRestricted:         func(l *toolhub.LinkedConnection) { l.Server.Restricted = true },
		toolhub.ErrConnectionDisabled: func(l *toolhub.LinkedConnection) { l.Connection.Enabled = false },
		toolhub.ErrAuthConfigMissing:  func(l *toolhub.LinkedConnection) { l.Config = toolhub.AuthConfig{} },
		toolhub.ErrToolNotFound:       func(l *toolhub.LinkedConnection) { l.Connection.Filter = toolhub.Filter{"answer"} },
	} {
		f.wantOutcome(f.callOn(with(headerLink, change)), want)
	}
	gomock.InOrder(f.cacheHolds(), f.cache.EXPECT().Forget(gomock.Any()), f.cacheHolds())
	f.wantOutcome(f.callOn(headerLink), toolhub.ErrToolNotFound)
	f.cache.EXPECT().Load(anyCtx, gomock.Any(), gomock.Any()).Return(nil, context.Canceled)
	f.wantOutcome(f.callOn(headerLink), core.ErrInterrupted)
}

func TestAServerThatFailsACallIsNoLongerOffered(t *testing.T) {
	f := newFixture(t)
	f.cacheHolds(exa.Tools...)
	f.upstream.EXPECT().CallTool(anyCtx, gomock.Any(), "search", search.Arguments).Return(toolhub.Result{}, core.ErrUpstreamFailed)
	f.cache.EXPECT().Forget(gomock.Any())
	f.wantOutcome(f.callOn(headerLink), core.ErrUpstreamFailed)
}

func TestCallsThatNameNothingOfTheCallers(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	tools := f.toolService()
	f.findsConnection(headerLink)
	f.WantFailure(errOf(tools.CallConnection(ctx, admin, connection.ID, search)), core.ErrNotOwner)
	f.findsToolset(toolsetLink)
	f.WantFailure(errOf(tools.OfToolset(ctx, admin, toolset.ID, toolhub.ToolQuery{})), core.ErrNotOwner)
	f.findsToolset(toolsetLink)
	f.WantFailure(errOf(tools.CallToolset(ctx, member, toolset.ID, toolhub.Invocation{Name: "a\nb"})), toolhub.ErrToolNotFound)
	f.findsToolset(toolsetLink)
	f.WantFailure(errOf(tools.CallToolset(ctx, member, toolset.ID, toolhub.Invocation{Name: "search", Arguments: json.RawMessage("[]")})), core.ErrInvalidInput, "arguments")

	// An empty name must not be taken to match everything.
	f.WantFailure(errOf(tools.Call(ctx, member, toolhub.CallTool{Name: "search"})), toolhub.ErrToolNotFound)
	f.WantFailure(errOf(tools.CallConnection(ctx, member, "", search)), toolhub.ErrConnectionNotFound)
	f.WantFailure(errOf(tools.CallToolset(ctx, member, "", search)), toolhub.ErrToolsetNotFound)
	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, gomock.Any())
	f.WantFailure(errOf(tools.Call(ctx, member, toolhub.CallTool{Slug: "other", Name: "search"})), toolhub.ErrToolNotFound)

	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, gomock.Any()).Return(toolhub.Sources{}, errDisk).Times(4)
	f.WantFailure(errOf(tools.Available(ctx, member)), core.ErrInternal)
	f.WantFailure(errOf(tools.Call(ctx, member, toolhub.CallTool{Slug: "docs"})), core.ErrInternal)
	f.WantFailure(errOf(tools.CallConnection(ctx, member, connection.ID, search)), core.ErrInternal)
	f.WantFailure(errOf(tools.CallToolset(ctx, member, toolset.ID, search)), core.ErrInternal)
}

func TestListOneSourcesTools(t *testing.T) {
	f, keys := newFixture(t), map[string]bool{}
	f.cache.EXPECT().Load(anyCtx, gomock.Any(), gomock.Any()).AnyTimes().
		DoAndReturn(func(ctx context.Context, _ string, load fetch) ([]toolhub.Tool, error) { return load(ctx) })
	listing := func(link toolhub.LinkedConnection, query toolhub.ToolQuery, failure error) (int, error) {
		f.findsConnection(link)
		f.upstream.EXPECT().ListTools(anyCtx, gomock.Any()).DoAndReturn(func(_ context.Context, to toolhub.Endpoint) ([]toolhub.Tool, error) {
			keys[to.Key] = true
			servicetest.WantEqual(t, to, toolhub.Endpoint{Key: to.Key, URL: link.Server.URL, Headers: headerConfig.Headers})
			return exa.Tools, failure
		})
		page, err := f.toolService().OfConnection(t.Context(), member, connection.ID, query)
		return len(page.Items), err
	}
	filtered := with(headerLink, func(l *toolhub.LinkedConnection) { l.Connection.Filter = toolhub.Filter{"search"} })
	wantResult(t, 1)(listing(filtered, toolhub.ToolQuery{}, nil))
	f.cache.EXPECT().Forget(gomock.Any())
	wantResult(t, 2)(listing(filtered, toolhub.ToolQuery{Refresh: true, Unfiltered: true}, nil))
	f.WantFailure(errOf(listing(headerLink, toolhub.ToolQuery{}, core.ErrUpstreamTimeout)), core.ErrUpstreamTimeout)
	servicetest.WantEqual(t, len(keys), 1)

	wantResult(t, 2)(listing(with(headerLink, func(l *toolhub.LinkedConnection) { l.Config.Version++ }), toolhub.ToolQuery{}, nil))
	wantResult(t, 2)(listing(with(headerLink, func(l *toolhub.LinkedConnection) { l.Server.URL += "2" }), toolhub.ToolQuery{}, nil))
	servicetest.WantEqual(t, len(keys), 3)

	f.findsToolset(with(toolsetLink, func(l *toolhub.LinkedToolset) { l.Policy.Enabled = false }))
	f.WantFailure(errOf(f.toolService().OfToolset(t.Context(), member, toolset.ID, toolhub.ToolQuery{})), toolhub.ErrToolsetTypeDisabled)
}

func TestAnAppReachesOnlyTheToolsThatItWasGranted(t *testing.T) {
	f, app := newFixture(t), member
	app.Tools = core.Set([]core.ToolName{core.ToolName(headerLink.Connection.Slug + "__answer")})
	f.sources.EXPECT().Find(anyCtx, mocks.OrgID, gomock.Any()).AnyTimes().Return(toolhub.Sources{
		Connections: []toolhub.LinkedConnection{headerLink},
		Toolsets:    []toolhub.LinkedToolset{with(toolsetLink, func(l *toolhub.LinkedToolset) { l.Toolset.Slug = "web" })},
	}, nil)
	cached := []toolhub.Tool{{Name: "search"}, {Name: "answer"}}
	f.cache.EXPECT().Glance(anyCtx, gomock.Any(), gomock.Any()).Return(cached)
	f.cacheHolds(cached...).Times(2)
	f.cache.EXPECT().Forget(gomock.Any())

	tools, err := f.toolService().Available(t.Context(), app)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, tools, []toolhub.Tool{{Slug: headerLink.Connection.Slug, Name: "answer"}})
	servicetest.WantEqual(t, cached[0].Name, "search")
	f.wantOutcome(errOf(f.toolService().CallConnection(t.Context(), app, connection.ID, search)), toolhub.ErrToolNotFound)
	f.wantOutcome(errOf(f.toolService().CallToolset(t.Context(), app, toolset.ID, search)), toolhub.ErrToolLimited)
	servicetest.WantError(t, errOf(f.connectionService().Create(t.Context(), app, toolhub.CreateConnection{})), toolhub.ErrToolLimited)
	servicetest.WantError(t, errOf(f.connectionService().Update(t.Context(), app, toolhub.UpdateConnection{})), toolhub.ErrToolLimited)
	servicetest.WantError(t, errOf(f.toolsetService().Create(t.Context(), app, toolhub.CreateToolset{})), toolhub.ErrToolLimited)
	servicetest.WantError(t, errOf(f.oauthService().Begin(t.Context(), app, toolhub.Authorize{ID: connection.ID})), toolhub.ErrToolLimited)
}
