package settings

import (
	"errors"
	"log/slog"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// Each parser takes trimmed text, and returns the value and its canonical text.

func parseText(text string) (string, string, error) { return text, text, nil }

func parseRequired(text string) (string, string, error) {
	if text == "" {
		return "", "", errors.New("must not be empty")
	}
	return text, text, nil
}

func parseCount(text string) (int, string, error) {
	count, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, "", errors.New("must be a whole number from 0 to 2147483647")
	}
	return int(count), strconv.Itoa(int(count)), nil
}

func parseToolTimeout(text string) (time.Duration, string, error) {
	seconds, canonical, err := parseCount(text)
	if err != nil || seconds < 1 || seconds > 120 {
		return 0, "", errors.New("must be a whole number of seconds from 1 to 120")
	}
	return time.Duration(seconds) * time.Second, canonical, nil
}

func parseServiceURL(text string) (string, string, error) {
	var check core.Check
	address := strings.TrimRight(check.URL("url", text), "/")
	if check.Err() != nil || strings.Contains(address, "?") {
		return "", "", errors.New("must be an http or https URL with no user name or query")
	}
	return address, address, nil
}

func parseLogLevel(text string) (slog.Level, string, error) {
	for _, level := range []slog.Level{slog.LevelDebug, slog.LevelInfo, slog.LevelWarn, slog.LevelError} {
		if strings.EqualFold(text, level.String()) {
			return level, core.Fold(text), nil
		}
	}
	return 0, "", errors.New("must be debug, info, warn or error")
}

func parseLogFormat(text string) (LogFormat, string, error) {
	format := core.Fold(LogFormat(text))
	if format != LogText && format != LogJSON {
		return "", "", errors.New("must be text or json")
	}
	return format, string(format), nil
}

var listenForm = regexp.MustCompile(`^(?:\[[^\]\s]+\]|[^:/\s]*):(\d+)$`)

func parseListen(text string) (string, string, error) {
	if match := listenForm.FindStringSubmatch(text); match != nil {
		if _, err := strconv.ParseUint(match[1], 10, 16); err == nil {
			return text, text, nil
		}
	}
	return "", "", errors.New("must be HOST:PORT, such as 127.0.0.1:8080")
}

func parseOrigin(text string) (string, string, error) {
	if text == "" {
		return "", "", nil
	}
	origin := strings.ToLower(strings.TrimSuffix(text, "/"))
	u, err := url.Parse(origin)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" || origin != u.Scheme+"://"+u.Host {
		return "", "", errors.New("must be a scheme and a host with no path, such as https://guildhall.example.com")
	}
	if !hasUsablePort(u) {
		return "", "", errors.New("must have no port, or one from 1 to 65535")
	}
	origin = strings.TrimSuffix(origin, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
	return origin, origin, nil
}

// hasUsablePort reports whether u has no port, or one written as a browser sends it.
func hasUsablePort(u *url.URL) bool {
	if u.Port() == "" {
		return !strings.HasSuffix(u.Host, ":")
	}
	_, err := strconv.ParseUint(u.Port(), 10, 16)
	return err == nil && !strings.HasPrefix(u.Port(), "0")
}

func parseDatabaseURL(text string) (core.Secret, string, error) {
	if text != "" {
		scheme, _, found := strings.Cut(text, "://")
		if _, err := url.Parse(text); err != nil || !found || (scheme != "postgres" && scheme != "postgresql") {
			return "", "", errors.New("must be a postgres:// URL with its special characters percent-encoded, or empty for SQLite")
		}
	}
	return core.Secret(text), text, nil
}

// parseRanges reads a bare address as the range of that address alone.
func parseRanges(text string) ([]netip.Prefix, string, error) {
	var ranges []netip.Prefix
	var canonical []string
	for _, item := range splitList(text) {
		prefix, err := netip.ParsePrefix(item)
		if address, bare := netip.ParseAddr(item); bare == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, "", errors.New("must be CIDR ranges separated by commas, such as 10.0.0.0/8")
		}
		ranges, canonical = append(ranges, prefix.Masked()), append(canonical, prefix.Masked().String())
	}
	return ranges, strings.Join(canonical, ","), nil
}

func parseSecret(text string) (core.Secret, string, error) { return core.Secret(text), text, nil }

var bucketURLForm = regexp.MustCompile(`^https?://[^/@?#\s]+(/[A-Za-z0-9][A-Za-z0-9._-]*)+$`)

func parseBucketURL(text string) (string, string, error) {
	text = strings.TrimSuffix(text, "/")
	if _, err := url.Parse(text); text != "" && (err != nil || !bucketURLForm.MatchString(text)) {
		return "", "", errors.New("must be https://HOST/BUCKET, perhaps followed by /FOLDER")
	}
	return text, text, nil
}

func parseWords(text string) (words []string, _ string, _ error) {
	words = append(words, strings.Fields(text)...)
	return words, strings.Join(words, " "), nil
}

func parseRoles(text string) ([]NodeRole, string, error) {
	given := slices.Compact(slices.Sorted(slices.Values(splitList(core.Fold(text)))))
	var roles []NodeRole
	var canonical []string
	for _, role := range []NodeRole{RoleServer, RoleWorker, RoleController} {
		if slices.Contains(given, string(role)) {
			roles, canonical = append(roles, role), append(canonical, string(role))
		}
	}
	if len(roles) == 0 || len(roles) < len(given) {
		return nil, "", errors.New("must be one or more of server, worker and controller, separated by commas")
	}
	return roles, strings.Join(canonical, ","), nil
}

func splitList(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }

var masterKeyForm = regexp.MustCompile(`^[A-Za-z0-9+/]{43}=$`)

// parseMasterKeys takes several, because a rotation needs the new key and the old.
func parseMasterKeys(text string) (core.Secret, string, error) {
	keys := splitList(text)
	if slices.ContainsFunc(keys, func(key string) bool { return !masterKeyForm.MatchString(key) }) {
		return "", "", errors.New("must be 32 bytes in base64, as from openssl rand -base64 32")
	}
	return parseSecret(strings.Join(keys, ","))
}

func parseKeyStore(text string) (KeyStore, string, error) {
	store := core.Fold(KeyStore(text))
	if store != KeyStoreFile && store != KeyStoreKeyring {
		return "", "", errors.New("must be file or keyring")
	}
	return store, string(store), nil
}
