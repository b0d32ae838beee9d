package secrets

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/zalando/go-keyring"

	"github.com/guildhall-hq/guildhall/adapters/internal/durable"
	"github.com/guildhall-hq/guildhall/core"
)

const keyringService = "guildhall"

// ErrReadOnly is how a [KeyStore] says that only the operator can change it.
var ErrReadOnly = errors.New("the master key comes from a setting")

// KeyStore is where master keys are kept: one, or during a rotation the new one
// and then the old. Its String says where, for the operator.
type KeyStore interface {
	fmt.Stringer
	// Load returns no keys if there are none yet.
	Load() ([]Key, error)
	// Save replaces all the keys, durably and in one step.
	Save(keys []Key) error
}

type setting struct{ text core.Secret }

// InSetting returns the keys that the setting master_key gives.
func InSetting(text core.Secret) KeyStore { return setting{text: text} }

func (setting) String() string         { return "the setting master_key" }
func (s setting) Load() ([]Key, error) { return parseKeys(s.text.Reveal()) }
func (setting) Save([]Key) error       { return ErrReadOnly }

type file struct{ path string }

// InFile returns a store in a file that only its owner can read.
func InFile(path string) KeyStore { return file{path: path} }

func (f file) String() string { return "the file " + f.path }

func (f file) Load() ([]Key, error) {
	text, err := os.ReadFile(f.path)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	return parseKeys(string(text))
}

func (f file) Save(keys []Key) error {
	dir := filepath.Dir(f.path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, filepath.Base(f.path)+".new-")
	if err != nil {
		return err
	}
	_, err = draft.WriteString(formatKeys(keys))
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), f.path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	return durable.SyncFolder(dir)
}

type osKeyring struct{ account string }

// InKeyring returns a store in the operating system's keyring. The account sets
// apart the installations on one machine.
func InKeyring(account string) KeyStore { return osKeyring{account: account} }

func (k osKeyring) String() string {
	return fmt.Sprintf("the keyring (service %s, account %s)", keyringService, k.account)
}

func (k osKeyring) Load() ([]Key, error) {
	text, err := keyring.Get(keyringService, k.account)
	if err != nil && !errors.Is(err, keyring.ErrNotFound) {
		return nil, err
	}
	return parseKeys(text)
}

func (k osKeyring) Save(keys []Key) error {
	return keyring.Set(keyringService, k.account, formatKeys(keys))
}
