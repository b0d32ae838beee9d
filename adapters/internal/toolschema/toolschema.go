// Package toolschema knows what MCP asks of the schemas of tools.
package toolschema

import "encoding/json"

// DescribesObject reports whether a tool's schema is of the one type that MCP allows it.
func DescribesObject(schema json.RawMessage) bool {
	var keywords map[string]json.RawMessage
	return json.Unmarshal(schema, &keywords) == nil && string(keywords["type"]) == `"object"`
}
