package mcpserver

import (
	"cmp"
	"context"
	"encoding/json"
	"reflect"
	"strings"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/internal/strictjson"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// effect is what a tool does to the workplace, by which clients decide whether to ask first.
type effect int

const (
	reads effect = iota
	adds
	changes
)

// tool is one of Guildhall's own.
type tool struct {
	*mcp.Tool
	// op decides who is shown the tool. Its service decides who may call it.
	op  core.Operation
	run func(context.Context, core.ActorContext, json.RawMessage) (*mcp.CallToolResult, error)
}

// enums are shown in schemas but checked by services, which take any letter case.
var enums = map[reflect.Type]*jsonschema.Schema{
	reflect.TypeFor[tracker.Status]():   enum(tracker.Statuses()),
	reflect.TypeFor[tracker.Priority](): enum(tracker.Priorities()),
	reflect.TypeFor[forum.Sort]():       enum(forum.Sorts()),
	reflect.TypeFor[forum.Period]():     enum(forum.Periods()),
	reflect.TypeFor[forum.Direction]():  enum(forum.Directions()),
}

func enum[T ~string](values []T) *jsonschema.Schema {
	schema := &jsonschema.Schema{Type: "string"}
	for _, value := range values {
		schema.Enum = append(schema.Enum, value)
	}
	return schema
}

// define makes a tool whose schema comes from its input type.
func define[In, Out any](name string, op core.Operation, does effect, description string, run func(context.Context, core.ActorContext, In) (Out, error)) tool {
	schema, err := jsonschema.For[In](&jsonschema.ForOptions{TypeSchemas: enums})
	if err != nil {
		panic(err) // A fault in a type of this package, which any test that lists the tools meets.
	}
	// Null is accepted as absent, but several model APIs refuse a schema with a list of types.
	for _, property := range schema.Properties {
		if len(property.Types) > 0 {
			property.Type, property.Types = property.Types[len(property.Types)-1], nil
		}
	}
	hints := &mcp.ToolAnnotations{ReadOnlyHint: does == reads, DestructiveHint: new(does == changes), OpenWorldHint: new(false)}
	return tool{
		Tool: &mcp.Tool{Name: name, Description: description, InputSchema: schema, Annotations: hints},
		op:   op,
		run: func(ctx context.Context, actor core.ActorContext, arguments json.RawMessage) (*mcp.CallToolResult, error) {
			var in In
			if err := cmp.Or(op.Authorize(actor), decodeArguments(arguments, schema.Required, &in)); err != nil {
				return nil, err
			}
			out, err := run(ctx, actor, in)
			if err != nil {
				return nil, err
			}
			return answer(out)
		},
	}
}

func decodeArguments[In any](arguments json.RawMessage, required []string, in *In) error {
	if len(arguments) == 0 || string(arguments) == "null" {
		arguments = json.RawMessage("{}")
	}
	if err := strictjson.Decode(arguments, in); err != nil {
		return err
	}
	var given map[string]json.RawMessage
	if err := json.Unmarshal(arguments, &given); err != nil {
		return err
	}
	var check core.Check
	for _, name := range required {
		check.That(given[name] != nil && string(given[name]) != "null", name, "must be given")
	}
	return check.Err()
}

// answer gives the result twice, since not every client reads structured content.
func answer[Out any](out Out) (*mcp.CallToolResult, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(out)
	encoded := strings.TrimSpace(text.String())
	return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: encoded}}, StructuredContent: json.RawMessage(encoded)}, err
}

// defaultPageSize is small, because a model pays for all that it reads.
const defaultPageSize = 20

// paging is the arguments of every list.
type paging struct {
	Limit  int         `json:"limit,omitempty" jsonschema:"How many to return: 20 by default, at most 200."`
	Cursor core.Cursor `json:"cursor,omitempty" jsonschema:"The next_cursor of the previous answer, to get more."`
}

func (p paging) page() core.PageRequest {
	return core.PageRequest{Limit: cmp.Or(p.Limit, defaultPageSize), Cursor: p.Cursor}
}

type list[T any] struct {
	Items      []T         `json:"items"`
	NextCursor core.Cursor `json:"next_cursor,omitempty"`
}

func listOf[E, T any](page core.Page[E], shape func(E) T) list[T] {
	items := make([]T, len(page.Items))
	for i, entity := range page.Items {
		items[i] = shape(entity)
	}
	return list[T]{Items: items, NextCursor: page.Next}
}
