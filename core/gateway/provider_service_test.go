package gateway_test

import (
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var maskedProvider = changed(provider, func(p *gateway.Provider) { p.APIKey = "********" })

func TestCreateProviderAuditsAndReturnsAllButItsKey(t *testing.T) {
	f := newFixture(t)
	want := changed(provider, func(p *gateway.Provider) { p.ID, p.Version, p.CreatedAt, p.UpdatedAt = firstID, 1, now, now })
	f.providers.EXPECT().Create(anything, want)

	got, err := f.providerService().Create(t.Context(), admin, gateway.CreateProvider{
		Name: " Acme ", Format: " OpenAI", BaseURL: provider.BaseURL + "/", APIKey: "sk-secret\n", Prefix: "acme/",
		Models: []gateway.ModelName{"small", "large", " small"}, Prices: provider.Prices,
	})

	servicetest.WantSuccess(t, err)
	want.APIKey = maskedProvider.APIKey
	servicetest.WantEqual(t, got, want)
	f.WantAudit(servicetest.Entry(admin, core.ActionCreate, gateway.EntityProvider, firstID,
		servicetest.Added("name", `"Acme"`), servicetest.Added("format", `"openai"`), servicetest.Added("base_url", `"https://api.example.com/v1"`),
		core.Change{Field: "api_key", Secret: true}, servicetest.Added("prefix", `"acme/"`), servicetest.Added("models", `["large","small"]`),
		servicetest.Added("prices", `["small: input 1000000, output 2000000, cache read 0, cache write 0"]`)))
}

func TestCreateProviderRefusesBadInput(t *testing.T) {
	type input = gateway.CreateProvider
	for name, tt := range map[string]struct {
		change func(*input)
		want   error
		field  string
	}{
		"no name":          {func(in *input) { in.Name = " " }, core.ErrInvalidContent, "name"},
		"another format":   {func(in *input) { in.Format = "gemini" }, core.ErrInvalidInput, "format"},
		"no /v1":           {func(in *input) { in.BaseURL = "https://api.example.com" }, core.ErrInvalidInput, "base_url"},
		"/v1 in the query": {func(in *input) { in.BaseURL = "https://api.example.com/admin?/v1" }, core.ErrInvalidInput, "base_url"},
		"two lines of key": {func(in *input) { in.APIKey = "a\r\nHost: b" }, core.ErrInvalidInput, "api_key"},
		"a blank model":    {func(in *input) { in.Models = []gateway.ModelName{"", ""} }, core.ErrInvalidContent, "models"},
		"too many models":  {func(in *input) { in.Models = make([]gateway.ModelName, 5001) }, core.ErrInvalidInput, "models"},
		"negative prices": {func(in *input) {
			in.Prices = map[gateway.ModelName]gateway.Price{"a": {Output: -1}, "b": {Input: -1}}
		}, core.ErrInvalidInput, "prices"},
	} {
		t.Run(name, func(t *testing.T) {
			f, in := newFixture(t), changed(input{Name: "Acme", Format: "openai", BaseURL: provider.BaseURL}, tt.change)
			f.WantFailure(errOf(f.providerService().Create(t.Context(), admin, in)), tt.want, tt.field)
		})
	}
}

func TestReadingProvidersMasksTheirKeys(t *testing.T) {
	f := newFixture(t)
	f.providers.EXPECT().Get(anything, mocks.OrgID, provider.ID).Return(provider, nil)
	f.providers.EXPECT().List(anything, mocks.OrgID, anything).Return([]gateway.Provider{provider}, nil)

	got, err := f.providerService().Get(t.Context(), viewer, provider.ID)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, maskedProvider)
	page, err := f.providerService().List(t.Context(), viewer, core.PageRequest{})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, page.Items, []gateway.Provider{maskedProvider})
}

