package core

import "strings"

const toolNameSeparator = "__"

// ToolName names one outside tool of a member's as SOURCE__TOOL, or all the tools
// of a source as SOURCE.
type ToolName string

// Source returns the slug of the connection or toolset that offers it.
func (n ToolName) Source() string {
	source, _, _ := strings.Cut(string(n), toolNameSeparator)
	return source
}

func (n ToolName) covers(source, tool string) bool {
	return string(n) == source || string(n) == source+toolNameSeparator+tool
}
