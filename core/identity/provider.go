package identity

import (
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const maxSubjectLength = 255

// Issuer is the URL by which a provider names itself.
type Issuer string

// ClientID names a program at a provider.
type ClientID string

// ProviderIdentity is who someone is at a provider. Unlike their address, it never
// changes or passes to someone else.
type ProviderIdentity struct {
	Issuer  Issuer
	Subject string
}

// ProviderClient is how this installation proves itself to the provider.
type ProviderClient struct {
	ID     ClientID
	Secret core.Secret
	// ExpiresAt is zero for a secret that never expires.
	ExpiresAt time.Time
}

// Profile is what the provider says of someone who has signed on.
type Profile struct {
	ProviderIdentity
	Name          string
	Email         core.Email
	EmailVerified bool
}

// ProviderToken is what lets a sign-on be confirmed later.
type ProviderToken struct {
	// Refresh is empty if the provider gave none.
	Refresh core.Secret
	// ExpiresAt is that of the access token, or zero if it was not told.
	ExpiresAt time.Time
}

// Handshake ties the provider's answer to the attempt that asked for it.
type Handshake struct {
	RedirectURI string
	State       core.Secret
	Nonce       core.Secret
	// Verifier is PKCE's.
	Verifier core.Secret
}

// AccessToken is what a token that the provider has signed says.
type AccessToken struct {
	Person ProviderIdentity
	// Client is the program that it was issued to.
	Client    ClientID
	Audience  []string
	ExpiresAt time.Time
}

func (i ProviderIdentity) valid() bool {
	return i.Subject != "" && len(i.Subject) <= maxSubjectLength && core.IsText(i.Subject)
}

// tidied drops an address that could not be stored, and replaces such a name.
func (p Profile) tidied() Profile {
	var address, name core.Check
	if p.Email = address.Email("email", p.Email); address.Err() != nil {
		p.Email, p.EmailVerified = "", false
	}
	if p.Name = checkPersonName(&name, p.Name, p.Email); name.Err() != nil {
		p.Name = checkPersonName(&name, "", p.Email)
	}
	return p
}

// isFor reports whether the token is meant for this installation, by either of its names.
func (t AccessToken) isFor(client ClientID, publicURL string) bool {
	return slices.ContainsFunc(t.Audience, func(audience string) bool {
		return audience != "" && (audience == string(client) || audience == publicURL)
	})
}
