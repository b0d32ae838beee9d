package gateway_test

import (
	"context"
	"math"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var (
	payer = gateway.Payer{OrgID: mocks.OrgID, UserID: member.UserID, CredentialID: member.Credential.ID}
	chat  = gateway.Request{Endpoint: gateway.EndpointChat, Body: []byte("body"), Model: "acme/small", InputTokens: 100, OutputLimit: 200, Choices: 1}
	// told is what the provider says that chat used, and charged is its usage.
	told    = gateway.Tokens{Input: 10, Output: 5}
	charged = gateway.Usage{ID: firstID, Payer: payer, Model: "acme/small", Day: "2030-01-15", InputTokens: 10, OutputTokens: 5, CostMicros: 20}

	plainRoutes = gateway.Routes{Providers: []gateway.Provider{provider}}
)

// call makes the request as the member, who has these routes.
func (f *fixture) call(ctx context.Context, request gateway.Request, routes gateway.Routes, declared ...gateway.Alias) error {
	f.expectRouting(request, routes)
	return f.callService(declared...).Call(ctx, member, gateway.Call{Endpoint: request.Endpoint, Body: request.Body}, nil)
}

func (f *fixture) expectRouting(request gateway.Request, routes gateway.Routes) {
	f.requests.EXPECT().Read(request.Endpoint, request.Body, gomock.Nil()).Return(request, nil)
	f.routes.EXPECT().Find(anything, payer, request.Model).Return(routes, nil)
}

// expectForward returns where the dispatch will be put.
func (f *fixture) expectForward(used gateway.Tokens, err error) *gateway.Dispatch {
	var sent gateway.Dispatch
	f.upstream.EXPECT().Forward(anything, anything, anything).Do(func(_ context.Context, d gateway.Dispatch, _ gateway.Reply) { sent = d }).Return(used, err)
	return &sent
}

func (f *fixture) wantFlushed(usage ...gateway.Usage) {
	f.T.Helper()
	f.usage.EXPECT().Add(anything, usage)
	servicetest.WantSuccess(f.T, f.meter.Flush(f.T.Context(), system))
}

func named(name gateway.ModelName) gateway.Request {
	return changed(chat, func(r *gateway.Request) { r.Model = name })
}

func TestACallUnderNoLimitIsChargedAtTheNextFlush(t *testing.T) {
	f := newFixture(t)
	sent := f.expectForward(told, nil)

	servicetest.WantSuccess(t, f.call(t.Context(), chat, plainRoutes))

	servicetest.WantEqual(t, *sent, gateway.Dispatch{Target: gateway.Target{Format: "openai", BaseURL: provider.BaseURL, APIKey: "sk-secret"}, Request: chat, Model: "small"})
	f.wantFlushed(charged)
	f.WantAudit()
}

func TestWhichProviderServesAName(t *testing.T) {
	other := func(key core.Secret, prefix string, format gateway.Format, models ...gateway.ModelName) gateway.Provider {
		return gateway.Provider{APIKey: key, Prefix: prefix, Format: format, Models: models}
	}
	routes := gateway.Routes{Providers: []gateway.Provider{
		other("any", "", "openai"), other("later", "", "openai"), other("listing", "", "openai", "listed"),
		other("messages", "acme/", "anthropic"), other("acme", "acme/", "openai"), other("eu", "acme/eu-", "openai", "one"), other("word", "word", "openai"),
	}}
	for name, want := range map[gateway.ModelName]string{
		"plain": "any plain", "listed": "listing listed", "acme/x": "acme x", "acme/eu-one": "eu one", "acme/eu-two": "acme eu-two",
		"word/x": "word x", "wordy": "any wordy", "acme/": "any acme/",
	} {
		f := newFixture(t)
		sent := f.expectForward(told, nil)
		servicetest.WantSuccess(t, f.call(t.Context(), named(name), routes))
		servicetest.WantEqual(t, sent.Target.APIKey.Reveal()+" "+string(sent.Model), want)
	}
}

func TestAnAliasComesFirstAndBringsItsDefaults(t *testing.T) {
	f, filled := newFixture(t), changed(chat, func(r *gateway.Request) { r.Body = []byte("filled") })
	hiding := changed(alias, func(a *gateway.Alias) { a.Name = cached.Name() })
	f.requests.EXPECT().Read(chat.Endpoint, chat.Body, alias.Defaults).Return(filled, nil)
	sent := f.expectForward(told, nil)
	declared := gateway.Alias{Name: hiding.Name, Model: "acme/large"}

	servicetest.WantSuccess(t, f.call(t.Context(), named(hiding.Name), gateway.Routes{Aliases: []gateway.Alias{hiding}, Providers: plainRoutes.Providers}, declared))

	servicetest.WantEqual(t, sent.Request, filled)
	f.wantFlushed(charged)
	sent = f.expectForward(told, nil)
	servicetest.WantSuccess(t, f.call(t.Context(), named(hiding.Name), plainRoutes, declared))
	servicetest.WantEqual(t, sent.Model, "large")
}

func TestALocalModelComesBeforeAProviderAndIsHeldForTheCall(t *testing.T) {
	f, target, held := newFixture(t), gateway.Target{BaseURL: "local", Local: true}, true
	catchAll := gateway.Routes{Providers: []gateway.Provider{{Format: "openai"}}}
	f.local.EXPECT().Usable(anything, member, cached.Repo).Return([]gateway.CachedFile{cached}, nil).Times(3)
	f.host.EXPECT().Acquire(anything, cached, chat.Endpoint).Return(target, func() { held = false }, nil)
	f.upstream.EXPECT().Forward(anything, anything, anything).Return(told, nil).Do(func(_ context.Context, d gateway.Dispatch, _ gateway.Reply) {
		servicetest.WantEqual(t, d.Target, target)
		servicetest.WantEqual(t, held, true)
	})

	servicetest.WantSuccess(t, f.call(t.Context(), named("owner/tiny:q4_k_m"), catchAll))
	servicetest.WantEqual(t, held, false)
	f.wantFlushed(changed(charged, func(u *gateway.Usage) { u.Model, u.CostMicros = "owner/tiny:Q4_K_M", 0 }))

	f.host.EXPECT().Acquire(anything, cached, chat.Endpoint).Return(gateway.Target{}, nil, gateway.ErrModelServerMissing)
	servicetest.WantError(t, f.call(t.Context(), named(cached.Name()), catchAll), gateway.ErrModelServerMissing)

	sent := f.expectForward(told, nil)
	servicetest.WantSuccess(t, f.call(t.Context(), named("owner/tiny:free"), catchAll))
	servicetest.WantEqual(t, sent.Target.Local, false)
}

func TestACallThatCannotBeRouted(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	messages := changed(chat, func(r *gateway.Request) { r.Endpoint = gateway.EndpointMessages })
	anthropic := gateway.Routes{Providers: []gateway.Provider{{Format: gateway.FormatAnthropic}}}
	call := func(actor core.ActorContext, endpoint gateway.Endpoint) error {
		return f.callService().Call(ctx, actor, gateway.Call{Endpoint: endpoint}, nil)
	}

	servicetest.WantError(t, f.call(ctx, named("acme/unlisted"), plainRoutes), gateway.ErrModelNotFound)
	servicetest.WantError(t, f.call(ctx, messages, plainRoutes), gateway.ErrFormatMismatch)
	servicetest.WantError(t, f.call(ctx, chat, anthropic), gateway.ErrFormatMismatch)
	servicetest.WantError(t, call(viewer, chat.Endpoint), core.ErrInsufficientRole)
	servicetest.WantError(t, call(member, "../admin"), core.ErrInvalidInput, "endpoint")
	f.requests.EXPECT().Read(anything, anything, anything).Return(gateway.Request{}, gateway.ErrMalformedRequest)
	servicetest.WantError(t, call(member, chat.Endpoint), gateway.ErrMalformedRequest)
	f.requests.EXPECT().Read(anything, anything, anything).Return(named("a\x00"), nil)
	servicetest.WantError(t, call(member, chat.Endpoint), core.ErrInvalidContent, "model")
	f.local.EXPECT().Usable(anything, anything, anything).Return(nil, gateway.ErrCacheUnavailable)
	servicetest.WantError(t, f.call(ctx, named(cached.Name()), plainRoutes), gateway.ErrCacheUnavailable)
}

func TestACallNamesATicketThatItsCallerCanSee(t *testing.T) {
	f := newFixture(t)
	call := func(routes gateway.Routes) error {
		f.expectRouting(chat, routes)
		return f.callService().Call(t.Context(), member, gateway.Call{Endpoint: chat.Endpoint, Body: chat.Body, Ticket: "APP-1"}, nil)
	}

	f.tickets.EXPECT().Identify(anything, member, "APP-1").Return(gateway.TicketID("named"), nil)
	f.expectForward(told, nil)
	servicetest.WantSuccess(t, call(plainRoutes))
	f.expectForward(told, nil)
	servicetest.WantSuccess(t, call(changed(plainRoutes, func(r *gateway.Routes) { r.TicketID = "the cap's" })))
	f.tickets.EXPECT().Identify(anything, member, "APP-1").Return(gateway.TicketID(""), errNotFound)
	servicetest.WantError(t, call(plainRoutes), errNotFound, "X-Guildhall-Ticket")

	f.wantFlushed(changed(charged, func(u *gateway.Usage) { u.TicketID = "named" }),
		changed(charged, func(u *gateway.Usage) { u.ID, u.TicketID = "00000000000000000000000002", "the cap's" }))
}

func TestModelsListsWhatResolves(t *testing.T) {
	f := newFixture(t)
	dangling := gateway.Alias{Name: "dangling", Model: "gone"}
	f.routes.EXPECT().Find(anything, payer, gateway.ModelName("")).Return(gateway.Routes{Aliases: []gateway.Alias{alias, dangling}, Providers: plainRoutes.Providers}, nil)
	f.local.EXPECT().Usable(anything, member, gateway.Repo("")).Return([]gateway.CachedFile{cached}, nil)

	got, err := f.callService(gateway.Alias{Name: "fast", Model: cached.Name()}, gateway.Alias{Name: "tiny", Model: cached.Name()}).Models(t.Context(), member)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, []gateway.Model{
		{Name: "acme/large", Owner: "Acme"}, {Name: "acme/small", Owner: "Acme"}, {Name: "fast", Owner: "Acme"},
		{Name: "owner/tiny:Q4_K_M", Owner: "local"}, {Name: "tiny", Owner: "local"},
	})
	servicetest.WantError(t, errOf(f.callService().Models(t.Context(), viewer)), core.ErrInsufficientRole)
}

