package settings

import (
	"log/slog"
	"net/netip"
	"net/url"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Key names a setting.
type Key string

// The settings.
const (
	KeyData           Key = "data"
	KeyConfig         Key = "config"
	KeyDatabaseURL    Key = "database_url"
	KeyMasterKey      Key = "master_key"
	KeyMasterKeyStore Key = "master_key_store"
	KeyS3URL          Key = "s3_url"
	KeyS3Region       Key = "s3_region"
	KeyS3AccessKey    Key = "s3_access_key"
	KeyS3SecretKey    Key = "s3_secret_key" //nolint:gosec // The name of a setting, not its value.
	KeyRoles          Key = "roles"
	KeyMaxRuns        Key = "max_runs"
	KeyListen         Key = "listen"
	KeyPublicURL      Key = "public_url"
	KeyTrustedProxies Key = "trusted_proxies"
	KeyLogLevel       Key = "log_level"
	KeyLogFormat      Key = "log_format"
	KeyRateLimit      Key = "rate_limit"
	KeyForumRateLimit Key = "forum_rate_limit"
	KeyEgressAllow    Key = "egress_allow"
	KeyToolTimeout    Key = "tool_timeout"
	KeyExaURL         Key = "exa_url"

	KeyOIDCIssuer             Key = "oidc_issuer"
	KeyOIDCClientID           Key = "oidc_client_id"
	KeyOIDCClientSecret       Key = "oidc_client_secret"      //nolint:gosec // The name of a setting, not its value.
	KeyOIDCRegistrationToken  Key = "oidc_registration_token" //nolint:gosec // Likewise.
	KeyOIDCScopes             Key = "oidc_scopes"
	KeyOIDCAuthParams         Key = "oidc_auth_params"
	KeyOIDCName               Key = "oidc_name"
	KeyOIDCOrg                Key = "oidc_org"
	KeyOIDCAllowedDomains     Key = "oidc_allowed_domains"
	KeyOIDCRole               Key = "oidc_role"
	KeyPasswordLogin          Key = "password_login"
	KeyAccessRequestRateLimit Key = "access_request_rate_limit"

	KeyHubURL           Key = "hub_url"
	KeyHubCache         Key = "hub_cache"
	KeyHubToken         Key = "hub_token"
	KeyLlamaServer      Key = "llama_server"
	KeyLlamaArgs        Key = "llama_args"
	KeyLlamaIdleSeconds Key = "llama_idle_seconds"
)

// Type says how to read a setting's text.
type Type string

// The types of setting. The items of a list are separated by commas.
const (
	TypeText    Type = "text"
	TypeInteger Type = "integer"
	TypeList    Type = "list"
)

// Definition describes a setting.
type Definition struct {
	Key         Key
	Type        Type
	Default     string
	Description string
	// Live settings apply without a restart, and can be set through the API.
	Live bool
	// Secret settings are shown masked.
	Secret bool

	// apply parses text into its field, and returns it as it is best written.
	// Its error continues the setting's name and never repeats the text.
	apply func(into *Values, text string) (string, error)
	// locatesUserFile is true of settings that are needed to find the user file,
	// and so cannot be in it.
	locatesUserFile bool
}

var definitions = []Definition{
	{
		Key: KeyData, Type: TypeText, Default: "./data",
		Description: "folder for the database and other state",
		apply:       field(parseRequired, func(v *Values) *string { return &v.Data }),
	},
	{
		Key: KeyConfig, Type: TypeText, locatesUserFile: true,
		Description: "the user settings file; by default guildhall.yaml in the data folder",
		apply:       field(parseText, func(v *Values) *string { return &v.Config }),
	},
	{
		Key: KeyDatabaseURL, Type: TypeText, Secret: true,
		Description: "a postgres:// URL; by default SQLite in the data folder",
		apply:       field(parseDatabaseURL, func(v *Values) *core.Secret { return &v.DatabaseURL }),
	},
	{
		Key: KeyMasterKey, Type: TypeText, Secret: true,
		Description: "the key that encrypts stored secrets, 32 bytes in base64; by default one is made",
		apply:       field(parseMasterKeys, func(v *Values) *core.Secret { return &v.MasterKey }),
	},
	{
		Key: KeyMasterKeyStore, Type: TypeText, Default: "file",
		Description: "where a master key that Guildhall makes is kept: file, in the data folder, or keyring",
		apply:       field(parseKeyStore, func(v *Values) *KeyStore { return &v.MasterKeyStore }),
	},
	{
		Key: KeyS3URL, Type: TypeText,
		Description: "https://HOST/BUCKET of an S3 bucket for attachments; by default they are in the data folder",
		apply:       field(parseBucketURL, func(v *Values) *string { return &v.S3URL }),
	},
	{
		Key: KeyS3Region, Type: TypeText,
		Description: "the bucket's region; by default the bucket is asked",
		apply:       field(parseText, func(v *Values) *string { return &v.S3Region }),
	},
	{
		Key: KeyS3AccessKey, Type: TypeText,
		Description: "the ID of the bucket's access key",
		apply:       field(parseText, func(v *Values) *string { return &v.S3AccessKey }),
	},
	{
		Key: KeyS3SecretKey, Type: TypeText, Secret: true,
		Description: "the secret of the bucket's access key",
		apply:       field(parseSecret, func(v *Values) *core.Secret { return &v.S3SecretKey }),
	},
	{
		Key: KeyRoles, Type: TypeList, Default: "server,worker,controller",
		Description: "which of server, worker and controller this process runs",
		apply:       field(parseRoles, func(v *Values) *[]NodeRole { return &v.Roles }),
	},
	{
		Key: KeyMaxRuns, Type: TypeInteger, Default: "4",
		Description: "how many agent runs a worker carries out at once",
		apply:       field(parseCount, func(v *Values) *int { return &v.MaxRuns }),
	},
	{
		Key: KeyListen, Type: TypeText, Default: "127.0.0.1:8080",
		Description: "HOST:PORT to serve on; port 0 picks a free one",
		apply:       field(parseListen, func(v *Values) *string { return &v.Listen }),
	},
	{
		Key: KeyPublicURL, Type: TypeText, Live: true,
		Description: "where users reach this server, when that is not the listen address",
		apply:       field(parseOrigin, func(v *Values) *string { return &v.PublicURL }),
	},
	{
		Key: KeyTrustedProxies, Type: TypeList,
		Description: "CIDR ranges of reverse proxies whose X-Forwarded-For is believed",
		apply:       field(parseRanges, func(v *Values) *[]netip.Prefix { return &v.TrustedProxies }),
	},
	{
		Key: KeyLogLevel, Type: TypeText, Default: "info", Live: true,
		Description: "debug, info, warn or error; debug logs every request",
		apply:       field(parseLogLevel, func(v *Values) *slog.Level { return &v.LogLevel }),
	},
	{
		Key: KeyLogFormat, Type: TypeText, Default: "text",
		Description: "text or json",
		apply:       field(parseLogFormat, func(v *Values) *LogFormat { return &v.LogFormat }),
	},
	{
		Key: KeyRateLimit, Type: TypeInteger, Default: "6000", Live: true,
		Description: "requests a minute per member; 0 is off",
		apply:       field(parseCount, func(v *Values) *int { return &v.RateLimit }),
	},
	{
		Key: KeyForumRateLimit, Type: TypeInteger, Default: "100", Live: true,
		Description: "forum writes an hour per member; 0 is off",
		apply:       field(parseCount, func(v *Values) *int { return &v.ForumRateLimit }),
	},
	{
		Key: KeyEgressAllow, Type: TypeList,
		Description: "CIDR ranges that orgs may reach although private",
		apply:       field(parseRanges, func(v *Values) *[]netip.Prefix { return &v.EgressAllow }),
	},
	{
		Key: KeyToolTimeout, Type: TypeInteger, Default: "30",
		Description: "seconds that an MCP server or a toolset has to answer, up to 120",
		apply:       field(parseToolTimeout, func(v *Values) *time.Duration { return &v.ToolTimeout }),
	},
	{
		Key: KeyExaURL, Type: TypeText, Default: "https://api.exa.ai",
		Description: "where the toolset type exa sends its requests",
		apply:       field(parseServiceURL, func(v *Values) *string { return &v.ExaURL }),
	},
	{
		Key: KeyOIDCIssuer, Type: TypeText,
		Description: "the URL of an OpenID Connect provider, exactly as it names itself; without one there is no single sign-on",
		apply:       field(parseIssuer, func(v *Values) *string { return &v.OIDCIssuer }),
	},
	{
		Key: KeyOIDCClientID, Type: TypeText,
		Description: "this server's client at the provider; by default it registers one",
		apply:       field(parseText, func(v *Values) *string { return &v.OIDCClientID }),
	},
	{
		Key: KeyOIDCClientSecret, Type: TypeText, Secret: true,
		Description: "that client's secret",
		apply:       field(parseSecret, func(v *Values) *core.Secret { return &v.OIDCClientSecret }),
	},
	{
		Key: KeyOIDCRegistrationToken, Type: TypeText, Secret: true,
		Description: "an initial access token, for a provider that wants one to register a client",
		apply:       field(parseSecret, func(v *Values) *core.Secret { return &v.OIDCRegistrationToken }),
	},
	{
		Key: KeyOIDCScopes, Type: TypeList,
		Description: "the scopes to ask for; by default openid, email, profile and, if the provider has it, offline_access",
		apply:       field(parseList, func(v *Values) *[]string { return &v.OIDCScopes }),
	},
	{
		Key: KeyOIDCAuthParams, Type: TypeText,
		Description: "more parameters for the provider's login page, such as access_type=offline&prompt=consent",
		apply:       field(parseQuery, func(v *Values) *url.Values { return &v.OIDCAuthParams }),
	},
	{
		Key: KeyOIDCName, Type: TypeText, Default: "single sign-on", Live: true,
		Description: "what the login page calls the provider",
		apply:       field(parseRequired, func(v *Values) *string { return &v.OIDCName }),
	},
	{
		Key: KeyOIDCOrg, Type: TypeText, Live: true,
		Description: "the slug of the org that newcomers join; by default the first org",
		apply:       field(parseText, func(v *Values) *string { return &v.OIDCOrg }),
	},
	{
		Key: KeyOIDCAllowedDomains, Type: TypeList, Live: true,
		Description: "domains whose verified addresses join that org without an invite or an approval",
		apply:       field(parseDomains, func(v *Values) *[]string { return &v.OIDCAllowedDomains }),
	},
	{
		Key: KeyOIDCRole, Type: TypeText, Default: "member", Live: true,
		Description: "the role that they get: viewer, reporter or member",
		apply:       field(parseNewcomerRole, func(v *Values) *core.Role { return &v.OIDCRole }),
	},
	{
		Key: KeyPasswordLogin, Type: TypeText, Default: "on", Live: true,
		Description: "on or off; off counts only while oidc_issuer is set",
		apply:       field(parseSwitch, func(v *Values) *bool { return &v.PasswordLogin }),
	},
	{
		Key: KeyAccessRequestRateLimit, Type: TypeInteger, Default: "30", Live: true,
		Description: "apps' access requests a minute per client address; 0 is off",
		apply:       field(parseCount, func(v *Values) *int { return &v.AccessRequestRateLimit }),
	},
	{
		Key: KeyHubURL, Type: TypeText, Default: "https://huggingface.co",
		Description: "the Hugging Face hub, or a mirror of it; HF_ENDPOINT changes the default",
		apply:       field(parseServiceURL, func(v *Values) *string { return &v.HubURL }),
	},
	{
		Key: KeyHubCache, Type: TypeText,
		Description: "the folder of local models; by default the one that the hub's other clients use",
		apply:       field(parseText, func(v *Values) *string { return &v.HubCache }),
	},
	{
		Key: KeyHubToken, Type: TypeText, Secret: true,
		Description: "a token for the hub's gated and private models; by default HF_TOKEN",
		apply:       field(parseSecret, func(v *Values) *core.Secret { return &v.HubToken }),
	},
	{
		Key: KeyLlamaServer, Type: TypeText, Default: "llama-server",
		Description: "the executable that runs local models",
		apply:       field(parseRequired, func(v *Values) *string { return &v.LlamaServer }),
	},
	{
		Key: KeyLlamaArgs, Type: TypeText,
		Description: "more arguments for it, separated by spaces, such as --ctx-size 8192",
		apply:       field(parseWords, func(v *Values) *[]string { return &v.LlamaArgs }),
	},
	{
		Key: KeyLlamaIdleSeconds, Type: TypeInteger, Default: "300",
		Description: "how long an unused local model stays loaded; 0 is for ever",
		apply:       field(parseCount, func(v *Values) *int { return &v.LlamaIdleSeconds }),
	},
}

// Definitions returns every setting, in the order in which they are shown.
func Definitions() []Definition { return slices.Clone(definitions) }

func define(key Key) (Definition, bool) {
	i := slices.IndexFunc(definitions, func(d Definition) bool { return d.Key == key })
	if i < 0 {
		return Definition{}, false
	}
	return definitions[i], true
}

func field[T any](parse func(string) (T, string, error), locate func(*Values) *T) func(*Values, string) (string, error) {
	return func(into *Values, text string) (canonical string, err error) {
		*locate(into), canonical, err = parse(text)
		return canonical, err
	}
}
