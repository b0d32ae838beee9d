package toolhub

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityAuthConfig is an auth configuration's type in the audit log.
const EntityAuthConfig core.EntityType = "mcp_auth_config"

const (
	maxClientIDLength = 2000
	maxScopes         = 50
)

var oauthScope = regexp.MustCompile(`^[!#-\[\]-~]{1,200}$`)

// AuthType is how a connection proves itself to its server.
type AuthType string

// The types of auth.
const (
	AuthNone   AuthType = "none"
	AuthHeader AuthType = "header"
	AuthOAuth  AuthType = "oauth"
)

// AuthTypes returns every type of auth.
func AuthTypes() []AuthType { return []AuthType{AuthNone, AuthHeader, AuthOAuth} }

// AuthConfigID identifies an auth configuration.
type AuthConfigID core.ID

// AuthConfigRef names an auth configuration within its server.
type AuthConfigRef struct {
	ServerID ServerID
	ID       AuthConfigID
}

// Client is an OAuth client. A public one has no secret.
type Client struct {
	ID     string
	Secret core.Secret
}

// AuthConfig is one way to prove oneself to a server. Services return it with a
// mask in place of each secret.
type AuthConfig struct {
	ID       AuthConfigID
	OrgID    core.OrgID
	ServerID ServerID
	Name     string
	// Type is AuthHeader or AuthOAuth, and never changes.
	Type    AuthType
	Headers Headers
	// Client is zero when each authorization registers its own.
	Client Client
	// Issuer, if given, is the only authorization server that may be used.
	Issuer string
	// Scopes is empty to ask for those that the server suggests.
	Scopes    []string
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreateAuthConfig is the input of [AuthConfigService.Create].
type CreateAuthConfig struct {
	ServerID ServerID
	Name     string
	Type     AuthType
	Headers  Headers
	Client   Client
	Issuer   string
	Scopes   []string
}

// UpdateAuthConfig is the input of [AuthConfigService.Update].
type UpdateAuthConfig struct {
	Ref     AuthConfigRef
	Version core.Optional[core.Version]
	Name    core.Optional[string]
	// Headers replaces them all.
	Headers      core.Optional[Headers]
	ClientID     core.Optional[string]
	ClientSecret core.Optional[core.Secret]
	Issuer       core.Optional[string]
	Scopes       core.Optional[[]string]
}

// Position returns the configuration's place in a list.
func (c AuthConfig) Position() core.Position { return core.Position{ID: core.ID(c.ID)} }

func newAuthConfig(server Server, in CreateAuthConfig, id core.ID, now time.Time) (AuthConfig, error) {
	return AuthConfig{
		ID:        AuthConfigID(id),
		OrgID:     server.OrgID,
		ServerID:  server.ID,
		Name:      in.Name,
		Type:      in.Type,
		Headers:   in.Headers,
		Client:    in.Client,
		Issuer:    in.Issuer,
		Scopes:    in.Scopes,
		Version:   1,
		CreatedAt: now,
		UpdatedAt: now,
	}.checked()
}

func (c AuthConfig) updated(in UpdateAuthConfig, now time.Time) (AuthConfig, error) {
	if err := c.Version.Require(in.Version); err != nil {
		return AuthConfig{}, err
	}
	c.Name, c.Headers = in.Name.Or(c.Name), in.Headers.Or(c.Headers)
	c.Client = Client{ID: in.ClientID.Or(c.Client.ID), Secret: in.ClientSecret.Or(c.Client.Secret)}
	c.Issuer, c.Scopes = in.Issuer.Or(c.Issuer), in.Scopes.Or(c.Scopes)
	c.Version, c.UpdatedAt = c.Version+1, now
	return c.checked()
}

func (c AuthConfig) checked() (AuthConfig, error) {
	var check core.Check
	c.Name = check.Line("name", c.Name, 1, maxNameLength)
	if len(c.Scopes) == 0 {
		c.Scopes = nil
	}
	switch c.Type = core.OneOf(&check, "type", c.Type, []AuthType{AuthHeader, AuthOAuth}); c.Type {
	case AuthHeader:
		c.Headers = c.Headers.checked(&check)
		check.That(c.Client == Client{} && c.Issuer == "" && c.Scopes == nil, "type", "must be oauth to have a client, an issuer or scopes")
	case AuthOAuth:
		check.That(len(c.Headers) == 0, "type", "must be header to have headers")
		c.Client.ID = check.Line("client_id", c.Client.ID, 0, maxClientIDLength)
		c.Client.Secret = checkSecret(&check, "client_secret", c.Client.Secret, 0)
		check.That(c.Client.ID != "" || c.Client.Secret == "", "client_secret", "needs a client_id")
		if c.Issuer = strings.TrimSpace(c.Issuer); c.Issuer != "" {
			check.URL("issuer", c.Issuer)
		}
		malformed := slices.ContainsFunc(c.Scopes, func(scope string) bool { return !oauthScope.MatchString(scope) })
		check.That(len(c.Scopes) <= maxScopes && !malformed, "scopes", fmt.Sprintf("must be at most %d words without spaces or quotes", maxScopes))
	}
	return c, check.Err()
}

func (c AuthConfig) masked() AuthConfig {
	headers := c.Headers
	c.Headers, c.Client.Secret = nil, mask(c.Client.Secret)
	if len(headers) > 0 {
		c.Headers = Headers{}
	}
	for name, value := range headers {
		c.Headers[name] = mask(value)
	}
	return c
}

// mask keeps only whether there is a secret.
func mask(secret core.Secret) core.Secret {
	if secret == "" {
		return ""
	}
	return core.Secret(secret.String())
}

func (c AuthConfig) snapshot() core.Snapshot {
	return core.Snapshot{
		core.Field("name", c.Name),
		core.Field("type", c.Type),
		core.ListField("header_names", c.Headers.Names()),
		core.SecretField("headers", c.Headers.fingerprint()),
		core.Field("client_id", c.Client.ID),
		core.SecretField("client_secret", c.Client.Secret),
		core.Field("issuer", c.Issuer),
		core.ListField("scopes", c.Scopes),
	}
}

func (c AuthConfig) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityAuthConfig, c.ID, action, changes).Under(EntityServer, core.ID(c.ServerID))
}
