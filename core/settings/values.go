package settings

import (
	"log/slog"
	"net/netip"
	"net/url"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// LogFormat is how log lines are written.
type LogFormat string

// The log formats.
const (
	LogText LogFormat = "text"
	LogJSON LogFormat = "json"
)

// NodeRole is one of the long-running services that a process can run.
type NodeRole string

// The roles of a node.
const (
	RoleServer     NodeRole = "server"
	RoleWorker     NodeRole = "worker"
	RoleController NodeRole = "controller"
)

// KeyStore is where a master key that no setting gives is kept.
type KeyStore string

// The places for a master key.
const (
	KeyStoreFile    KeyStore = "file"
	KeyStoreKeyring KeyStore = "keyring"
)

// Values is every setting in its own type. [Definitions] describes each.
type Values struct {
	Data           string
	Config         string
	DatabaseURL    core.Secret
	MasterKey      core.Secret
	MasterKeyStore KeyStore
	S3URL          string
	S3Region       string
	S3AccessKey    string
	S3SecretKey    core.Secret
	Roles          []NodeRole
	MaxRuns        int
	Listen         string
	PublicURL      string
	TrustedProxies []netip.Prefix
	LogLevel       slog.Level
	LogFormat      LogFormat
	RateLimit      int
	ForumRateLimit int
	EgressAllow    []netip.Prefix
	ToolTimeout    time.Duration
	ExaURL         string

	OIDCIssuer             string
	OIDCClientID           string
	OIDCClientSecret       core.Secret
	OIDCRegistrationToken  core.Secret
	OIDCScopes             []string
	OIDCAuthParams         url.Values
	OIDCName               string
	OIDCOrg                string
	OIDCAllowedDomains     []string
	OIDCRole               core.Role
	PasswordLogin          bool
	AccessRequestRateLimit int

	HubURL           string
	HubCache         string
	HubToken         core.Secret
	LlamaServer      string
	LlamaArgs        []string
	LlamaIdleSeconds int
}
