package mcpclient

import (
	"encoding/json"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/adapters/internal/toolschema"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// toolsOf leaves out a tool whose name is unusable or taken, and gives every other
// an input schema that MCP clients accept.
func toolsOf(listed []*mcp.Tool, mask answer.Mask) ([]toolhub.Tool, error) {
	var sent []struct {
		Name, Title, Description               string
		InputSchema, OutputSchema, Annotations json.RawMessage
	}
	if err := recode(listed, mask, &sent); err != nil {
		return nil, err
	}
	tools, seen := []toolhub.Tool{}, map[string]bool{}
	for _, t := range sent {
		if !toolhub.IsToolName(t.Name) || seen[t.Name] {
			continue
		}
		if seen[t.Name] = true; !toolschema.DescribesObject(t.InputSchema) {
			t.InputSchema = json.RawMessage(`{"type":"object"}`)
		}
		tools = append(tools, toolhub.Tool{
			Name: t.Name, Title: t.Title, Description: t.Description,
			InputSchema: t.InputSchema, OutputSchema: t.OutputSchema, Annotations: t.Annotations,
		})
	}
	return tools, nil
}

func resultOf(sent *mcp.CallToolResult, mask answer.Mask) (result toolhub.Result, err error) {
	if sent.Content == nil {
		sent.Content = []mcp.Content{}
	}
	err = recode(sent, mask, &result)
	return result, err
}

// recode copies a value through its JSON, without the secrets.
func recode[From, Into any](value From, mask answer.Mask, into *Into) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return core.ErrUpstreamFailed.WithCause(err)
	}
	if encoded, err = mask.JSON(encoded); err != nil {
		return err
	}
	return json.Unmarshal(encoded, into)
}
