package identity

import (
	"crypto/sha256"
	"encoding/hex"

	"github.com/guildhall-hq/guildhall/core"
)

// TokenHash is the stored form of a token. A fast hash is enough, because a
// token is random and too long to guess.
type TokenHash string

func hashToken(token core.Secret) TokenHash {
	digest := sha256.Sum256([]byte(token))
	return TokenHash(hex.EncodeToString(digest[:]))
}
