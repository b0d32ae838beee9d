package settings_test

import (
	"encoding/json"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

func TestListShowsEverySettingAsItStandsNow(t *testing.T) {
	f := newFixture(t, from(settings.SourceFlag, settings.KeyDatabaseURL, databaseURL))
	f.read(rows{"rate_limit": "20"})

	page, err := f.service.List(t.Context(), operator, core.PageRequest{})

	servicetest.WantSuccess(t, err)
	entries := page.Items
	servicetest.WantEqual(t, len(entries), len(settings.Definitions()))
	servicetest.WantEqual(t, entryOf(t, entries, settings.KeyRateLimit).Effective, rateLimit(settings.SourceDatabase, "20"))
	servicetest.WantEqual(t, entryOf(t, entries, settings.KeyDatabaseURL).Effective, from(settings.SourceFlag, settings.KeyDatabaseURL, mask))
}

func TestListIsPaged(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	f.read(nil).AnyTimes()

	first, err := f.service.List(ctx, operator, core.PageRequest{Limit: 1})
	servicetest.WantSuccess(t, err)
	second, err := f.service.List(ctx, operator, core.PageRequest{Limit: 1, Cursor: first.Next})
	servicetest.WantSuccess(t, err)

	servicetest.WantEqual(t, second.Items[0].Definition.Key, settings.Definitions()[1].Key)
	servicetest.WantError(t, errOf(f.service.List(ctx, operator, core.PageRequest{Limit: -1})), core.ErrInvalidInput, "limit")
	servicetest.WantError(t, errOf(f.service.List(ctx, operator, core.PageRequest{Cursor: "made-up"})), core.ErrInvalidCursor, "cursor")
}

func TestGet(t *testing.T) {
	t.Run("shows a setting as it stands now", func(t *testing.T) {
		f := newFixture(t)
		f.read(rows{"rate_limit": "20"})

		entry, err := f.service.Get(t.Context(), operator, settings.KeyRateLimit)

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, entry.Effective, rateLimit(settings.SourceDatabase, "20"))
	})

	t.Run("finds every setting", func(t *testing.T) {
		f := newFixture(t)
		for _, definition := range settings.Definitions() {
			f.read(nil)

			entry, err := f.service.Get(t.Context(), operator, definition.Key)

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, entry.Definition.Key, definition.Key)
		}
	})

	t.Run("fails for an unknown key", func(t *testing.T) {
		f := newFixture(t)
		f.read(nil)

		servicetest.WantError(t, errOf(f.service.Get(t.Context(), operator, "colour")), settings.ErrSettingNotFound)
	})
}

func TestSet(t *testing.T) {
	t.Run("stores, audits and applies the canonical value", func(t *testing.T) {
		f := newFixture(t)
		gomock.InOrder(f.read(nil), f.stored.EXPECT().Put(anyCtx, settings.KeyRateLimit, "20"), f.read(rows{"rate_limit": "20"}))

		entry, err := f.service.Set(t.Context(), operator, settings.KeyRateLimit, " 020 ")

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, entry.Effective, rateLimit(settings.SourceDatabase, "20"))
		servicetest.WantEqual(t, f.live.Values().RateLimit, 20)
		servicetest.WantEqual(t, f.heard, []settings.Change{{Key: settings.KeyRateLimit, Old: rateLimit(settings.SourceDefault, "6000"), New: entry.Effective}})
		f.wantAudit(core.ActionCreate, settings.KeyRateLimit, core.Change{Field: "value", New: json.RawMessage(`"20"`)})
	})

	t.Run("audits the value that it replaces", func(t *testing.T) {
		f := newFixture(t)
		gomock.InOrder(f.read(rows{"rate_limit": "20"}), f.stored.EXPECT().Put(anyCtx, settings.KeyRateLimit, "30"), f.read(rows{"rate_limit": "30"}))

		servicetest.WantSuccess(t, errOf(f.service.Set(t.Context(), operator, settings.KeyRateLimit, "30")))

		f.wantAudit(core.ActionUpdate, settings.KeyRateLimit, core.Change{Field: "value", Old: json.RawMessage(`"20"`), New: json.RawMessage(`"30"`)})
	})

	t.Run("shows when a flag overrides it", func(t *testing.T) {
		f := newFixture(t, rateLimit(settings.SourceFlag, "10"))
		gomock.InOrder(f.read(nil), f.stored.EXPECT().Put(anyCtx, settings.KeyRateLimit, "20"), f.read(rows{"rate_limit": "20"}))

		entry, err := f.service.Set(t.Context(), operator, settings.KeyRateLimit, "20")

		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, entry.Effective, rateLimit(settings.SourceFlag, "10"))
		servicetest.WantEqual(t, entry.Overridden, []settings.Assignment{rateLimit(settings.SourceDatabase, "20")})
		servicetest.WantEqual(t, f.heard, nil)
	})

	t.Run("leaves no trace for the value that is stored", func(t *testing.T) {
		f := newFixture(t)
		f.load(rows{"log_level": "debug"})
		f.read(rows{"log_level": "debug"}).Times(2)

		servicetest.WantSuccess(t, errOf(f.service.Set(t.Context(), operator, settings.KeyLogLevel, "DEBUG")))

		f.wantNoTrace()
	})
}

