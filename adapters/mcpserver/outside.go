package mcpserver

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/internal/toolschema"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// separator joins a source's slug, which never holds it, to a tool's name.
const separator = "__"

// OutsideTools is the service behind the tools of other servers.
type OutsideTools interface {
	Available(ctx context.Context, actor core.ActorContext) ([]toolhub.Tool, error)
	Call(ctx context.Context, actor core.ActorContext, in toolhub.CallTool) (toolhub.Result, error)
}

// listOutside leaves out what cannot be listed, so that Guildhall's own tools always are.
func (d Deps) listOutside(ctx context.Context, actor core.ActorContext) (listed []*mcp.Tool) {
	if toolhub.OpCallTool.Authorize(actor) != nil {
		return nil
	}
	available, err := d.Outside.Available(ctx, actor)
	if err != nil {
		d.Logger.WarnContext(ctx, "could not list outside tools", "user_id", actor.UserID, "error", err)
	}
	for _, t := range available {
		shown := &mcp.Tool{Name: string(t.Slug) + separator + t.Name, Title: t.Title, Description: t.Description, InputSchema: t.InputSchema}
		// Clients refuse a whole list for one schema that is not an object's.
		if !toolschema.DescribesObject(t.InputSchema) {
			shown.InputSchema = anyObject
		}
		if toolschema.DescribesObject(t.OutputSchema) {
			shown.OutputSchema = t.OutputSchema
		}
		if json.Unmarshal(t.Annotations, &shown.Annotations) != nil {
			shown.Annotations = nil
		}
		listed = append(listed, shown)
	}
	return listed
}

func (d Deps) callOutside(ctx context.Context, actor core.ActorContext, name string, arguments json.RawMessage) (*mcp.CallToolResult, error) {
	slug, name, _ := strings.Cut(name, separator)
	if string(arguments) == "null" {
		arguments = nil
	}
	answered, err := d.Outside.Call(ctx, actor, toolhub.CallTool{Slug: toolhub.Slug(slug), Name: name, Arguments: arguments})
	if err != nil {
		return nil, err
	}
	// Only a whole result can be decoded into the SDK's kinds of content.
	var result mcp.CallToolResult
	wrapped, err := json.Marshal(map[string]json.RawMessage{"content": answered.Content})
	if err := cmp.Or(err, json.Unmarshal(wrapped, &result)); err != nil {
		return nil, core.ErrUpstreamFailed.WithCause(err)
	}
	if result.IsError = answered.IsError; len(answered.StructuredContent) > 0 {
		result.StructuredContent = answered.StructuredContent
	}
	return &result, nil
}
