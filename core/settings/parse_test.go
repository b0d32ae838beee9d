package settings_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/settings"
)

func TestAValueIsShownInItsCanonicalForm(t *testing.T) {
	tests := []struct {
		key         settings.Key
		given, want string
	}{
		{settings.KeyData, " /srv/my data\r\n", "/srv/my data"},
		{settings.KeyConfig, "", ""},
		{settings.KeyDatabaseURL, "", ""},
		{settings.KeyDatabaseURL, "postgresql:///guildhall?host=/run/postgresql", mask},
		{settings.KeyS3URL, "", ""},
		{settings.KeyS3URL, "https://s3.example.com/files/", "https://s3.example.com/files"},
		{settings.KeyS3URL, "http://[::1]:9000/files/guildhall", "http://[::1]:9000/files/guildhall"},
		{settings.KeyS3SecretKey, "secret", mask},
		{settings.KeyRoles, "Controller, server server", "server,controller"},
		{settings.KeyListen, ":0", ":0"},
		{settings.KeyListen, "localhost:65535", "localhost:65535"},
		{settings.KeyListen, "[::1]:8080", "[::1]:8080"},
		{settings.KeyPublicURL, "", ""},
		{settings.KeyPublicURL, "HTTPS://Guildhall.Example.com/", "https://guildhall.example.com"},
		{settings.KeyPublicURL, "https://example.com:443", "https://example.com"},
		{settings.KeyPublicURL, "http://example.com:80", "http://example.com"},
		{settings.KeyPublicURL, "http://example.com:443", "http://example.com:443"},
		{settings.KeyPublicURL, "http://[::1]:8080", "http://[::1]:8080"},
		{settings.KeyPublicURL, "http://[::1]", "http://[::1]"},
		{settings.KeyLogLevel, "DEBUG", "debug"},
		{settings.KeyLogLevel, "Error", "error"},
		{settings.KeyLogFormat, "JSON", "json"},
		{settings.KeyRateLimit, "0", "0"},
		{settings.KeyRateLimit, " 010 ", "10"},
		{settings.KeyRateLimit, "2147483647", "2147483647"},
		{settings.KeyPasswordLogin, "False", "off"},
		{settings.KeyOIDCClientSecret, "secret", mask},
		{settings.KeyToolTimeout, "120", "120"},
		{settings.KeyExaURL, "https://example.com/exa/", "https://example.com/exa"},
		{settings.KeyEgressAllow, "", ""},
		{settings.KeyEgressAllow, "192.0.2.77/24, 2001:DB8::/32,", "192.0.2.0/24,2001:db8::/32"},
		{settings.KeyEgressAllow, "192.0.2.7 2001:db8::1", "192.0.2.7/32,2001:db8::1/128"},
	}
	for _, tt := range tests {
		t.Run(string(tt.key)+"="+tt.given, func(t *testing.T) {
			resolution, err := settings.Resolve([]settings.Assignment{from(settings.SourceFlag, tt.key, tt.given)})

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, entryOf(t, resolution.Entries, tt.key).Effective.Text, tt.want)
		})
	}
}

func TestABadValueIsRefused(t *testing.T) {
	for key, values := range map[settings.Key][]string{
		settings.KeyData:        {"", " ", "data\x00", "data\xff"},
		settings.KeyDatabaseURL: {"guildhall.db", "mysql://db.example.com/g", "postgres://u:100%@db.example.com/g", "postgres:guildhall", "POSTGRES://db.example.com/g"},
		settings.KeyListen:      {"", "8080", "localhost", "localhost:", "localhost:http", ":65536", "::1:8080", "http://localhost:8080"},
		settings.KeyPublicURL: {
			"example.com", "ftp://example.com", "https://", "https://:443", "https://example.com/app", "https://example.com?a=b",
			"https://example.com#top", "https://owner@example.com", "https://exa mple.com",
			"https://example.com:", "https://example.com:0", "https://example.com:0443", "https://example.com:65536",
		},
		settings.KeyS3URL: {
			"s3://files", "https://s3.example.com", "https://key:secret@s3.example.com/files", "https://s3.example.com/files/../other",
			"https://s3.example.com/files?a=b", "https://s3.example.com:port/files",
		},
		settings.KeyRoles:       {"", ",", "all", "server,cook"},
		settings.KeyLogLevel:    {"", "trace", "info+2"},
		settings.KeyLogFormat:   {"", "xml"},
		settings.KeyRateLimit:   {"", "-1", "1.5", "1e3", "many", "2147483648"},
		settings.KeyToolTimeout: {"", "0", "121"},
		settings.KeyExaURL:      {"", "example.com", "https://example.com?key=1"},
		settings.KeyEgressAllow: {"example.com", "192.0.2.0/33", "192.0.2.0/24,everything"},

		settings.KeyOIDCIssuer:         {"accounts.example.com", "https://id.example.com?realm=a"},
		settings.KeyOIDCAuthParams:     {"a=%", "state=fixed", "prompt=login&redirect_uri=https://example.com"},
		settings.KeyOIDCAllowedDomains: {"@example.com", "*.example.com", "*"},
		settings.KeyOIDCRole:           {"", "admin", "guest"},
		settings.KeyPasswordLogin:      {"", "maybe"},
	} {
		for _, text := range values {
			t.Run(string(key)+"="+text, func(t *testing.T) {
				_, err := settings.Resolve([]settings.Assignment{from(settings.SourceFlag, key, text)})

				servicetest.WantError(t, err, settings.ErrInvalidSetting)
			})
		}
	}
}
