package config_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/guildhall-hq/guildhall/core/settings"
)

const byteOrderMark = "\ufeff"

func asUTF16(order binary.AppendByteOrder, text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func TestFileReadsTheSameFromEveryEditor(t *testing.T) {
	const unix = "rate_limit: 10\ndata: données\negress_allow:\n  - 10.0.0.0/8 # the office\n  - 192.0.2.7\n"
	windows := strings.ReplaceAll(unix, "\n", "\r\n")

	for name, content := range map[string]string{
		"plain":                unix,
		"no last newline":      strings.TrimSpace(unix),
		"CRLF":                 windows,
		"byte-order mark":      byteOrderMark + windows,
		"UTF-16 little-endian": asUTF16(binary.LittleEndian, byteOrderMark+windows),
		"UTF-16 big-endian":    asUTF16(binary.BigEndian, byteOrderMark+windows),
	} {
		t.Run(name, func(t *testing.T) {
			machine{files: files{userFile: content}}.want(t,
				given(settings.KeyRateLimit, "10", settings.SourceFile, userFile+":1"),
				given(settings.KeyData, "data/données", settings.SourceFile, userFile+":2"),
				given(settings.KeyEgressAllow, "10.0.0.0/8,192.0.2.7/32", settings.SourceFile, userFile+":3"),
			)
		})
	}
}

func TestFileWithoutSettings(t *testing.T) {
	for _, content := range []string{"", byteOrderMark, "# rate_limit: 1\n", "---\n", "{}"} {
		machine{files: files{userFile: content}}.want(t, given(settings.KeyRateLimit, "6000", settings.SourceDefault, ""))
	}
}

func TestNullsAndAliases(t *testing.T) {
	machine{files: files{userFile: "public_url:\ntrusted_proxies: &office [10.0.0.0/8]\negress_allow: *office"}}.want(t,
		given(settings.KeyPublicURL, "", settings.SourceFile, userFile+":1"),
		given(settings.KeyEgressAllow, "10.0.0.0/8", settings.SourceFile, userFile+":3"),
	)
}

func TestMalformedFileIsNamed(t *testing.T) {
	for name, tt := range map[string]struct{ content, names string }{
		"a key given twice":        {"rate_limit: 1\nrate_limit: 2", "rate_limit, from file " + userFile + ":2"},
		"a list for one value":     {"rate_limit: [1, 2]", "rate_limit"},
		"a mapping for a value":    {"listen:\n  port: 80", "listen"},
		"a list within a list":     {"egress_allow: [[10.0.0.0/8]]", "egress_allow"},
		"a list that holds itself": {"egress_allow: &loop [*loop]", "egress_allow"},
		"not a mapping":            {"- rate_limit", "line 1"},
		"not YAML":                 {"rate_limit: 1\n\tlisten: x", "line 2"},
		"two documents":            {"rate_limit: 1\n---\nrate_limit: 2", "line 2"},
		"Latin-1":                  {"\n\ndata: donn\xe9es", "line 3"},
		"UTF-16 without its mark":  {asUTF16(binary.LittleEndian, "rate_limit: 1"), "line 1"},
		"too large":                {strings.Repeat("#\n", 1<<20), "1 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			machine{files: files{userFile: tt.content}}.wantErrorNaming(t, userFile, tt.names)
		})
	}
}
