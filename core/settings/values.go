package settings

import (
	"log/slog"
	"net/netip"

	"github.com/guildhall-hq/guildhall/core"
)

// LogFormat is how log lines are written.
type LogFormat string

// The log formats.
const (
	LogText LogFormat = "text"
	LogJSON LogFormat = "json"
)

// Values is every setting in its own type. [Definitions] describes each.
type Values struct {
	Data           string
	Config         string
	DatabaseURL    core.Secret
	Listen         string
	PublicURL      string
	TrustedProxies []netip.Prefix
	LogLevel       slog.Level
	LogFormat      LogFormat
	RateLimit      int
	ForumRateLimit int
	EgressAllow    []netip.Prefix
}
