package oauthclient

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/oauthex"
	"golang.org/x/oauth2"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/core"
)

// The codes of a [Refusal] that callers tell apart.
const (
	InvalidGrant  = "invalid_grant"
	InvalidClient = "invalid_client"
)

// Refusal is a token endpoint's error, without the server's own words, which may
// repeat what it was sent.
type Refusal struct {
	Status int
	Code   string
}

func (r Refusal) Error() string {
	return fmt.Sprintf("the token endpoint answered %d %.40q", r.Status, r.Code)
}

// Step is the requests of one call, made one at a time. It remembers how the last
// one went, which the libraries pass on only as text.
type Step struct {
	HTTP *http.Client
	// Status is that of the last answer, or zero if there was none.
	Status int

	next  http.RoundTripper
	fault error
}

// NewStep returns a Step that goes through the client's transport.
func NewStep(through *http.Client) *Step {
	s := &Step{next: through.Transport}
	s.HTTP = &http.Client{Transport: s, CheckRedirect: through.CheckRedirect}
	return s
}

// RoundTrip implements [http.RoundTripper].
func (s *Step) RoundTrip(request *http.Request) (response *http.Response, _ error) {
	s.Status = 0
	if response, s.fault = s.next.RoundTrip(request); s.fault == nil {
		s.Status = response.StatusCode
	}
	return response, s.fault
}

// Blame returns why the last request got no answer or, if it got one, otherwise.
func (s *Step) Blame(ctx context.Context, otherwise error) error {
	if fault := cmp.Or(ctx.Err(), s.fault); fault != nil {
		return egress.Explain(fault)
	}
	return otherwise
}

// Token makes a request, and fails with a [Refusal] if the server answers with an error.
func (s *Step) Token(ctx context.Context, request TokenRequest) (*oauth2.Token, error) {
	// A redirect would carry the secrets in the body along.
	direct := &http.Client{Transport: s, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	token, err := request(context.WithValue(ctx, oauth2.HTTPClient, direct))
	if refusal, refused := errors.AsType[*oauth2.RetrieveError](err); refused {
		return nil, Refusal{Status: refusal.Response.StatusCode, Code: refusal.ErrorCode}
	}
	if err == nil && !token.Expiry.IsZero() {
		token.Expiry = core.Instant(token.Expiry)
	}
	return token, err
}

// Registration asks for a client by RFC 7591.
type Registration struct {
	URL         string
	RedirectURI string
	Scopes      []string
	// MoreGrantTypes are besides the authorization code and the refresh token.
	MoreGrantTypes []string
	// Public asks for a client without a secret.
	Public       bool
	SecretInBody bool
}

// Register returns a new client, without its TokenURL. It gives no error, which
// might quote the reply and so the client's secret: ask [Step.Blame].
func (s *Step) Register(ctx context.Context, in Registration) (_ Client, ok bool) {
	method := methodBasic
	if in.Public {
		method = MethodNone
	} else if in.SecretInBody {
		method = methodPost
	}
	reply, err := oauthex.RegisterClient(ctx, in.URL, &oauthex.ClientRegistrationMetadata{
		ClientName: "Guildhall", RedirectURIs: []string{in.RedirectURI}, TokenEndpointAuthMethod: method, Scope: strings.Join(in.Scopes, " "),
		GrantTypes: append([]string{"authorization_code", "refresh_token"}, in.MoreGrantTypes...), ResponseTypes: []string{"code"},
	}, s.HTTP)
	if err != nil {
		return Client{}, false
	}
	return Client{
		ID: reply.ClientID, Secret: core.Secret(reply.ClientSecret), ExpiresAt: reply.ClientSecretExpiresAt,
		SecretInBody: cmp.Or(reply.TokenEndpointAuthMethod, method) != methodBasic,
	}, true
}
