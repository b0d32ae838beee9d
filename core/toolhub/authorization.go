package toolhub

import (
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// authorizationLifetime is how long a person has to give their consent.
const authorizationLifetime = 10 * time.Minute

// StateHash is the stored form of an OAuth state.
type StateHash string

func hashState(state core.Secret) StateHash {
	digest := sha256.Sum256([]byte(state))
	return StateHash(hex.EncodeToString(digest[:]))
}

// Issuer is an authorization server, and how to ask it for tokens.
type Issuer struct {
	// URL is its identifier.
	URL      string
	TokenURL string
	// Resource is the MCP server, as tokens are to name it.
	Resource string
	Client   Client
	// SecretInBody is whether it wants the client's secret there, and not in a header.
	SecretInBody bool
	// NamesItself is whether it has promised an iss in every callback.
	NamesItself bool
}

// Handshake is what turns the code of one authorization into a token.
type Handshake struct {
	Issuer      Issuer
	RedirectURI string
	Verifier    core.Secret
}

// AuthorizationRequest is the input of [Authorizer.Begin].
type AuthorizationRequest struct {
	ServerURL   string
	RedirectURI string
	// Client, Issuer and Scopes are as in [AuthConfig].
	Client Client
	Issuer string
	Scopes []string
}

// Invitation is an authorization that an [Authorizer] has begun.
type Invitation struct {
	// URL is where the person consents. It holds State, which cannot be guessed.
	URL       string
	State     core.Secret
	Handshake Handshake
}

// Authorization is one that awaits its callback.
type Authorization struct {
	OrgID        core.OrgID
	ConnectionID ConnectionID
	AuthConfigID AuthConfigID
	State        StateHash
	Handshake    Handshake
	// Starter is who began it, and so who completes it in the audit log.
	Starter   Starter
	ExpiresAt time.Time
}

// Starter is as much of an actor as the audit log shows.
type Starter struct {
	UserID       core.UserID
	Name         string
	Kind         core.ActorKind
	CredentialID core.CredentialID
	OnBehalfOf   core.UserID
}

// Authorize is the input of [OAuthService.Begin].
type Authorize struct {
	ID ConnectionID
	// RedirectURI must lead to [OAuthService.Complete].
	RedirectURI string
}

// Consent says where, and until when, a person can authorize a connection.
type Consent struct {
	URL       string
	ExpiresAt time.Time
}

// Callback is what the authorization server sends back through the browser.
type Callback struct {
	State  core.Secret
	Code   core.Secret
	Issuer string
	Error  string
}

// Bearer is what an authorization server hands out.
type Bearer struct {
	Access  core.Secret
	Refresh core.Secret
	// ExpiresAt is zero when it was not told.
	ExpiresAt time.Time
}

// Token is a connection's OAuth token.
type Token struct {
	OrgID        core.OrgID
	ConnectionID ConnectionID
	AuthConfigID AuthConfigID
	// Serial is new with every authorization and refresh.
	Serial       core.ID
	Issuer       Issuer
	Bearer       Bearer
	AuthorizedAt time.Time
}

// actor returns who the state proves the browser to be, able to do no more than this.
func (a Authorization) actor() core.ActorContext {
	return core.ActorContext{
		UserID: a.Starter.UserID, OrgID: a.OrgID, Name: a.Starter.Name, Kind: a.Starter.Kind,
		Credential: core.Credential{ID: a.Starter.CredentialID}, OnBehalfOf: a.Starter.OnBehalfOf,
		Role: OpAuthorize.Role(), Scopes: []core.Scope{OpAuthorize.Scope()},
	}
}

// accepts checks the issuer before it believes anything else, as RFC 9207 asks.
func (a Authorization) accepts(callback Callback, now time.Time) error {
	switch issuer := a.Handshake.Issuer; {
	case !now.Before(a.ExpiresAt):
		return ErrInvalidState
	case callback.Issuer != issuer.URL && (callback.Issuer != "" || issuer.NamesItself):
		return ErrIssuerMismatch
	case callback.Error != "" || callback.Code == "":
		return ErrAuthorizationDenied
	}
	return nil
}

func (t Token) expired(now time.Time) bool {
	return !t.Bearer.ExpiresAt.IsZero() && !now.Before(t.Bearer.ExpiresAt)
}
