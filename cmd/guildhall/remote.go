package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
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

// api is a client of the running server's API.
type api struct {
	client *http.Client
	base   string
}

func remoteAPI() (api, error) {
	server, key, err := remoteServer()
	return api{client: bearer(key), base: server + "/api/v1"}, err
}

func (a api) request(ctx context.Context, method, path string, body io.Reader) (*http.Request, error) {
	return http.NewRequestWithContext(ctx, method, a.base+path, body)
}

// send hands a reply's body to read, and turns a refusal into an error.
func (a api) send(request *http.Request, read func(io.Reader) error) error {
	response, err := a.client.Do(request)
	if err != nil {
		return fmt.Errorf("cannot reach the server; check %s: %w", urlVariable, err)
	}
	defer response.Body.Close()
	if response.StatusCode < http.StatusMultipleChoices {
		return read(response.Body)
	}
	var refused refusal
	if json.NewDecoder(response.Body).Decode(&refused) != nil || refused.Code == "" {
		return fmt.Errorf("the server answered %s; check %s", response.Status, urlVariable)
	}
	return refused
}

// refusal is the server's problem reply.
type refusal struct {
	Detail string
	Code   core.ErrorCode
	Errors []core.FieldProblem
}

// Error gives each field a line if there are several.
func (r refusal) Error() string {
	if len(r.Errors) < 2 {
		return fmt.Sprintf("%s (%s)", r.Detail, r.Code)
	}
	message, _, _ := strings.Cut(r.Detail, ": "+r.Errors[0].Field)
	lines := []string{fmt.Sprintf("%s (%s)", message, r.Code)}
	for _, problem := range r.Errors {
		lines = append(lines, problem.Field+" "+problem.Message)
	}
	return strings.Join(lines, "\n  ")
}

// ask sends a JSON body, which may be nil, and decodes the reply.
func ask[T any](ctx context.Context, a api, method, path string, body []byte) (reply T, err error) {
	request, err := a.request(ctx, method, path, bytes.NewReader(body))
	if err != nil {
		return reply, err
	}
	request.Header.Set("Content-Type", "application/json")
	err = a.send(request, decodeInto(&reply))
	return reply, err
}

func decodeInto[T any](reply *T) func(io.Reader) error {
	return func(body io.Reader) error { return json.NewDecoder(body).Decode(reply) }
}

// findProject returns the ID of the project that has a key.
func (a api) findProject(ctx context.Context, key string) (core.ProjectID, error) {
	type page struct {
		Items []struct {
			ID  core.ProjectID
			Key string
		}
		Next string `json:"next_cursor"`
	}
	for cursor := ""; ; {
		projects, err := ask[page](ctx, a, http.MethodGet, "/projects?limit=200&cursor="+cursor, nil)
		for _, project := range projects.Items {
			if core.Fold(project.Key) == core.Fold(key) || string(project.ID) == key {
				return project.ID, nil
			}
		}
		if cursor = projects.Next; cursor == "" {
			return "", cmp.Or(err, fmt.Errorf("no project that you can see has the key %s; create it first", key))
		}
	}
}
