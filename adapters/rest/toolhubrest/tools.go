package toolhubrest

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// toolTimeout leaves it to the adapters, and the setting tool_timeout, to end a slow call.
const toolTimeout = 10 * time.Minute

// Tools is the service behind the routes that list and call tools.
type Tools interface {
	OfConnection(ctx context.Context, actor core.ActorContext, id toolhub.ConnectionID, query toolhub.ToolQuery) (core.Page[toolhub.Tool], error)
	OfToolset(ctx context.Context, actor core.ActorContext, id toolhub.ToolsetID, query toolhub.ToolQuery) (core.Page[toolhub.Tool], error)
	CallConnection(ctx context.Context, actor core.ActorContext, id toolhub.ConnectionID, in toolhub.Invocation) (toolhub.Result, error)
	CallToolset(ctx context.Context, actor core.ActorContext, id toolhub.ToolsetID, in toolhub.Invocation) (toolhub.Result, error)
}

type toolHandlers struct{ tools Tools }

func (h toolHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Tools"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/mcp-connections/{id}/tools", Timeout: toolTimeout,
		Op: toolhub.OpListConnectionTools, Summary: "List the tools of your connection",
	}, h.ofConnection)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/mcp-connections/{id}/tools/{name}", Timeout: toolTimeout,
		Op: toolhub.OpCallConnectionTool, Summary: "Call a tool of your connection",
	}, h.callConnection)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/toolsets/{id}/tools",
		Op: toolhub.OpListToolsetTools, Summary: "List the tools of your toolset",
	}, h.ofToolset)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/toolsets/{id}/tools/{name}", Timeout: toolTimeout,
		Op: toolhub.OpCallToolsetTool, Summary: "Call a tool of your toolset",
	}, h.callToolset)
}

type toolPaging struct {
	route.Paging
	ID         core.ID `path:"id"`
	Refresh    bool    `query:"refresh" doc:"Asks the server although its list is in the cache."`
	Unfiltered bool    `query:"unfiltered" doc:"Includes the tools that tool_filter leaves out."`
}

func (p toolPaging) query() toolhub.ToolQuery {
	return toolhub.ToolQuery{Refresh: p.Refresh, Unfiltered: p.Unfiltered, Page: p.Page()}
}

type toolPath struct {
	ID   core.ID `path:"id"`
	Name string  `path:"name" example:"search"`
}

type callOutsideTool struct {
	Arguments toolArguments `json:"arguments,omitempty" doc:"As the tool's input_schema describes them."`
}

// toolArguments is a JSON object, kept as it was written.
type toolArguments json.RawMessage

// UnmarshalJSON implements [json.Unmarshaler].
func (a *toolArguments) UnmarshalJSON(raw []byte) error {
	*a = slices.Clone(raw)
	return json.Unmarshal(raw, new(map[string]json.RawMessage))
}

// Schema implements [huma.SchemaProvider].
func (toolArguments) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeObject, AdditionalProperties: true}
}

type outsideTool struct {
	Name         string          `json:"name"`
	Title        string          `json:"title"`
	Description  string          `json:"description"`
	InputSchema  json.RawMessage `json:"input_schema" doc:"A JSON Schema, fit to be a function's parameters in a model call."`
	OutputSchema json.RawMessage `json:"output_schema,omitempty"`
	Annotations  json.RawMessage `json:"annotations,omitempty" doc:"MCP's hints, such as readOnlyHint."`
}

type outsideToolResult struct {
	Content           json.RawMessage `json:"content" doc:"A list of MCP content blocks."`
	StructuredContent json.RawMessage `json:"structured_content,omitempty"`
	IsError           bool            `json:"is_error" doc:"The tool's own report that it failed, which content explains."`
}

func showTool(t toolhub.Tool) outsideTool {
	return outsideTool{Name: t.Name, Title: t.Title, Description: t.Description, InputSchema: t.InputSchema, OutputSchema: t.OutputSchema, Annotations: t.Annotations}
}

func invocation(r route.Request[toolPath, callOutsideTool]) toolhub.Invocation {
	return toolhub.Invocation{Name: r.Params.Name, Arguments: json.RawMessage(r.Body.Arguments)}
}

func (h toolHandlers) ofConnection(ctx context.Context, r route.Request[toolPaging, route.None]) (route.List[outsideTool], error) {
	page, err := h.tools.OfConnection(ctx, r.Actor, toolhub.ConnectionID(r.Params.ID), r.Params.query())
	return route.ListOf(page, showTool), err
}

func (h toolHandlers) ofToolset(ctx context.Context, r route.Request[toolPaging, route.None]) (route.List[outsideTool], error) {
	page, err := h.tools.OfToolset(ctx, r.Actor, toolhub.ToolsetID(r.Params.ID), r.Params.query())
	return route.ListOf(page, showTool), err
}

func (h toolHandlers) callConnection(ctx context.Context, r route.Request[toolPath, callOutsideTool]) (outsideToolResult, error) {
	result, err := h.tools.CallConnection(ctx, r.Actor, toolhub.ConnectionID(r.Params.ID), invocation(r))
	return outsideToolResult(result), err
}

func (h toolHandlers) callToolset(ctx context.Context, r route.Request[toolPath, callOutsideTool]) (outsideToolResult, error) {
	result, err := h.tools.CallToolset(ctx, r.Actor, toolhub.ToolsetID(r.Params.ID), invocation(r))
	return outsideToolResult(result), err
}
