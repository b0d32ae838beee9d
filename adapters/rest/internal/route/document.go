package route

import (
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
)

// Document finishes the OpenAPI document. Call it once, when every route is registered.
func Document(api huma.API) *huma.OpenAPI {
	registry := api.OpenAPI().Components.Schemas
	// Finishing one schema can add others.
	for done := map[string]bool{}; len(done) < len(registry.Map()); {
		for _, name := range slices.Sorted(maps.Keys(registry.Map())) {
			if !done[name] {
				done[name] = true
				addEmbedded(registry, registry.Map()[name], registry.TypeFromRef("#/components/schemas/"+name))
			}
		}
	}
	return api.OpenAPI()
}

// addEmbedded adds the fields of unexported embedded structs, which encoding/json
// writes but huma leaves out.
func addEmbedded(registry huma.Registry, schema *huma.Schema, of reflect.Type) {
	for field := range of.Fields() {
		if field.Anonymous && !field.IsExported() && field.Type.Kind() == reflect.Struct {
			embedded := huma.SchemaFromType(registry, field.Type)
			addEmbedded(registry, embedded, field.Type)
			maps.Copy(embedded.Properties, schema.Properties)
			schema.Properties, schema.Required = embedded.Properties, append(embedded.Required, schema.Required...)
		}
	}
}

// registered returns a route's documentation. What is added to it only now, huma
// does not act on.
func registered(api huma.API, spec Spec) *huma.Operation {
	item := api.OpenAPI().Paths[BasePath+spec.Path]
	return map[string]*huma.Operation{
		http.MethodGet: item.Get, http.MethodPost: item.Post, http.MethodPut: item.Put,
		http.MethodPatch: item.Patch, http.MethodDelete: item.Delete,
	}[spec.Method]
}

func documentBody[B any](api huma.API, spec Spec) {
	registry, op := api.OpenAPI().Components.Schemas, registered(api, spec)
	switch any(new(B)).(type) {
	case *None:
	case *Upload:
		form := &huma.Schema{Type: huma.TypeObject, Required: []string{uploadField}, Properties: map[string]*huma.Schema{uploadField: binary()}}
		op.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{formType: {Schema: form}}}
	case *RawFile:
		op.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{bytesType: {Schema: binary()}}}
	default:
		schema := registry.Schema(reflect.TypeFor[B](), true, "")
		op.RequestBody = &huma.RequestBody{
			Required: len(registry.SchemaFromRef(schema.Ref).Required) > 0,
			Content:  map[string]*huma.MediaType{jsonType: {Schema: schema}},
		}
	}
}

func documentReply[R any](api huma.API, spec Spec, status int) {
	responses, content := registered(api, spec).Responses, map[string]*huma.MediaType{}
	maps.DeleteFunc(responses, func(key string, _ *huma.Response) bool { return key != "default" })
	add := func(status int, content map[string]*huma.MediaType) {
		responses[strconv.Itoa(status)] = &huma.Response{Description: http.StatusText(status), Content: content}
	}
	switch any(new(R)).(type) {
	case *None:
		add(http.StatusNoContent, nil)
		return
	case *Stream:
		content[EventsType], content["text/plain"] = &huma.MediaType{Schema: binary()}, &huma.MediaType{Schema: binary()}
	case *File:
		content[bytesType], content["*/*"] = &huma.MediaType{Schema: binary()}, &huma.MediaType{Schema: binary()}
	default:
		content[jsonType] = &huma.MediaType{Schema: api.OpenAPI().Components.Schemas.Schema(reflect.TypeFor[R](), true, "")}
	}
	if spec.AlsoFile != "" {
		content[spec.AlsoFile] = &huma.MediaType{Schema: binary()}
	}
	if add(status, content); reflect.TypeFor[R]().Kind() == reflect.Pointer {
		add(http.StatusNoContent, nil)
	}
}

func documentHeaders(api huma.API, spec Spec) {
	for _, response := range registered(api, spec).Responses {
		response.Headers = map[string]*huma.Header{}
		for name, description := range spec.CountHeaders {
			response.Headers[name] = &huma.Header{Description: description, Schema: &huma.Schema{Type: huma.TypeInteger}}
		}
	}
}

func binary() *huma.Schema { return &huma.Schema{Type: huma.TypeString, Format: "binary"} }
