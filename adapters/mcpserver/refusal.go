package mcpserver

import (
	"context"
	"fmt"
	"log/slog"
	"math"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/core"
)

// nextStep tells a model what to do about each kind of failure.
var nextStep = map[core.ErrorKind]string{
	core.KindMalformed:           "Correct the arguments and call again.",
	core.KindValidation:          "Correct the arguments and call again.",
	core.KindTooLarge:            "Send less.",
	core.KindPermissionDenied:    "Calling again will not help. If you need this, ask an admin.",
	core.KindNotFound:            "Check the key or ID, or look it up with a search or list tool.",
	core.KindAlreadyExists:       "It is already so; there is no need to call again.",
	core.KindConflict:            "Read its present state before you decide what to do.",
	core.KindConstraintViolation: "The same call will fail again.",
	core.KindRateLimited:         "Wait before you call again.",
	core.KindUpstream:            "The fault is an outside service's. Try once more later, or do without it.",
	core.KindUnavailable:         "Try again in a few seconds.",
	core.KindInternal:            "The fault is the server's, and has been logged.",
}

// refuse returns a failure as a tool's result, where the model sees it, and not
// as an error of the protocol, where it would not.
func (w workplace) refuse(ctx context.Context, tool string, failure *core.ServiceError) *mcp.CallToolResult {
	level := slog.LevelInfo
	if failure.Kind == core.KindInternal {
		level = slog.LevelError
	}
	w.deps.Logger.Log(ctx, level, "tool call", "tool", tool, "user_id", actorIn(ctx).UserID, "error", failure)
	step := nextStep[failure.Kind]
	if failure.RetryAfter > 0 {
		step = fmt.Sprintf("Call again in %.0f seconds.", math.Ceil(failure.RetryAfter.Seconds()))
	}
	text := fmt.Sprintf("%s: %s. %s", failure.Code, failure.Error(), step)
	return &mcp.CallToolResult{IsError: true, Content: []mcp.Content{&mcp.TextContent{Text: text}}}
}
