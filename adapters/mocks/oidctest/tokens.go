package oidctest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/zitadel/oidc/v3/pkg/crypto"
	"github.com/zitadel/oidc/v3/pkg/op"
	"golang.org/x/oauth2"
)

// Claims are those of a token, by name.
type Claims map[string]any

// RotateKey signs with a new key from now on, and withdraws the old one.
func (p *Provider) RotateKey() { p.storage.key.Store(p.newKey(rand.Text())) }

func (p *Provider) newKey(id string) *signingKey {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	p.must(err)
	return &signingKey{id: id, private: private}
}

// Amended returns a token with some claims replaced, and signed by the provider again.
func (p *Provider) Amended(token string, changes Claims) string {
	return p.signed(token, changes, p.storage.key.Load())
}

// Counterfeit returns a token signed by a stranger's key that has the name of the provider's.
func (p *Provider) Counterfeit(token string) string {
	return p.signed(token, nil, p.newKey(p.storage.key.Load().id))
}

// Unsigned returns a token with the algorithm "none".
func Unsigned(token string) string {
	return base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + strings.Split(token, ".")[1] + "."
}

func (p *Provider) signed(token string, changes Claims, key *signingKey) string {
	payload, err := base64.RawURLEncoding.DecodeString(strings.Split(token, ".")[1])
	p.must(err)
	var claims Claims
	p.must(json.Unmarshal(payload, &claims))
	maps.Copy(claims, changes)
	signer, err := op.SignerFromKey(key)
	p.must(err)
	token, err = crypto.Sign(claims, signer)
	p.must(err)
	return token
}

// LogIn goes through the login page as a browser would, and returns where it is sent back to.
func (p *Provider) LogIn(loginURL, email string) *url.URL {
	p.t.Helper()
	form := p.redirectOf(http.MethodGet, loginURL)
	form.RawQuery += "&username=" + url.QueryEscape(email)
	return p.redirectOf(http.MethodGet, p.redirectOf(http.MethodPost, form.String()).String())
}

func (p *Provider) redirectOf(method, address string) *url.URL {
	p.t.Helper()
	request, err := http.NewRequestWithContext(p.t.Context(), method, address, nil)
	p.must(err)
	response, err := http.DefaultTransport.RoundTrip(request)
	p.must(err)
	defer response.Body.Close()
	next, err := response.Location()
	if err != nil {
		p.t.Fatalf("%s answered %s, want a redirect", address, response.Status)
	}
	return next
}

// AppTokens logs a user in to the outside app, and returns what the provider gives that.
func (p *Provider) AppTokens(email string) (access, id string) {
	p.t.Helper()
	app := oauth2.Config{
		ClientID: AppClientID, ClientSecret: Secret, RedirectURL: "http://127.0.0.1:1/back", Scopes: []string{"openid", "offline_access"},
		Endpoint: oauth2.Endpoint{AuthURL: p.Issuer + "/authorize", TokenURL: p.Issuer + "/oauth/token"},
	}
	token, err := app.Exchange(p.t.Context(), p.LogIn(app.AuthCodeURL("state"), email).Query().Get("code"))
	p.must(err)
	id, _ = token.Extra("id_token").(string)
	return token.AccessToken, id
}
