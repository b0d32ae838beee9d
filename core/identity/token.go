package identity

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// TokenHash is the stored form of a token. A fast hash is enough, because a
// token is random and too long to guess.
type TokenHash string

func hashToken(token core.Secret) TokenHash {
	digest := sha256.Sum256([]byte(token))
	return TokenHash(hex.EncodeToString(digest[:]))
}

func isAppKey(token core.Secret) bool { return strings.HasPrefix(token.Reveal(), appKeyPrefix) }

// isJWT goes by the form alone: three parts, where a key has one.
func isJWT(token core.Secret) bool { return strings.Count(token.Reveal(), ".") == 2 }
