package main_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

const basePath = "/api/v1"

type (
	// object is a JSON body.
	object map[string]any
	// verbatim is a body that is sent as it is.
	verbatim string
)

var serials atomic.Int32

// serial returns a number that no other caller gets, for names that must be unique.
func serial() int32 { return serials.Add(1) }

// client calls one node with one credential. It checks every reply against the
// OpenAPI document, and is safe for concurrent use.
type client struct {
	node   node
	base   string
	header http.Header
}

// stranger returns a client without a credential. A node that trusts its proxy
// takes each to be at an address of its own.
func (n node) stranger() client {
	return client{node: n, base: basePath, header: http.Header{"Content-Type": {"application/json"}}}.
		with("X-Forwarded-For", fmt.Sprintf("2001:db8:%x::1", serial()))
}

func (n node) withKey(key string) client { return n.stranger().with("Authorization", "Bearer "+key) }

func (c client) with(name, value string) client {
	c.header = c.header.Clone()
	c.header.Set(name, value)
	return c
}

// on returns the client for another node of the same installation.
func (c client) on(n node) client {
	c.node = n
	return c
}

// atRoot returns the client for paths outside the API's base.
func (c client) atRoot() client {
	c.base = ""
	return c
}

func (c client) get(path string) reply                { return c.send(http.MethodGet, path, nil) }
func (c client) delete(path string) reply             { return c.send(http.MethodDelete, path, nil) }
func (c client) post(path string, body object) reply  { return c.send(http.MethodPost, path, body) }
func (c client) put(path string, body object) reply   { return c.send(http.MethodPut, path, body) }
func (c client) patch(path string, body object) reply { return c.send(http.MethodPatch, path, body) }

// body is an [object], a [verbatim] or a [form].
type body interface{ encode() ([]byte, error) }

func (v verbatim) encode() ([]byte, error) { return []byte(v), nil }

func (o object) encode() ([]byte, error) {
	if o == nil {
		return nil, nil
	}
	return json.Marshal(o)
}

func (c client) send(method, path string, content body) reply {
	got := reply{t: c.node.t, request: method + " " + path}
	request, err := c.exchange(method, path, content, &got)
	if err == nil && c.base == basePath {
		err = documentOf(c.node).check(request, got)
	}
	if err != nil {
		got.t.Errorf("%s: %v", got.request, err)
	}
	return got
}

func (c client) exchange(method, path string, content body, into *reply) (request *http.Request, err error) {
	var encoded []byte
	if content != nil {
		if encoded, err = content.encode(); err != nil {
			return nil, err
		}
	}
	request, err = http.NewRequestWithContext(c.node.t.Context(), method, c.node.url+c.base+path, bytes.NewReader(encoded))
	if err != nil {
		return nil, err
	}
	request.Header = c.header
	return request, c.roundTrip(request, into)
}

func (c client) roundTrip(request *http.Request, into *reply) error {
	response, err := c.node.transport.RoundTrip(request)
	if err != nil {
		return err
	}
	text, err := io.ReadAll(response.Body)
	into.status, into.header, into.body = response.StatusCode, response.Header, string(text)
	return errors.Join(err, response.Body.Close())
}

type reply struct {
	t       *testing.T
	request string
	status  int
	header  http.Header
	body    string
	// asGoodAsSuccess is set by the sweeps, from a route's lastRefusal.
	asGoodAsSuccess core.ErrorCode
}

func (r reply) String() string {
	return fmt.Sprintf("%s answered %d %.1000s", r.request, r.status, strings.TrimSpace(r.body))
}

func (r reply) want(status int) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("%s, want %d", r, status)
	}
	return r
}

// as decodes a reply, which must be a success.
func as[T any](r reply) (decoded T) {
	r.t.Helper()
	if r.status/100 != 2 {
		r.t.Fatalf("%s, want a success", r)
	}
	storetest.Must(r.t, json.Unmarshal([]byte(r.body), &decoded))
	return decoded
}

// itemsOf decodes one page of a list.
func itemsOf[T any](r reply) []T {
	r.t.Helper()
	return as[page[T]](r).Items
}

// id returns the ID of what the request created.
func (r reply) id() string {
	r.t.Helper()
	return as[resource](r.want(http.StatusCreated)).ID
}

// outcome is what tests assert of a reply: never the text of its messages.
type outcome struct {
	Status int
	Code   core.ErrorCode
	Fields []string
}

func (r reply) outcome() outcome {
	var problem struct {
		Code   core.ErrorCode
		Errors []struct{ Field string }
	}
	if r.status < http.StatusBadRequest || json.Unmarshal([]byte(r.body), &problem) != nil {
		return outcome{Status: r.status}
	}
	got := outcome{Status: r.status, Code: problem.Code}
	for _, blamed := range problem.Errors {
		got.Fields = append(got.Fields, blamed.Field)
	}
	return got
}

// wantProblem asserts a refusal that blames exactly these fields.
func (r reply) wantProblem(status int, code core.ErrorCode, fields ...string) {
	r.t.Helper()
	if got := r.outcome(); got.Status != status || got.Code != code || !slices.Equal(got.Fields, fields) {
		r.t.Errorf("%s, want %d %s %v", r, status, code, fields)
	}
}

// tally counts replies by status and code, as in "200" or "409 VERSION_CONFLICT".
func tally(replies []reply) map[string]int {
	counts := map[string]int{}
	for _, r := range replies {
		counts[strings.TrimSpace(fmt.Sprint(r.status, " ", r.outcome().Code))]++
	}
	return counts
}
