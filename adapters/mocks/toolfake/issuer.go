package toolfake

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"

	"golang.org/x/oauth2"
)

// The client that every Issuer knows beforehand, and how all its secrets begin.
const (
	ClientID     = "known-client"
	ClientSecret = SecretPrefix + "of-the-client"
	SecretPrefix = "issued-secret-"
)

// IssuerOptions says how an [Issuer] differs from the plainest.
type IssuerOptions struct {
	// ResourcePath is where the resource's metadata is. Only one that is not well known is named in the challenge.
	ResourcePath string
	// MetadataPath is where its own is.
	MetadataPath string
	// Metadata replaces members of that.
	Metadata map[string]any
	// ExpiresIn is the life of each token, in seconds.
	ExpiresIn int
}

// Issuer is a strict authorization server. It wants PKCE and the resource, and each
// code and refresh token works once.
type Issuer struct {
	URL string

	resource  string
	expiresIn int

	mu        sync.Mutex
	clients   map[string]string
	codes     map[string]url.Values
	access    map[string]bool
	refresh   map[string]bool
	refreshes int
}

// NewIssuer starts an Issuer, and makes the server want its tokens.
func NewIssuer(t testing.TB, server *Server, options IssuerOptions) *Issuer {
	mux := http.NewServeMux()
	listener := httptest.NewServer(mux)
	t.Cleanup(listener.Close)
	i := &Issuer{
		URL: listener.URL, resource: server.URL, expiresIn: cmp.Or(options.ExpiresIn, 3600),
		clients: map[string]string{ClientID: ClientSecret}, codes: map[string]url.Values{}, access: map[string]bool{}, refresh: map[string]bool{},
	}
	metadata := map[string]any{
		"issuer": i.URL, "authorization_endpoint": i.URL + "/authorize", "token_endpoint": i.URL + "/token", "registration_endpoint": i.URL + "/register",
		"code_challenge_methods_supported": []string{"S256"}, "authorization_response_iss_parameter_supported": true,
	}
	maps.Copy(metadata, options.Metadata)
	mux.HandleFunc(cmp.Or(options.MetadataPath, "/.well-known/oauth-authorization-server"), func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, metadata)
	})
	mux.HandleFunc("POST /register", i.register)
	mux.HandleFunc("POST /token", i.token)
	i.protect(server, cmp.Or(options.ResourcePath, "/metadata"))
	return i
}

// Consent plays the person at an authorization URL, and returns where their browser is sent next.
func (i *Issuer) Consent(t testing.TB, address string) *url.URL {
	t.Helper()
	rawQuery, ours := strings.CutPrefix(address, i.URL+"/authorize?")
	query, malformed := url.ParseQuery(rawQuery)
	back, err := url.Parse(query.Get("redirect_uri"))
	if !ours || malformed != nil || err != nil || query.Get("resource") != i.resource || query.Get("code_challenge_method") != "S256" {
		t.Fatalf("the issuer refuses %s", address)
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	code := newSecret()
	i.codes[code] = query
	back.RawQuery = url.Values{"code": {code}, "state": {query.Get("state")}, "iss": {i.URL}, "session_state": {"its own"}}.Encode()
	return back
}

// Expire ends every access token.
func (i *Issuer) Expire() {
	i.mu.Lock()
	defer i.mu.Unlock()
	clear(i.access)
}

// Revoke ends every token.
func (i *Issuer) Revoke() {
	i.mu.Lock()
	defer i.mu.Unlock()
	clear(i.access)
	clear(i.refresh)
}

// Refreshes returns how many were asked for, granted or not.
func (i *Issuer) Refreshes() int {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.refreshes
}

func (i *Issuer) protect(server *Server, path string) {
	server.mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, http.StatusOK, map[string]any{"resource": server.URL, "authorization_servers": []string{i.URL}, "scopes_supported": []string{"listed"}})
	})
	server.Gate(func(w http.ResponseWriter, r *http.Request) bool {
		i.mu.Lock()
		defer i.mu.Unlock()
		if i.access[strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")] {
			return true
		}
		if !strings.HasPrefix(path, "/.well-known/") {
			w.Header().Set("WWW-Authenticate", fmt.Sprintf(`Bearer resource_metadata=%q, scope="challenged"`, server.http.URL+path))
		}
		w.WriteHeader(http.StatusUnauthorized)
		return false
	})
}

func (i *Issuer) register(w http.ResponseWriter, r *http.Request) {
	var client map[string]any
	if err := json.NewDecoder(r.Body).Decode(&client); err != nil || client["redirect_uris"] == nil {
		writeJSON(w, http.StatusBadRequest, map[string]any{"error": "invalid_client_metadata"})
		return
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	id, secret := rand.Text(), ""
	if client["token_endpoint_auth_method"] != "none" {
		secret = newSecret()
	}
	i.clients[id], client["client_id"], client["client_secret"] = secret, id, secret
	writeJSON(w, http.StatusCreated, client)
}

func (i *Issuer) token(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 1<<20)
	id, secret, basic := r.BasicAuth()
	if !basic {
		id, secret = r.FormValue("client_id"), r.FormValue("client_secret")
	}
	i.mu.Lock()
	defer i.mu.Unlock()
	switch want, known := i.clients[id]; {
	case !known || secret != want:
		writeJSON(w, http.StatusUnauthorized, map[string]any{"error": "invalid_client", "error_description": secret})
	case r.FormValue("resource") != i.resource:
		writeJSON(w, http.StatusBadRequest, map[string]any{"error": "invalid_target"})
	case !i.spend(r.Form):
		writeJSON(w, http.StatusBadRequest, map[string]any{"error": "invalid_grant", "error_description": r.Form.Encode()})
	default:
		access, refresh := newSecret(), newSecret()
		i.access[access], i.refresh[refresh] = true, true
		writeJSON(w, http.StatusOK, map[string]any{"token_type": "Bearer", "access_token": access, "refresh_token": refresh, "expires_in": i.expiresIn})
	}
}

func (i *Issuer) spend(form url.Values) bool {
	if form.Get("grant_type") == "refresh_token" {
		i.refreshes++
		defer delete(i.refresh, form.Get("refresh_token"))
		return i.refresh[form.Get("refresh_token")]
	}
	asked := i.codes[form.Get("code")]
	delete(i.codes, form.Get("code"))
	return asked.Get("code_challenge") == oauth2.S256ChallengeFromVerifier(form.Get("code_verifier")) && asked.Get("redirect_uri") == form.Get("redirect_uri")
}

func newSecret() string { return SecretPrefix + rand.Text() }
