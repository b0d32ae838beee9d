package wire

import (
	"context"
	"net/http"
	"path/filepath"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// outsideSet is what the modules that call outside services share.
var outsideSet = wire.NewSet(masterKeys, store.OpenVault, store.NewLocker, guardedClient)

func masterKeys(config Config, live *settings.Live) (secrets.KeyStore, error) {
	dir, err := filepath.Abs(config.DataDir)
	switch values := live.Values(); {
	case values.MasterKey != "":
		return secrets.InSetting(values.MasterKey), nil
	case values.MasterKeyStore == settings.KeyStoreKeyring:
		return secrets.InKeyring(dir), err
	}
	return secrets.InFile(filepath.Join(dir, "master.key")), err
}

// guardedClient is the only *http.Client that is injected, so no adapter can be given another.
func guardedClient(live *settings.Live) *http.Client {
	return egress.NewClient(live.Values().EgressAllow)
}

// RotateSecrets seals every stored secret anew under a new master key, and returns
// how many there were. Servers may run meanwhile. If it is interrupted, call it again.
func (s *Services) RotateSecrets(ctx context.Context) (int, error) {
	return store.RotateSecrets(ctx, s.vault)
}
