package toolhub

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/guildhall-hq/guildhall/core"
)

const maxToolNameLength = 128

// Tool is an outside tool. Its schemas are JSON Schema, and its annotations MCP's.
type Tool struct {
	// Slug is that of its source.
	Slug         Slug
	Name         string
	Title        string
	Description  string
	InputSchema  json.RawMessage
	OutputSchema json.RawMessage
	Annotations  json.RawMessage
}

// Result is a tool's answer.
type Result struct {
	// Content is a list of MCP content blocks.
	Content           json.RawMessage
	StructuredContent json.RawMessage
	// IsError is the tool's own report that it failed, which Content explains.
	IsError bool
}

// CallTool is the input of [ToolService.Call].
type CallTool struct {
	Slug Slug
	Name string
	// Arguments is a JSON object, or empty.
	Arguments json.RawMessage
}

// Invocation is a call of a tool whose source is named by ID.
type Invocation struct {
	Name string
	// Arguments is a JSON object, or empty.
	Arguments json.RawMessage
}

// ToolQuery asks for one source's tools.
type ToolQuery struct {
	// Refresh asks the server although its list is in the cache.
	Refresh bool
	// Unfiltered includes the tools that the source's filter leaves out.
	Unfiltered bool
	Page       core.PageRequest
}

// Endpoint is where, and as whom, to reach a server.
type Endpoint struct {
	// Key is the same for requests that may share a session.
	Key     string
	URL     string
	Headers Headers
}

// IsToolName reports whether a tool of that name can be offered.
func IsToolName(name string) bool {
	return name != "" && len(name) <= maxToolNameLength && core.IsText(name) && !strings.ContainsFunc(name, unicode.IsControl)
}

func (i Invocation) checked() (Invocation, error) {
	if !IsToolName(i.Name) {
		return Invocation{}, ErrToolNotFound
	}
	if i.Arguments = bytes.TrimSpace(i.Arguments); len(i.Arguments) == 0 || string(i.Arguments) == "null" {
		i.Arguments = json.RawMessage("{}")
	}
	var check core.Check
	check.That(i.Arguments[0] == '{' && json.Valid(i.Arguments), "arguments", "must be a JSON object")
	return i, check.Err()
}

// offered returns copies, under a slug, of the tools that a filter allows.
func offered(tools []Tool, slug Slug, filter Filter) []Tool {
	var allowed []Tool
	for _, tool := range tools {
		if tool.Slug = slug; filter.allows(tool.Name) {
			allowed = append(allowed, tool)
		}
	}
	return allowed
}

func hasTool(tools []Tool, name string) bool {
	return slices.ContainsFunc(tools, func(tool Tool) bool { return tool.Name == name })
}

// callRecord is all that the audit log keeps of a call. Its outcome is ok,
// tool_error, or the code of the failure.
func callRecord(name string, result Result, err error, took time.Duration) []core.Change {
	outcome := "ok"
	if err != nil {
		outcome = string(core.AsServiceError(err).Code)
	} else if result.IsError {
		outcome = "tool_error"
	}
	return core.Diff(nil, core.Snapshot{core.Field("tool", name), core.Field("outcome", outcome), core.Field("duration_ms", took.Milliseconds())})
}
