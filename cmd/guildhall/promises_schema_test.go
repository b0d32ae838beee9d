//go:build !race

package main_test

import (
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// shape is the part of a JSON schema that a program relies on.
type shape struct {
	Ref        string `json:"$ref"`
	Type       json.RawMessage
	Enum       []json.RawMessage
	Required   []string
	Properties map[string]*shape
	Items      *shape
}

type shapes map[string]*shape

// facts describes what a program sends or else what it gets. A schema within itself is named, not repeated.
func (named shapes) facts(place string, s *shape, sent bool, within ...string) []string {
	if s == nil || slices.Contains(within, s.Ref) {
		return nil
	}
	if s.Ref != "" {
		return named.facts(place, named[path.Base(s.Ref)], sent, append(within, s.Ref)...)
	}
	facts, types := []string{place}, strings.FieldsFunc(string(s.Type), func(r rune) bool { return r < 'a' || r > 'z' })
	if !sent {
		facts = append(facts, fmt.Sprint(place, " is ", strings.Join(types, " or ")))
	}
	for i := 0; sent && i < len(types); i++ {
		facts = append(facts, place+" takes "+types[i])
	}
	for _, value := range s.Enum {
		facts = append(facts, place+" = "+string(value))
	}
	for _, name := range s.Required {
		facts = append(facts, place+map[bool]string{true: demands, false: " always has "}[sent]+name)
	}
	for name, property := range s.Properties {
		facts = append(facts, named.facts(place+"."+name, property, sent, within...)...)
	}
	return append(facts, named.facts(place+"[]", s.Items, sent, within...)...)
}

func routeFacts(t *testing.T, openAPI string) (facts []string) {
	type bodies struct {
		Content map[string]struct{ Schema *shape }
	}
	var document struct {
		Paths map[string]map[string]struct {
			ID         string     `json:"operationId"`
			Role       core.Role  `json:"x-role"`
			Scope      core.Scope `json:"x-scope"`
			Parameters []struct {
				Name, In string
				Required bool
				Schema   *shape
			}
			RequestBody bodies
			Responses   map[string]bodies
		}
		Components struct{ Schemas shapes }
	}
	storetest.Must(t, json.Unmarshal([]byte(openAPI), &document))
	named := document.Components.Schemas
	for address, methods := range document.Paths {
		for method, op := range methods {
			route := strings.ToUpper(method) + " " + address
			facts = append(facts, route, fmt.Sprint(route, " is ", op.ID), fmt.Sprint(route, " is for ", op.Role, " with ", op.Scope))
			for _, p := range op.Parameters {
				if facts = append(facts, named.facts(route+" "+p.In+" "+p.Name, p.Schema, true)...); p.Required {
					facts = append(facts, route+demands+p.Name)
				}
			}
			for mediaType, body := range op.RequestBody.Content {
				facts = append(facts, named.facts(route+" body "+mediaType, body.Schema, true)...)
			}
			for status, response := range op.Responses {
				facts = append(facts, route+" "+status)
				for mediaType, body := range response.Content {
					facts = append(facts, named.facts(route+" "+status+" "+mediaType, body.Schema, false)...)
				}
			}
		}
	}
	return facts
}

func toolFacts(owner member) (facts []string) {
	listed := owner.atRoot().with("Accept", "application/json, text/event-stream").post("/mcp", object{"jsonrpc": "2.0", "id": 1, "method": "tools/list"})
	tools := as[struct {
		Result struct {
			Tools []struct {
				Name                      string
				InputSchema, OutputSchema *shape
			}
		}
	}](listed).Result.Tools
	for _, tool := range tools {
		facts = slices.Concat(facts, shapes{}.facts(tool.Name, tool.InputSchema, true), shapes{}.facts(tool.Name+" result", tool.OutputSchema, false))
	}
	return facts
}
