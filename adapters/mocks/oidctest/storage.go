package oidctest

import (
	"context"
	"crypto/ecdsa"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/example/server/storage"
	"github.com/zitadel/oidc/v3/pkg/op"
)

const subjectPrefix = "user "

// Subject returns the subject of the user who logs in with an address.
func Subject(email string) string { return subjectPrefix + email }

// users makes each user up from their name. What follows a # in it is no part of
// their address, so that two users can have one.
type users struct{}

func (u users) ExampleClientID() string                     { return "" }
func (u users) GetUserByUsername(name string) *storage.User { return u.GetUserByID(Subject(name)) }

func (users) GetUserByID(id string) *storage.User {
	email, _, _ := strings.Cut(strings.TrimPrefix(id, subjectPrefix), "#")
	// The library's example lets only admins have their tokens exchanged.
	return &storage.User{ID: id, FirstName: "Signed", LastName: "On", Email: email, EmailVerified: !strings.HasPrefix(email, "unverified"), IsAdmin: true}
}

// userStorage is the library's example storage, with our key, clients and lifetimes.
type userStorage struct {
	*storage.Storage
	provider *Provider
	key      atomic.Pointer[signingKey]
}

func newUserStorage(p *Provider) *userStorage {
	clients := map[string]*storage.Client{ClientID: storage.WebClient(ClientID, Secret), AppClientID: storage.WebClient(AppClientID, Secret)}
	return &userStorage{Storage: storage.NewStorageWithClients(users{}, clients), provider: p}
}

func (s *userStorage) GetClientByClientID(ctx context.Context, id string) (op.Client, error) {
	found, err := s.Storage.GetClientByClientID(ctx, id)
	return loopbackClient{found}, err
}

func (s *userStorage) CreateAccessAndRefreshTokens(ctx context.Context, request op.TokenRequest, current string) (string, string, time.Time, error) {
	id, refresh, _, err := s.Storage.CreateAccessAndRefreshTokens(ctx, request, current)
	// The half second survives the library's rounding down.
	return id, refresh, time.Now().Add(time.Duration(s.provider.TokenSeconds.Load())*time.Second + time.Second/2), err
}

func (s *userStorage) SigningKey(context.Context) (op.SigningKey, error) { return s.key.Load(), nil }

func (s *userStorage) SignatureAlgorithms(context.Context) ([]jose.SignatureAlgorithm, error) {
	return []jose.SignatureAlgorithm{jose.ES256}, nil
}

func (s *userStorage) KeySet(context.Context) ([]op.Key, error) {
	return []op.Key{publicKey{s.key.Load()}}, nil
}

// loopbackClient may be at any port, and gets access tokens that are JWTs.
type loopbackClient struct{ op.Client }

func (loopbackClient) AccessTokenType() op.AccessTokenType  { return op.AccessTokenTypeJWT }
func (loopbackClient) RedirectURIGlobs() []string           { return []string{"http://127.0.0.1:*/**"} }
func (loopbackClient) PostLogoutRedirectURIGlobs() []string { return nil }

type signingKey struct {
	id      string
	private *ecdsa.PrivateKey
}

func (k *signingKey) ID() string                                  { return k.id }
func (k *signingKey) Key() any                                    { return k.private }
func (k *signingKey) SignatureAlgorithm() jose.SignatureAlgorithm { return jose.ES256 }

type publicKey struct{ *signingKey }

func (k publicKey) Key() any                           { return &k.private.PublicKey }
func (k publicKey) Algorithm() jose.SignatureAlgorithm { return jose.ES256 }
func (k publicKey) Use() string                        { return "sig" }
