package settings

import (
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// parseIssuer keeps a final slash, which is part of some providers' names.
func parseIssuer(text string) (string, string, error) {
	if _, _, err := parseServiceURL(text); err != nil && text != "" {
		return "", "", err
	}
	return text, text, nil
}

func parseList(text string) (items []string, _ string, _ error) {
	items = append(items, splitList(text)...)
	return items, strings.Join(items, ","), nil
}

// flowParameters are those on which the safety of a sign-on rests.
var flowParameters = []string{"client_id", "redirect_uri", "response_type", "response_mode", "scope", "state", "nonce", "code_challenge", "code_challenge_method"}

func parseQuery(text string) (url.Values, string, error) {
	if text == "" {
		return nil, "", nil
	}
	query, err := url.ParseQuery(text)
	if err != nil || slices.ContainsFunc(flowParameters, query.Has) {
		return nil, "", errors.New("must be written NAME=VALUE&NAME=VALUE, and set none of " + strings.Join(flowParameters, ", "))
	}
	return query, query.Encode(), nil
}

var domainForm = regexp.MustCompile(`^[\pL\pN-]+(\.[\pL\pN-]+)*$`)

func parseDomains(text string) ([]string, string, error) {
	if slices.ContainsFunc(splitList(text), func(domain string) bool { return !domainForm.MatchString(domain) }) {
		return nil, "", errors.New("must be domains separated by commas, such as example.com, with no @ or *")
	}
	return parseList(core.Fold(text))
}

func parseNewcomerRole(text string) (core.Role, string, error) {
	role := core.Fold(core.Role(text))
	if !core.RoleMember.AtLeast(role) {
		return "", "", errors.New("must be viewer, reporter or member")
	}
	return role, string(role), nil
}

func parseSwitch(text string) (bool, string, error) {
	switch core.Fold(text) {
	case "on", "true":
		return true, "on", nil
	case "off", "false":
		return false, "off", nil
	}
	return false, "", errors.New("must be on or off")
}
