// Package oidctest runs zitadel/oidc as a test's OpenID Connect provider. The protocol
// is the library's; this package gives it users and keys, and ways to go wrong.
package oidctest

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"html"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/zitadel/oidc/v3/pkg/op"
)

// The clients that the provider knows. They share a secret.
const (
	ClientID    = "guildhall"
	AppClientID = "notes-app"
	Secret      = "the client's secret"
)

// Provider is a running provider. Any e-mail address logs in as a user of its own,
// and is verified unless it begins with "unverified". Its methods are safe for concurrent use.
type Provider struct {
	// Issuer is on localhost, which to a browser is another site than 127.0.0.1.
	Issuer string
	// Down makes it answer 503 to everything.
	Down atomic.Bool
	// TokenSeconds is how long the access tokens that it issues from now on last.
	TokenSeconds atomic.Int64

	t       *testing.T
	storage *userStorage
	handler http.Handler

	mu     sync.Mutex
	grants map[string]int
	forge  func(idToken string) string
}

// Start runs a provider until the test ends.
func Start(t *testing.T) *Provider {
	t.Helper()
	p := &Provider{t: t, grants: map[string]int{}}
	p.TokenSeconds.Store(int64(time.Hour / time.Second))
	server := httptest.NewUnstartedServer(p)
	p.Issuer = strings.Replace("http://"+server.Listener.Addr().String(), "127.0.0.1", "localhost", 1)
	p.storage = newUserStorage(p)
	p.RotateKey()
	config := &op.Config{CodeMethodS256: true, GrantTypeRefreshToken: true}
	_, _ = rand.Read(config.CryptoKey[:]) // It never fails.
	provider, err := op.NewProvider(config, p.storage, op.StaticIssuer(p.Issuer), op.WithAllowInsecure())
	p.must(err)
	routes := http.NewServeMux()
	routes.Handle("/", provider)
	routes.HandleFunc("/favicon.ico", func(http.ResponseWriter, *http.Request) {})
	routes.HandleFunc("/login/username", func(w http.ResponseWriter, r *http.Request) {
		id := r.FormValue("authRequestID")
		if r.Method == http.MethodPost && p.storage.CheckUsernamePassword(r.FormValue("username"), "", id) == nil {
			http.Redirect(w, r, "/authorize/callback?id="+url.QueryEscape(id), http.StatusFound)
			return
		}
		_, _ = fmt.Fprintf(w, `<!doctype html><form method="post" action="?authRequestID=%s"><input name="username"><button>Go on</button></form>`, html.EscapeString(id))
	})
	p.handler = routes
	server.Start()
	t.Cleanup(server.Close)
	return p
}

// ServeHTTP counts the requests for tokens, and forges ID tokens if asked to.
func (p *Provider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if p.Down.Load() {
		http.Error(w, "down for maintenance", http.StatusServiceUnavailable)
		return
	}
	grant := r.PostFormValue("grant_type")
	p.mu.Lock()
	p.grants[grant[strings.LastIndex(grant, ":")+1:]]++
	forge := p.forge
	p.mu.Unlock()
	if forge == nil || grant != "authorization_code" {
		p.handler.ServeHTTP(w, r)
		return
	}
	honest := httptest.NewRecorder()
	p.handler.ServeHTTP(honest, r)
	var reply struct {
		IDToken string `json:"id_token"`
	}
	body := honest.Body.String()
	if json.Unmarshal([]byte(body), &reply) == nil && reply.IDToken != "" {
		body = strings.Replace(body, reply.IDToken, forge(reply.IDToken), 1)
	}
	maps.Copy(w.Header(), honest.Header())
	w.WriteHeader(honest.Code)
	_, _ = w.Write([]byte(body))
}

// Asked returns how often a grant was asked for: authorization_code, refresh_token or token-exchange.
func (p *Provider) Asked(grant string) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.grants[grant]
}

// ForgeIDTokens passes each ID token through forge from now on. Nil ends that.
func (p *Provider) ForgeIDTokens(forge func(idToken string) string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.forge = forge
}

// Revoke withdraws the tokens that Guildhall holds for a user.
func (p *Provider) Revoke(email string) {
	p.must(p.storage.TerminateSession(p.t.Context(), Subject(email), ClientID))
}

func (p *Provider) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}
