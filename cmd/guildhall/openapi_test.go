package main_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/core"
)

// document is what the server says of itself at /openapi.json.
type document struct {
	Paths      map[string]map[string]operation
	Components struct{ Schemas map[string]*huma.Schema }

	operations []operation
	registry   huma.Registry
	routes     *http.ServeMux
}

type operation struct {
	ID string `json:"operationId"`
	// Role is empty for a public route, and Scope for one that any scope may call.
	Role       core.Role  `json:"x-role"`
	Scope      core.Scope `json:"x-scope"`
	Parameters []struct {
		Name, In string
		Schema   *huma.Schema
	}
	RequestBody content
	Responses   map[string]content

	method, path string
	// body is nil for a route that takes no JSON.
	body *huma.Schema
}

func (op operation) takesFile() bool {
	_, form := op.RequestBody.Content["multipart/form-data"]
	return form
}

func (op operation) takesRawFile() bool {
	_, raw := op.RequestBody.Content["application/octet-stream"]
	return raw
}

type content struct {
	Content map[string]struct{ Schema *huma.Schema }
}

var served struct {
	sync.Once
	document
}

// documentOf reads the document once, since every node serves the same.
func documentOf(n node) *document {
	served.Do(func() {
		d := &served.document
		if err := json.Unmarshal([]byte(n.stranger().atRoot().get("/openapi.json").body), d); err != nil {
			n.t.Errorf("/openapi.json: %v", err)
		}
		d.registry, d.routes = huma.NewMapRegistry("#/components/schemas/", huma.DefaultSchemaNamer), http.NewServeMux()
		maps.Copy(d.registry.Map(), d.Components.Schemas)
		for path, methods := range d.Paths {
			for method, op := range methods {
				op.method, op.path = strings.ToUpper(method), strings.TrimPrefix(path, basePath)
				if schema := op.RequestBody.Content["application/json"].Schema; schema != nil {
					op.body = d.registry.SchemaFromRef(schema.Ref)
				}
				d.operations = append(d.operations, op)
				d.routes.Handle(op.method+" "+path, http.NotFoundHandler())
			}
		}
		slices.SortFunc(d.operations, func(a, b operation) int { return cmp.Compare(a.ID, b.ID) })
	})
	return &served.document
}

// check fails unless the document describes the reply.
func (d *document) check(request *http.Request, got reply) error {
	_, pattern := d.routes.Handler(request)
	method, path, _ := strings.Cut(pattern, " ")
	responses := d.Paths[path][strings.ToLower(method)].Responses
	response, documented := responses[strconv.Itoa(got.status)]
	if got.status >= http.StatusBadRequest {
		response, documented = responses["default"]
	}
	mediaType, _, _ := strings.Cut(got.header.Get("Content-Type"), ";")
	media, described := response.Content[mediaType]
	if !described {
		media, described = response.Content["*/*"]
	}
	if !documented || (!described && (got.body != "" || len(response.Content) > 0)) {
		return fmt.Errorf("the OpenAPI document has no reply %d of type %q", got.status, mediaType)
	}
	if !strings.HasSuffix(mediaType, "json") || media.Schema.Format == "binary" {
		return nil
	}
	var (
		value  any
		result huma.ValidateResult
	)
	if err := json.Unmarshal([]byte(got.body), &value); err != nil {
		return err
	}
	huma.Validate(d.registry, media.Schema, huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, value, &result)
	if err := errors.Join(result.Errors...); err != nil {
		return fmt.Errorf("the reply breaks its OpenAPI schema: %w", err)
	}
	return nil
}
