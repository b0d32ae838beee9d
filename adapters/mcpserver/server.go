// Package mcpserver offers Guildhall's services as MCP tools. Like the REST
// handlers it holds no rules: services check and audit every call.
package mcpserver

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	// Path is where a server offers MCP.
	Path = "/mcp"
	// Timeout bounds one request, the call of an outside tool included.
	Timeout = 3 * time.Minute
)

const maxRequestBytes = 1 << 20

// Deps is what the tools call.
type Deps struct {
	Members       Members
	Projects      Projects
	Tickets       Tickets
	Blockers      Blockers
	Comments      Comments
	Leases        Leases
	Time          TimeEntries
	Posts         Posts
	ForumComments ForumComments
	Voting        Voting
	Outside       OutsideTools
	Clock         core.Clock
	Logger        *slog.Logger
	// Version is what the server tells clients that it is.
	Version string
}

type actorKey struct{}

type workplace struct {
	deps Deps
	// own is made at the first request, so that start-up does not wait for schemas.
	own func() []tool
}

// New returns a handler of streamable HTTP for callers who have been authenticated.
// It keeps no sessions, so any node can answer and revoking applies at once.
func New(deps Deps) func(http.ResponseWriter, *http.Request, core.ActorContext) {
	server := newServer(deps.Version, workplace{deps: deps, own: sync.OnceValue(func() []tool {
		return slices.Concat(memberTools(deps), ticketTools(deps), commentTools(deps), leaseTools(deps), timeTools(deps), forumTools(deps))
	})})
	handler := mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server }, &mcp.StreamableHTTPOptions{
		Stateless:                    true,
		JSONResponse:                 true,
		MaxRequestBodyBytes:          maxRequestBytes,
		PropagateRequestCancellation: true,
		// It would refuse a reverse proxy on the same machine, and a rebound name has no credential.
		DisableLocalhostProtection: true,
	})
	return func(w http.ResponseWriter, r *http.Request, actor core.ActorContext) {
		handler.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), actorKey{}, actor)))
	}
}

func actorIn(ctx context.Context) core.ActorContext {
	actor, _ := ctx.Value(actorKey{}).(core.ActorContext)
	return actor
}

func (w workplace) list(ctx context.Context) ([]*mcp.Tool, error) {
	var listed []*mcp.Tool
	for _, t := range w.own() {
		if t.op.Authorize(actorIn(ctx)) == nil {
			listed = append(listed, t.Tool)
		}
	}
	return append(listed, w.deps.listOutside(ctx, actorIn(ctx))...), nil
}

func (w workplace) call(ctx context.Context, name string, arguments json.RawMessage) (result *mcp.CallToolResult, err error) {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	i := slices.IndexFunc(w.own(), func(t tool) bool { return t.Name == name })
	if i < 0 && !strings.Contains(name, separator) {
		return nil, &jsonrpc.Error{Code: jsonrpc.CodeInvalidParams, Message: fmt.Sprintf("unknown tool %.128q", name)}
	}
	// The SDK calls this on a goroutine of its own, where a panic would end the process.
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		}
		if err != nil {
			result, err = w.refuse(ctx, name, core.AsServiceError(err)), nil
		}
	}()
	if i < 0 {
		return w.deps.callOutside(ctx, actorIn(ctx), name, arguments)
	}
	return w.own()[i].run(ctx, actorIn(ctx), arguments)
}