func TestAStoredKeyNeverFollowsANewAddress(t *testing.T) {
	const elsewhere = "https://elsewhere.example.com/v1"
	f := newFixture(t)
	f.providers.EXPECT().GetForUpdate(anything, mocks.OrgID, provider.ID).Return(provider, nil).AnyTimes()
	in := gateway.UpdateProvider{ID: provider.ID, BaseURL: core.Set(elsewhere)}
	f.WantFailure(errOf(f.providerService().Update(t.Context(), admin, in)), core.ErrInvalidInput, "api_key")

	for _, key := range []core.Secret{"sk-other", ""} {
		f.providers.EXPECT().Update(anything, changed(provider, func(p *gateway.Provider) {
			p.BaseURL, p.APIKey, p.Version, p.UpdatedAt = elsewhere, key, 4, now
		}))
		in.APIKey = core.Set(key)
		servicetest.WantSuccess(t, errOf(f.providerService().Update(t.Context(), admin, in)))
	}
}

func TestUpdateProviderThatChangesNothingOrIsStale(t *testing.T) {
	f := newFixture(t)
	f.providers.EXPECT().GetForUpdate(anything, mocks.OrgID, provider.ID).Return(provider, nil).Times(2)

	got, err := f.providerService().Update(t.Context(), admin, gateway.UpdateProvider{ID: provider.ID, BaseURL: core.Set(provider.BaseURL + "/")})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, maskedProvider)
	_, err = f.providerService().Update(t.Context(), admin, gateway.UpdateProvider{ID: provider.ID, Version: core.Set[core.Version](2)})
	f.WantFailure(err, core.ErrVersionConflict, "version")
}

func TestDeleteProvider(t *testing.T) {
	f := newFixture(t)
	f.providers.EXPECT().GetForUpdate(anything, mocks.OrgID, provider.ID).Return(provider, nil)
	f.providers.EXPECT().Delete(anything, provider)

	servicetest.WantSuccess(t, f.providerService().Delete(t.Context(), admin, provider.ID))
	servicetest.WantEqual(t, f.Audited()[0].Action, core.ActionDelete)
}

func TestAMissingProvider(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.providers.EXPECT().Get(anything, anything, anything).Return(gateway.Provider{}, gateway.ErrProviderNotFound).AnyTimes()
	f.providers.EXPECT().GetForUpdate(anything, anything, anything).Return(gateway.Provider{}, gateway.ErrProviderNotFound).AnyTimes()
	s := f.providerService()

	for _, err := range []error{
		errOf(s.Get(ctx, admin, "")), errOf(s.Update(ctx, admin, gateway.UpdateProvider{})), s.Delete(ctx, admin, ""),
		errOf(s.Test(ctx, admin, "")), errOf(s.Sync(ctx, admin, "")),
	} {
		f.WantFailure(err, gateway.ErrProviderNotFound)
	}
}

func TestTestAndSyncAskTheProviderWithItsKey(t *testing.T) {
	f, offered := newFixture(t), []gateway.ModelName{"huge"}
	f.providers.EXPECT().Get(anything, mocks.OrgID, provider.ID).Return(provider, nil).AnyTimes()
	asked := func() *gomock.Call {
		return f.upstream.EXPECT().ListModels(anything, gateway.Target{Format: "openai", BaseURL: provider.BaseURL, APIKey: "sk-secret"})
	}
	sync := func() error { return errOf(f.providerService().Sync(t.Context(), admin, provider.ID)) }

	asked().Return(offered, nil)
	got, err := f.providerService().Test(t.Context(), admin, provider.ID)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, offered)

	asked().Return(nil, gateway.ErrProviderRefused)
	f.WantFailure(sync(), gateway.ErrProviderRefused)
	for _, unusable := range [][]gateway.ModelName{nil, {"a\x00"}} {
		asked().Return(unusable, nil)
		f.WantFailure(sync(), core.ErrUpstreamFailed)
	}

	asked().Return(offered, nil).Times(2)
	f.providers.EXPECT().GetForUpdate(anything, mocks.OrgID, provider.ID).Return(changed(provider, func(p *gateway.Provider) { p.Version++ }), nil)
	f.WantFailure(sync(), core.ErrVersionConflict, "version")
	f.providers.EXPECT().GetForUpdate(anything, mocks.OrgID, provider.ID).Return(provider, nil)
	f.providers.EXPECT().Update(anything, anything)
	servicetest.WantSuccess(t, sync())
	f.WantAudit(servicetest.Entry(admin, core.ActionUpdate, gateway.EntityProvider, provider.ID, servicetest.Changed("models", `["large","small"]`, `["huge"]`)))
}
