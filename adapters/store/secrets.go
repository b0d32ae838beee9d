package store

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
)

// Vault seals the secrets that repositories store, so that services never see ciphertext.
type Vault = vault.Vault

// OpenVault loads the master key, and makes one for a database that has never had
// one. It fails, changing nothing, if keys lacks the one that the database needs.
func OpenVault(ctx context.Context, db *DB, keys secrets.KeyStore) (*Vault, error) {
	return vault.Open(ctx, db, keys)
}

// RotateSecrets seals every secret anew under a new master key, and returns how
// many there were. Servers may run meanwhile. If it is interrupted, call it again.
func RotateSecrets(ctx context.Context, v *Vault) (int, error) { return vault.Rotate(ctx, v) }
