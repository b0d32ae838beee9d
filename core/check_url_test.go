package core_test

import (
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/core"
)

func TestURL(t *testing.T) {
	for address, valid := range map[string]bool{
		"https://example.com/v1": true, " http://[::1]:8080/mcp?x=1 ": true,
		"": false, "example.com": false, "file:///etc": false, "https://": false, "https://user:pw@example.com": false,
		"https://example.com/#top": false, "https://example.com/a b": false, "https://example.com/\xff": false,
		"https://example.com/" + strings.Repeat("a", 2000): false,
	} {
		var check core.Check
		if got := check.URL("url", address); got != strings.TrimSpace(address) || (check.Err() == nil) != valid {
			t.Errorf("URL(%.40q) = %.40q, %v", address, got, check.Err())
		}
	}
}
