package settings_test

import (
	"log/slog"
	"net/netip"
	"net/url"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/settings"
)

func TestTheDefaults(t *testing.T) {
	resolution, err := settings.Resolve(nil)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, resolution.Values, settings.Values{
		Data: "./data", Listen: "127.0.0.1:8080", LogLevel: slog.LevelInfo, LogFormat: settings.LogText, RateLimit: 6000, ForumRateLimit: 100,
		ToolTimeout: 30 * time.Second, ExaURL: "https://api.exa.ai", MasterKeyStore: settings.KeyStoreFile,
		Roles: []settings.NodeRole{settings.RoleServer, settings.RoleWorker, settings.RoleController},

		HubURL: "https://huggingface.co", LlamaServer: "llama-server", LlamaIdleSeconds: 300, MaxRuns: 4,
		OIDCName: "single sign-on", OIDCRole: "member", PasswordLogin: true, AccessRequestRateLimit: 30,
	})
	servicetest.WantEqual(t, len(resolution.Entries), len(settings.Definitions()))
	for i, definition := range settings.Definitions() {
		servicetest.WantEqual(t, resolution.Entries[i].Effective, from(settings.SourceDefault, definition.Key, definition.Default))
	}
}

func TestEverySettingFillsItsOwnField(t *testing.T) {
	const masterKey = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA="
	var flags []settings.Assignment
	for key, text := range (rows{
		"data": "/srv/guildhall", "config": "/etc/user.yaml", "database_url": databaseURL, "listen": ":0",
		"public_url": "https://guildhall.example.com", "trusted_proxies": "192.0.2.0/24", "log_level": "warn", "log_format": "json",
		"rate_limit": "1", "forum_rate_limit": "2", "egress_allow": "198.51.100.0/24", "roles": "worker",
		"s3_url": "https://s3.example.com/files", "s3_region": "north", "s3_access_key": "access", "s3_secret_key": "secret",
		"tool_timeout": "3", "exa_url": "https://exa.example.com", "master_key": masterKey, "master_key_store": "keyring",
		"hub_url": "https://hub.example.com/", "hub_cache": "/srv/models", "hub_token": "token",
		"llama_server": "/opt/llama", "llama_args": "-ts  1,2", "llama_idle_seconds": "3", "max_runs": "5",
		"oidc_issuer": "https://id.example.com/", "oidc_client_id": "client", "oidc_client_secret": "shared", "oidc_registration_token": "initial",
		"oidc_scopes": "openid email", "oidc_auth_params": "a=b", "oidc_name": "Acme ID", "oidc_org": "acme", "oidc_allowed_domains": "Example.com",
		"oidc_role": "viewer", "password_login": "true", "access_request_rate_limit": "6",
	}) {
		flags = append(flags, from(settings.SourceFlag, key, text))
	}

	resolution, err := settings.Resolve(flags)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, len(flags), len(settings.Definitions()))
	servicetest.WantEqual(t, resolution.Values, settings.Values{
		Data: "/srv/guildhall", Config: "/etc/user.yaml", DatabaseURL: databaseURL, Listen: ":0",
		PublicURL: "https://guildhall.example.com", TrustedProxies: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")},
		LogLevel: slog.LevelWarn, LogFormat: settings.LogJSON, Roles: []settings.NodeRole{settings.RoleWorker},
		S3URL: "https://s3.example.com/files", S3Region: "north", S3AccessKey: "access", S3SecretKey: "secret",
		ToolTimeout: 3 * time.Second, ExaURL: "https://exa.example.com", MasterKey: masterKey, MasterKeyStore: settings.KeyStoreKeyring,
		HubURL: "https://hub.example.com", HubCache: "/srv/models", HubToken: "token",
		LlamaServer: "/opt/llama", LlamaArgs: []string{"-ts", "1,2"}, LlamaIdleSeconds: 3, MaxRuns: 5,
		OIDCIssuer: "https://id.example.com/", OIDCClientID: "client", OIDCClientSecret: "shared", OIDCRegistrationToken: "initial",
		OIDCScopes: []string{"openid", "email"}, OIDCAuthParams: url.Values{"a": {"b"}}, OIDCName: "Acme ID", OIDCOrg: "acme", OIDCAllowedDomains: []string{"example.com"},
		OIDCRole: "viewer", PasswordLogin: true, AccessRequestRateLimit: 6,
		RateLimit: 1, ForumRateLimit: 2, EgressAllow: []netip.Prefix{netip.MustParsePrefix("198.51.100.0/24")},
	}, cmpopts.EquateComparable(netip.Prefix{}))
}

func TestNoLiveSettingIsSecret(t *testing.T) {
	for _, definition := range settings.Definitions() {
		if definition.Live && definition.Secret {
			t.Errorf("%s would be stored in the database in the clear", definition.Key)
		}
	}
}

func TestNoPathOrAddressRangeIsLive(t *testing.T) {
	var live []settings.Key
	for _, definition := range settings.Definitions() {
		if definition.Live {
			live = append(live, definition.Key)
		}
	}

	servicetest.WantEqual(t, live, []settings.Key{
		"public_url", "log_level", "rate_limit", "forum_rate_limit",
		"oidc_name", "oidc_org", "oidc_allowed_domains", "oidc_role", "password_login", "access_request_rate_limit",
	})
}

func TestACallerCannotAlterTheDefinitions(t *testing.T) {
	settings.Definitions()[0].Live = true

	servicetest.WantEqual(t, settings.Definitions()[0].Live, false)
}