func TestWhatACallCosts(t *testing.T) {
	price := gateway.Price{Input: 3_000_000, Output: 15_000_000, CacheRead: 300_000}
	for name, tt := range map[string]struct {
		used                gateway.Tokens
		input, output, cost int64
	}{
		"by the million":          {gateway.Tokens{Input: 1000, Output: 100}, 1000, 100, 4500},
		"cached, and rounded up":  {gateway.Tokens{Input: 11, CacheRead: 1, CacheWrite: 4}, 11, 0, 31},
		"counts below zero":       {gateway.Tokens{Input: -5, Output: -5, CacheRead: 9}, 0, 0, 0},
		"counts that would wrap ": {gateway.Tokens{Input: math.MaxInt64, Output: math.MaxInt64}, 1e12, 1e12, 1e12},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.expectForward(tt.used, nil)
			priced := changed(provider, func(p *gateway.Provider) { p.Prices = map[gateway.ModelName]gateway.Price{gateway.AnyModel: price} })
			servicetest.WantSuccess(t, f.call(t.Context(), chat, gateway.Routes{Providers: []gateway.Provider{priced}}))
			f.wantFlushed(changed(charged, func(u *gateway.Usage) { u.InputTokens, u.OutputTokens, u.CostMicros = tt.input, tt.output, tt.cost }))
		})
	}
}
