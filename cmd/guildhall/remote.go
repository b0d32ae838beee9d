package main

import (
	"cmp"
	"net/http"
	"os"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	urlVariable    = "GUILDHALL_URL"
	apiKeyVariable = "GUILDHALL_API_KEY" //nolint:gosec // A variable's name, not its value.
	defaultURL     = "http://127.0.0.1:8080"
)

// remoteServer returns the running server of which a command is a client.
func remoteServer() (url string, key core.Secret, err error) {
	var check core.Check
	url = check.URL(urlVariable, cmp.Or(os.Getenv(urlVariable), defaultURL))
	key = core.Secret(strings.TrimSpace(os.Getenv(apiKeyVariable)))
	check.That(key != "", apiKeyVariable, "must hold your API key")
	if err := check.Err(); err != nil {
		return "", "", usageError{err}
	}
	return strings.TrimRight(url, "/"), key, nil
}

// bearer sends a key with every request, and follows no redirect that could take it elsewhere.
func bearer(key core.Secret) *http.Client {
	return &http.Client{
		Transport:     bearerTransport{key: key},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

type bearerTransport struct{ key core.Secret }

func (b bearerTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Set("Authorization", "Bearer "+b.key.Reveal())
	return http.DefaultTransport.RoundTrip(request)
}
