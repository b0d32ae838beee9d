package toolhub

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	maxHeaders      = 20
	maxSecretLength = 8000
)

// Headers is HTTP headers by name. Every value counts as a secret.
type Headers map[string]core.Secret

// Names returns the headers' names, sorted.
func (h Headers) Names() []string { return slices.Sorted(maps.Keys(h)) }

var (
	headerName = regexp.MustCompile("^[0-9A-Za-z!#$%&'*+.^_`|~-]{1,100}$")
	// reservedHeader matches what frames, routes or negotiates a request, in HTTP or in MCP.
	reservedHeader = regexp.MustCompile(`(?i)^(host|connection|keep-alive|te|trailer|transfer-encoding|upgrade|http2-settings|` +
		`expect|range|via|forwarded|accept|accept-encoding|last-event-id|x-real-ip|x-http-method.*|x-method-override|` +
		`(content|proxy|mcp|x-forwarded)-.*)$`)
	printable = regexp.MustCompile(`^[ -~]*$`)
)

func (h Headers) checked(check *core.Check) Headers {
	if len(h) == 0 || len(h) > maxHeaders {
		check.That(false, "headers", fmt.Sprintf("must hold from 1 to %d headers", maxHeaders))
		return nil
	}
	checked, seen := Headers{}, map[string]bool{}
	for _, given := range h.Names() {
		name := strings.TrimSpace(given)
		// A name that is refused is not repeated: it may be a value in the wrong place.
		if !headerName.MatchString(name) {
			check.That(false, "headers", "must have names of letters, digits and hyphens, such as X-Api-Key")
			continue
		}
		check.That(!reservedHeader.MatchString(name), "headers", "must not set "+name+", which belongs to HTTP or MCP")
		check.That(!seen[core.Fold(name)], "headers", "must not give "+name+" twice")
		seen[core.Fold(name)], checked[name] = true, checkSecret(check, "headers", h[given], 1)
	}
	return checked
}

// fingerprint differs whenever a name or a value does.
func (h Headers) fingerprint() core.Secret {
	var text strings.Builder
	for _, name := range h.Names() {
		text.WriteString(name + ":" + h[name].Reveal() + "\n")
	}
	return core.Secret(text.String())
}

// checkSecret checks a value that will be sent in a header.
func checkSecret(check *core.Check, field string, secret core.Secret, least int) core.Secret {
	text := strings.TrimSpace(secret.Reveal())
	check.That(len(text) >= least && len(text) <= maxSecretLength && printable.MatchString(text), field,
		fmt.Sprintf("must have a value of %d to %d printable ASCII characters", least, maxSecretLength))
	return core.Secret(text)
}