func TestSetRefuses(t *testing.T) {
	tests := map[string]struct {
		key    settings.Key
		text   string
		want   error
		fields []string
	}{
		"an unknown key":             {"colour", "blue", settings.ErrSettingNotFound, nil},
		"a setting that is not live": {settings.KeyEgressAllow, "192.0.2.0/24", settings.ErrSettingReadOnly, nil},
		"a secret":                   {settings.KeyDatabaseURL, databaseURL, settings.ErrSettingReadOnly, nil},
		"a pinned setting":           {settings.KeyLogLevel, "debug", settings.ErrSettingPinned, nil},
		"a bad value":                {settings.KeyRateLimit, "-1", settings.ErrInvalidSetting, []string{"value"}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, from(settings.SourceSystem, settings.KeyLogLevel, "warn"))

			servicetest.WantError(t, errOf(f.service.Set(t.Context(), operator, tt.key, tt.text)), tt.want, tt.fields...)

			f.wantNoTrace()
		})
	}
}

func TestUnset(t *testing.T) {
	t.Run("audits the value, and lets the next source apply", func(t *testing.T) {
		f := newFixture(t, rateLimit(settings.SourceFile, "10"))
		f.load(rows{"rate_limit": "20"})
		gomock.InOrder(f.read(rows{"rate_limit": "20"}), f.stored.EXPECT().Delete(anyCtx, settings.KeyRateLimit), f.read(nil))

		servicetest.WantSuccess(t, f.service.Unset(t.Context(), operator, settings.KeyRateLimit))

		servicetest.WantEqual(t, f.heard, []settings.Change{{Key: settings.KeyRateLimit, Old: rateLimit("database", "20"), New: rateLimit("file", "10")}})
		f.wantAudit(core.ActionDelete, settings.KeyRateLimit, core.Change{Field: "value", Old: json.RawMessage(`"20"`)})
	})

	t.Run("leaves no trace when nothing is stored", func(t *testing.T) {
		f := newFixture(t)
		f.read(nil).Times(2)

		servicetest.WantSuccess(t, f.service.Unset(t.Context(), operator, settings.KeyRateLimit))

		f.wantNoTrace()
	})

	for key, want := range map[settings.Key]error{"colour": settings.ErrSettingNotFound, "listen": settings.ErrSettingReadOnly} {
		t.Run("refuses "+string(key), func(t *testing.T) {
			f := newFixture(t)
			f.read(nil)

			servicetest.WantError(t, f.service.Unset(t.Context(), operator, key), want)

			f.wantNoTrace()
		})
	}
}

func TestUnsetRemovesARowThatShouldNotBeThere(t *testing.T) {
	tests := map[string]struct {
		key     settings.Key
		text    string
		audited core.Change
	}{
		"a bad value":                       {settings.KeyRateLimit, "many", core.Change{Field: "value", Old: json.RawMessage(`"many"`)}},
		"a secret, masked":                  {settings.KeyDatabaseURL, databaseURL, core.Change{Field: "value", Secret: true}},
		"an unknown key, masked to be safe": {"databse_url", databaseURL, core.Change{Field: "value", Secret: true}},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			gomock.InOrder(f.read(rows{tt.key: tt.text}), f.stored.EXPECT().Delete(anyCtx, tt.key), f.read(nil))

			servicetest.WantSuccess(t, f.service.Unset(t.Context(), operator, tt.key))

			f.wantAudit(core.ActionDelete, tt.key, tt.audited)
		})
	}
}

func TestAFailingDatabaseChangesNothing(t *testing.T) {
	t.Run("when it cannot be read", func(t *testing.T) {
		f, ctx := newFixture(t), t.Context()
		f.stored.EXPECT().All(anyCtx).Return(nil, errDisk).Times(4)

		servicetest.WantError(t, errOf(f.service.List(ctx, operator, core.PageRequest{})), core.ErrInternal)
		servicetest.WantError(t, errOf(f.service.Get(ctx, operator, settings.KeyRateLimit)), core.ErrInternal)
		servicetest.WantError(t, errOf(f.service.Set(ctx, operator, settings.KeyRateLimit, "30")), core.ErrInternal)
		servicetest.WantError(t, f.service.Unset(ctx, operator, settings.KeyRateLimit), core.ErrInternal)
		f.wantNoTrace()
	})

	t.Run("when it cannot be written", func(t *testing.T) {
		f, ctx := newFixture(t), t.Context()
		f.read(rows{"rate_limit": "20"}).Times(2)
		f.stored.EXPECT().Put(anyCtx, settings.KeyRateLimit, "30").Return(errDisk)
		f.stored.EXPECT().Delete(anyCtx, settings.KeyRateLimit).Return(errDisk)

		servicetest.WantError(t, errOf(f.service.Set(ctx, operator, settings.KeyRateLimit, "30")), core.ErrInternal)
		servicetest.WantError(t, f.service.Unset(ctx, operator, settings.KeyRateLimit), core.ErrInternal)
		f.wantNoTrace()
	})
}
