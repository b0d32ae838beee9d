package gateway_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func TestCreateAliasKeepsItsDefaultsAsWritten(t *testing.T) {
	for given, kept := range map[string][]byte{`{ "seed": 9007199254740993 }`: []byte(`{"seed":9007199254740993}`), "{}": nil, "null": nil, "": nil} {
		f := newFixture(t)
		want := gateway.Alias{ID: firstID, OrgID: mocks.OrgID, Name: "fast", Model: "acme/small", Defaults: kept, Version: 1, CreatedAt: now, UpdatedAt: now}
		f.aliases.EXPECT().Create(anything, want)

		got, err := f.aliasService().Create(t.Context(), admin, gateway.CreateAlias{Name: " fast", Model: "acme/small", Defaults: []byte(given)})

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
		servicetest.WantEqual(t, f.Audited()[0].Changes[0], servicetest.Added("name", `"fast"`))
	}
}

func TestAnAliasRefusesBadInput(t *testing.T) {
	f := newFixture(t)
	for _, defaults := range []string{`[]`, `{`, `{"Model":"other"}`, `{"stream":true}`, `{"":1}`} {
		in := gateway.CreateAlias{Name: "a", Model: "b", Defaults: []byte(defaults)}
		f.WantFailure(errOf(f.aliasService().Create(t.Context(), admin, in)), core.ErrInvalidInput, "defaults")
		servicetest.WantError(t, errOf(gateway.DeclareAlias(in)), core.ErrInvalidInput, "defaults")
	}
	long := []byte(`{"stop":"` + strings.Repeat("x", 16_000) + `"}`)
	f.WantFailure(errOf(f.aliasService().Create(t.Context(), admin, gateway.CreateAlias{Defaults: long})), core.ErrInvalidContent, "name", "model", "defaults")
}

func TestReadAliases(t *testing.T) {
	f := newFixture(t)
	f.aliases.EXPECT().Get(anything, mocks.OrgID, alias.ID).Return(alias, nil)
	got, err := f.aliasService().Get(t.Context(), viewer, alias.ID)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, alias)

	servicetest.WantPaging(f.Fixture, alias, gateway.Alias{Name: "second"}, core.ID(alias.ID),
		func(window core.Window, held []gateway.Alias) {
			f.aliases.EXPECT().List(anything, mocks.OrgID, window).Return(held, nil)
		},
		func(page core.PageRequest) (core.Page[gateway.Alias], error) {
			return f.aliasService().List(t.Context(), viewer, page)
		})
}

func TestUpdateAndDeleteAlias(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.aliases.EXPECT().GetForUpdate(anything, mocks.OrgID, alias.ID).Return(alias, nil).AnyTimes()
	f.aliases.EXPECT().GetForUpdate(anything, mocks.OrgID, anything).Return(gateway.Alias{}, gateway.ErrAliasNotFound).AnyTimes()
	s := f.aliasService()

	f.WantFailure(errOf(s.Update(ctx, admin, gateway.UpdateAlias{})), gateway.ErrAliasNotFound)
	f.WantFailure(s.Delete(ctx, admin, ""), gateway.ErrAliasNotFound)
	f.WantFailure(errOf(s.Update(ctx, admin, gateway.UpdateAlias{ID: alias.ID, Version: core.Set[core.Version](1)})), core.ErrVersionConflict, "version")
	same, err := s.Update(ctx, admin, gateway.UpdateAlias{ID: alias.ID, Name: core.Set(alias.Name)})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, same, alias)

	f.aliases.EXPECT().Update(anything, changed(alias, func(a *gateway.Alias) { a.Defaults, a.Version, a.UpdatedAt = nil, 4, now }))
	servicetest.WantSuccess(t, errOf(s.Update(ctx, admin, gateway.UpdateAlias{ID: alias.ID, Defaults: core.Set[json.RawMessage](nil)})))
	f.aliases.EXPECT().Delete(anything, alias)
	servicetest.WantSuccess(t, s.Delete(ctx, admin, alias.ID))
	defaults := servicetest.Removed("defaults", `"{\"seed\":1}"`)
	f.WantAudit(
		servicetest.Entry(admin, core.ActionUpdate, gateway.EntityAlias, alias.ID, defaults),
		servicetest.Entry(admin, core.ActionDelete, gateway.EntityAlias, alias.ID,
			servicetest.Removed("name", `"fast"`), servicetest.Removed("model", `"acme/small"`), defaults))
}
