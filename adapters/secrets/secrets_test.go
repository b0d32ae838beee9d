package secrets_test

import (
	"bytes"
	"encoding/base64"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/zalando/go-keyring"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/core"
)

const secret core.Secret = "sk-a-provider's-key ü"

func TestASecretOpensOnlyWithItsKeyAndBinding(t *testing.T) {
	key := secrets.NewKey()
	sealed, err := key.Seal("row 1", secret)
	servicetest.WantSuccess(t, err)
	opened, err := key.Open("row 1", sealed)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, opened.Reveal(), secret.Reveal())
	servicetest.WantEqual(t, secrets.SealedWith(sealed), key.ID())

	if again, _ := key.Seal("row 1", secret); again[:len(again)/2] == sealed[:len(sealed)/2] {
		t.Error("two seals share their salt")
	}
	if _, err := key.Open("row 2", sealed); err == nil {
		t.Error("it opened in another row")
	}
	if _, err := secrets.NewKey().Open("row 1", sealed); err == nil {
		t.Error("it opened with another key")
	}
	// The last character holds bits that are only padding.
	for i := range len(sealed) - 1 {
		damaged := []byte(sealed)
		damaged[i] ^= 1
		for _, text := range []string{string(damaged), sealed[:i]} {
			if _, err := key.Open("row 1", text); err == nil {
				t.Fatalf("%q opened", text)
			}
		}
	}
}

func TestStoresGiveBackWhatWasSaved(t *testing.T) {
	keyring.MockInit()
	path := filepath.Join(t.TempDir(), "new", "master.key")
	for _, store := range []secrets.KeyStore{secrets.InFile(path), secrets.InKeyring("one")} {
		servicetest.WantEqual(t, idsIn(t, store), nil)
		for _, keys := range [][]secrets.Key{{secrets.NewKey(), secrets.NewKey()}, {secrets.NewKey(), secrets.NewKey()}} {
			servicetest.WantSuccess(t, store.Save(keys))
			servicetest.WantEqual(t, idsIn(t, store), []secrets.KeyID{keys[0].ID(), keys[1].ID()})
		}
	}
	servicetest.WantEqual(t, idsIn(t, secrets.InKeyring("another")), nil)
	info, err := os.Stat(path)
	servicetest.WantSuccess(t, err)
	if runtime.GOOS != "windows" {
		servicetest.WantEqual(t, info.Mode().Perm(), 0o600)
	}
}

func TestAKeyFileReadsTheSameAfterAnEditorHasSavedIt(t *testing.T) {
	encoded := base64.StdEncoding.EncodeToString(bytes.Repeat([]byte{7}, 32))
	path := filepath.Join(t.TempDir(), "master.key")
	servicetest.WantSuccess(t, os.WriteFile(path, []byte("\ufeff"+encoded+"\r\n\r\n"), 0o600))
	servicetest.WantEqual(t, idsIn(t, secrets.InFile(path)), idsIn(t, secrets.InSetting(core.Secret(encoded))))

	servicetest.WantSuccess(t, os.WriteFile(path, []byte(encoded[4:]), 0o600))
	if _, err := secrets.InFile(path).Load(); err == nil || strings.Contains(err.Error(), encoded[4:12]) {
		t.Errorf("a short key gave %v", err)
	}
}

func TestAKeyringThatDoesNotAnswerIsNotAnEmptyOne(t *testing.T) {
	locked := errors.New("locked")
	keyring.MockInitWithError(locked)
	if _, err := secrets.InKeyring("one").Load(); !errors.Is(err, locked) {
		t.Errorf("error = %v", err)
	}
}

func idsIn(t *testing.T, store secrets.KeyStore) (ids []secrets.KeyID) {
	t.Helper()
	keys, err := store.Load()
	servicetest.WantSuccess(t, err)
	for _, key := range keys {
		ids = append(ids, key.ID())
	}
	return ids
}
