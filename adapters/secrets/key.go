// Package secrets encrypts what stores must keep secret, and keeps the master key.
package secrets

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	keySize  = 32
	saltSize = 16
	// format begins every sealed value: FORMAT.KEY_ID.BASE64(salt, nonce, ciphertext, tag).
	format = "v1"
)

// KeyID is a fingerprint of a master key, from which the key cannot be worked out.
type KeyID string

// Key is a master key.
type Key struct {
	// Behind a pointer, the bytes do not show when a Key is printed.
	bytes *[keySize]byte
}

// NewKey returns a random key.
func NewKey() Key {
	key := Key{bytes: new([keySize]byte)}
	_, _ = rand.Read(key.bytes[:]) // It never fails.
	return key
}

// ID returns the key's fingerprint.
func (k Key) ID() KeyID {
	digest := sha256.Sum256(append([]byte("guildhall master key id "), k.bytes[:]...))
	return KeyID(hex.EncodeToString(digest[:8]))
}

// Seal encrypts a secret with AES-256-GCM, under a fresh salt and nonce. It opens
// only for the same binding, which says where it is stored.
func (k Key) Seal(binding string, secret core.Secret) (string, error) {
	salt := make([]byte, saltSize)
	_, _ = rand.Read(salt) // It never fails.
	box, err := k.box(salt)
	if err != nil {
		return "", err
	}
	sealed := box.Seal(salt, nil, []byte(secret), []byte(binding)) //nolint:gosec // This cipher draws its own nonce.
	return Prefix(k.ID()) + base64.RawStdEncoding.EncodeToString(sealed), nil
}

// Open undoes [Key.Seal]. It fails if the key, the binding or a single bit differs.
func (k Key) Open(binding, sealed string) (core.Secret, error) {
	encoded, ours := strings.CutPrefix(sealed, Prefix(k.ID()))
	raw, err := base64.RawStdEncoding.DecodeString(encoded)
	if !ours || err != nil || len(raw) < saltSize {
		return "", errors.New("the stored secret is damaged, or was sealed with another key")
	}
	box, err := k.box(raw[:saltSize])
	if err != nil {
		return "", err
	}
	secret, err := box.Open(nil, nil, raw[saltSize:], []byte(binding))
	if err != nil {
		return "", errors.New("the stored secret is damaged, or belongs to another row")
	}
	return core.Secret(secret), nil
}

// Prefix returns how everything that a key has sealed begins.
func Prefix(id KeyID) string { return format + "." + string(id) + "." }

// SealedWith returns the ID of the key that sealed a value.
func SealedWith(sealed string) KeyID {
	id, _, _ := strings.Cut(strings.TrimPrefix(sealed, format+"."), ".")
	return KeyID(id)
}

func (k Key) box(salt []byte) (cipher.AEAD, error) {
	derived, err := hkdf.Key(sha256.New, k.bytes[:], salt, "guildhall secret "+format, keySize)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(derived)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

// parseKeys reads keys in base64, separated by commas or white space.
func parseKeys(text string) ([]Key, error) {
	var keys []Key
	for encoded := range strings.FieldsSeq(strings.NewReplacer(",", " ", "\ufeff", " ").Replace(text)) {
		raw, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil || len(raw) != keySize {
			return nil, errors.New("a master key must be 32 bytes in base64")
		}
		keys = append(keys, Key{bytes: (*[keySize]byte)(raw)})
	}
	return keys, nil
}

func formatKeys(keys []Key) string {
	var text strings.Builder
	for _, key := range keys {
		text.WriteString(base64.StdEncoding.EncodeToString(key.bytes[:]) + "\n")
	}
	return text.String()
}
