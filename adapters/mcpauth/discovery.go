package mcpauth

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/auth"
	"github.com/modelcontextprotocol/go-sdk/oauthex"

	"github.com/guildhall-hq/guildhall/adapters/internal/oauthclient"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const resourcePath = "/.well-known/oauth-protected-resource"

// step is the requests of one call.
type step struct{ *oauthclient.Step }

func newStep(guarded *http.Client) step { return step{oauthclient.NewStep(guarded)} }

// resource finds a server's metadata: where its challenge says, else under its own
// path, else at the root. A server that has none is its own authorization server.
func (s step) resource(ctx context.Context, address string) oauthex.ProtectedResourceMetadata {
	server, err := url.Parse(address)
	if err != nil {
		return oauthex.ProtectedResourceMetadata{}
	}
	origin, challenge := server.Scheme+"://"+server.Host, s.challenge(ctx, address)
	found := oauthex.ProtectedResourceMetadata{Resource: address, AuthorizationServers: []string{origin}}
	places := []string{challenge["resource_metadata"], origin + resourcePath + strings.TrimSuffix(server.EscapedPath(), "/"), origin + resourcePath}
	if metadata := s.firstMetadata(ctx, places, []string{address, origin + server.EscapedPath(), origin, origin + "/"}); metadata != nil {
		found = *metadata
	}
	if scopes := strings.Fields(challenge["scope"]); len(scopes) > 0 {
		found.ScopesSupported = scopes
	}
	return found
}

// firstMetadata returns the first that describes the server by one of its names, or nil.
func (s step) firstMetadata(ctx context.Context, places, names []string) *oauthex.ProtectedResourceMetadata {
	for _, place := range slices.Compact(places) {
		for _, name := range slices.Compact(slices.Clone(names)) {
			if metadata, err := oauthex.GetProtectedResourceMetadata(ctx, place, name, s.HTTP); err == nil {
				return metadata
			}
		}
	}
	return nil
}

// challenge returns the parameters with which a server refuses a stranger, if it does.
func (s step) challenge(ctx context.Context, address string) map[string]string {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, strings.NewReader(`{"jsonrpc":"2.0","id":1,"method":"ping"}`))
	if err != nil {
		return nil
	}
	request.Header = http.Header{"Content-Type": {"application/json"}, "Accept": {"application/json, text/event-stream"}}
	// Not through the client, which would follow a redirect to a URL that nobody allowed.
	response, err := s.RoundTrip(request)
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	challenges, _ := oauthex.ParseWWWAuthenticate(response.Header.Values("WWW-Authenticate")) // A malformed one is none.
	for _, challenge := range challenges {
		if challenge.Scheme == "bearer" {
			return challenge.Params
		}
	}
	return nil
}

// authorizationServer returns the first of those offered, or the one that is pinned.
func (s step) authorizationServer(ctx context.Context, offered []string, pinned string) (*oauthex.AuthServerMeta, error) {
	i := slices.IndexFunc(offered, func(issuer string) bool {
		return pinned == "" || strings.TrimSuffix(issuer, "/") == strings.TrimSuffix(pinned, "/")
	})
	switch {
	case len(offered) == 0:
		return nil, failed("is not named in the MCP server's metadata")
	case i < 0:
		return nil, s.Blame(ctx, toolhub.ErrIssuerMismatch)
	}
	server, err := auth.GetAuthServerMetadata(ctx, strings.TrimSuffix(offered[i], "/"), s.HTTP)
	switch {
	case err != nil:
		return nil, s.Blame(ctx, failed("must use HTTPS, support PKCE, and name itself as the issuer in its metadata").WithCause(err))
	case server == nil || server.AuthorizationEndpoint == "" || server.TokenEndpoint == "":
		return nil, failed("cannot be found; this MCP server may not use OAuth")
	case !slices.Contains(server.CodeChallengeMethodsSupported, "S256"):
		return nil, failed("does not support PKCE with S256")
	}
	var check core.Check
	if check.URL("authorization_endpoint", server.AuthorizationEndpoint); check.Err() != nil {
		return nil, failed("has no web address at which to consent")
	}
	return server, nil
}

// register returns the issuer with a new client, a public one if it may be.
func (s step) register(ctx context.Context, server *oauthex.AuthServerMeta, issuer toolhub.Issuer, redirectURI string, scopes []string) (toolhub.Issuer, error) {
	if server.RegistrationEndpoint == "" {
		return issuer, failed("registers no clients; an admin must give the auth configuration a client_id")
	}
	registered, ok := s.Register(ctx, oauthclient.Registration{
		URL: server.RegistrationEndpoint, RedirectURI: redirectURI, Scopes: scopes, SecretInBody: issuer.SecretInBody,
		Public: slices.Contains(server.TokenEndpointAuthMethodsSupported, oauthclient.MethodNone),
	})
	if !ok {
		return issuer, s.Blame(ctx, failed("refused to register a client"))
	}
	issuer.Client, issuer.SecretInBody = toolhub.Client{ID: registered.ID, Secret: registered.Secret}, registered.SecretInBody
	return issuer, nil
}
