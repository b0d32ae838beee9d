package openid

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/time/rate"

	"github.com/guildhall-hq/guildhall/adapters/internal/oauthclient"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const (
	// discoveryLifetime bounds how long a key is believed after the provider has withdrawn it.
	discoveryLifetime = time.Hour
	// A token with an unknown key has the keys fetched again, and anyone can send one.
	keyFetchesPerSecond = 2
	keyFetchBurst       = 5
)

// algorithms are those with a public key. Neither "none" nor a shared secret is among them.
var algorithms = []string{oidc.RS256, oidc.RS384, oidc.RS512, oidc.ES256, oidc.ES384, oidc.ES512, oidc.PS256, oidc.PS384, oidc.PS512, oidc.EdDSA}

// discovery is what the provider has said of itself.
type discovery struct {
	AuthURL         string   `json:"authorization_endpoint"`
	TokenURL        string   `json:"token_endpoint"`
	KeysURL         string   `json:"jwks_uri"`
	RegistrationURL string   `json:"registration_endpoint"`
	Scopes          []string `json:"scopes_supported"`
	GrantTypes      []string `json:"grant_types_supported"`
	AuthMethods     []string `json:"token_endpoint_auth_methods_supported"`

	provider *oidc.Provider
	keys     oidc.KeySet
	at       time.Time
}

// recent returns the last discovery, unless that is old.
func (p *provider) recent(ctx context.Context) (*discovery, error) {
	if known := p.known.Load(); known != nil && p.clock.Now().Sub(known.at) < discoveryLifetime {
		return known, nil
	}
	return p.discover(ctx)
}

// discover asks the provider now, once for all who ask at the same time.
func (p *provider) discover(ctx context.Context) (*discovery, error) {
	_, err, _ := p.discovering.Do("", func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
		defer cancel()
		found, err := p.read(ctx)
		if err == nil {
			p.known.Store(found)
		}
		return nil, err
	})
	return p.known.Load(), err
}

func (p *provider) read(ctx context.Context) (found *discovery, err error) {
	step := oauthclient.NewStep(p.http)
	found = &discovery{at: p.clock.Now()}
	if found.provider, err = oidc.NewProvider(oidc.ClientContext(ctx, step.HTTP), string(p.config.Issuer)); err == nil {
		err = found.provider.Claims(found)
	}
	if mismatch, ok := errors.AsType[*oidc.IssuerMismatchError](err); ok {
		return nil, refused(fmt.Sprintf("calls itself %.200q, which oidc_issuer must be exactly", mismatch.Discovered))
	}
	var check core.Check
	for _, address := range []string{found.AuthURL, found.TokenURL, found.KeysURL} {
		check.URL("endpoint", address)
	}
	if err := errors.Join(err, check.Err()); err != nil {
		return nil, blame(ctx, step, refused("has no discovery document under oidc_issuer").WithCause(clipped(err)))
	}
	paced := pacedTransport{next: p.http.Transport, pace: rate.NewLimiter(keyFetchesPerSecond, keyFetchBurst)}
	found.keys = oidc.NewRemoteKeySet(oidc.ClientContext(context.Background(), &http.Client{Transport: paced, Timeout: timeout}), found.KeysURL)
	return found, nil
}

func (d *discovery) client(client identity.ProviderClient) oauthclient.Client {
	return oauthclient.Client{ID: string(client.ID), Secret: client.Secret, TokenURL: d.TokenURL, SecretInBody: oauthclient.WantsSecretInBody(d.AuthMethods)}
}

// verify checks a token's signature, issuer and expiry, and its audience unless that is empty.
func (p *provider) verify(ctx context.Context, found *discovery, token string, audience identity.ClientID, invalid *core.ServiceError) (*oidc.IDToken, error) {
	keys := &watchedKeys{KeySet: found.keys}
	verified, err := oidc.NewVerifier(string(p.config.Issuer), keys, &oidc.Config{
		ClientID: string(audience), SkipClientIDCheck: audience == "", SupportedSigningAlgs: algorithms, Now: p.clock.Now,
	}).Verify(ctx, token)
	switch _, expired := errors.AsType[*oidc.TokenExpiredError](err); {
	case keys.unfetched != nil:
		return nil, identity.ErrSignOnUnavailable.WithCause(keys.unfetched)
	case expired:
		return nil, invalid.WithMessage("the provider's token has expired")
	case err != nil:
		return nil, invalid.WithCause(clipped(err))
	}
	return verified, nil
}

// watchedKeys tells keys that could not be fetched from a signature that none of them
// made. The key set wraps a cause in the first case only, and the verifier drops it.
type watchedKeys struct {
	oidc.KeySet
	unfetched error
}

func (w *watchedKeys) VerifySignature(ctx context.Context, token string) ([]byte, error) {
	payload, err := w.KeySet.VerifySignature(ctx, token)
	w.unfetched = errors.Unwrap(err)
	return payload, err
}

// pacedTransport delays requests rather than refuse them, so that a new key is never missed.
type pacedTransport struct {
	next http.RoundTripper
	pace *rate.Limiter
}

func (t pacedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if err := t.pace.Wait(request.Context()); err != nil {
		return nil, err
	}
	return t.next.RoundTrip(request)
}

// clipped keeps the log from an error that quotes a whole page or token.
func clipped(err error) error { return fmt.Errorf("%.300s", err.Error()) }
