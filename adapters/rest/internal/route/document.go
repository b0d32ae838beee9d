package route

import (
	"maps"
	"reflect"
	"slices"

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
