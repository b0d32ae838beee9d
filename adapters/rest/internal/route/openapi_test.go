package route_test

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
)

type (
	named struct {
		Name string `json:"name"`
	}
	token struct {
		named
		Hint string `json:"hint,omitempty"`
	}
	issuedToken struct {
		token
		Secret string `json:"secret"`
	}
)

func TestSchemaIncludesTheFieldsOfEmbeddedStructs(t *testing.T) {
	api := newProbe[route.None, route.None]().api

	route.Handle(route.Group{API: api}, route.Spec{Method: http.MethodGet, Path: "/tokens", Public: "list-tokens"},
		func(context.Context, route.Request[route.None, route.None]) (route.List[issuedToken], error) {
			return route.List[issuedToken]{}, nil
		})

	schema := route.Document(api).Components.Schemas.Map()["IssuedToken"]
	wantEqual(t, slices.Sorted(maps.Keys(schema.Properties)), []string{"hint", "name", "secret"})
	wantEqual(t, slices.Sorted(slices.Values(schema.Required)), []string{"name", "secret"})
}
