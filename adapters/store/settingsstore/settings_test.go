package settingsstore_test

import (
	"context"
	"errors"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/settingsstore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core/settings"
)

func TestSettingsBelongToTheInstallation(t *testing.T) {
	storetest.Each(t, func(t *testing.T, config store.Config) {
		org := storetest.NewOrg(t, storetest.Open(t, config))
		stored := settingsstore.NewSettings(org.DB)
		put := func(key settings.Key, text string) error {
			return org.Write(func(ctx context.Context) error { return stored.Put(ctx, key, text) })
		}
		wantStored := func(want map[settings.Key]string) {
			t.Helper()
			got, err := storetest.Read(org.Neighbour(), stored.All)
			storetest.Must(t, err)
			storetest.WantEqual(t, got, want)
		}
		wantStored(nil)

		storetest.Must(t, errors.Join(storetest.Race(8, func(int) error { return put(settings.KeyRateLimit, "10") })...))
		storetest.Must(t, put(settings.KeyPublicURL, storetest.Prose))
		wantStored(map[settings.Key]string{settings.KeyRateLimit: "10", settings.KeyPublicURL: storetest.Prose})

		storetest.Must(t, put(settings.KeyPublicURL, ""))
		for range 2 {
			storetest.Must(t, storetest.Save(org, stored.Delete, settings.KeyRateLimit))
		}
		wantStored(map[settings.Key]string{settings.KeyPublicURL: ""})
	})
}
