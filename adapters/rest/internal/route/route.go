// Package route is how a module's handlers meet HTTP: it parses requests,
// documents routes in OpenAPI, and turns every error into a problem reply.
package route

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/core"
)

// BasePath is where the API's routes begin.
const BasePath = "/api/v1"

// handlerTimeout bounds the work of one request, once its body has been read.
const handlerTimeout = 30 * time.Second

// None stands for parameters, a body or a reply that a route does not have.
type None struct{}

// Spec describes a route.
type Spec struct {
	Method string
	// Path follows BasePath, with parameters in braces.
	Path    string
	Summary string
	// Op is what the route's service checks. It names the route and documents who may call it.
	Op core.Operation
	// Public names a route that needs no credential, and so has no Op.
	Public string
	// Status is that of success. The default is 200, or 204 when the reply is None.
	Status int
	// Timeout is for a route that waits on an outside service or moves a file, and covers the transfer too.
	Timeout time.Duration
	// ForeignQuery is for a callback, to which another server may add parameters of its own.
	ForeignQuery bool
	// MaxUpload is the size of the largest file that an Upload or a RawFile may hold.
	MaxUpload int64
	// AlsoFile is the media type of the File that a JSON reply may stand for.
	AlsoFile string
	// CountHeaders describes, by name, the headers with a whole number that any reply may have.
	CountHeaders map[string]string
}

// Request is what a handler is given: the call, its path, query and header
// parameters P, and its body B.
type Request[P, B any] struct {
	*Call
	Params P
	Body   B
}

// Group is routes that the documentation shows together.
type Group struct {
	API huma.API
	Tag string
}

// Handle serves a route and documents it from the handler's types. The body B is
// JSON, an [Upload], a [RawFile] or [None]. The reply R is JSON, a [File] or None; if it is a
// pointer, nil answers 204.
func Handle[P, B, R any](group Group, spec Spec, handler func(context.Context, Request[P, B]) (R, error)) {
	status := cmp.Or(spec.Status, http.StatusOK)
	serve := func(ctx context.Context, request Request[P, B]) error {
		if err := request.Extend(spec.Timeout); err != nil {
			return err
		}
		if err := readBody(request.Call, spec, &request.Body); err != nil {
			return err
		}
		ctx, cancel := context.WithTimeout(ctx, cmp.Or(spec.Timeout, handlerTimeout))
		defer cancel()
		result, err := handler(ctx, request)
		if err != nil {
			return err
		}
		return writeReply(request.Call, status, &result)
	}
	// huma parses the parameters. Bodies and replies are ours, so that both can stream.
	written := &huma.StreamResponse{Body: func(huma.Context) {}}
	huma.Register(group.API, spec.operation(group), func(ctx context.Context, params *P) (*huma.StreamResponse, error) {
		call := CallIn(ctx)
		if err := serve(ctx, Request[P, B]{Call: call, Params: *params}); err != nil {
			call.WriteProblem(err)
		}
		return written, nil
	})
	documentBody[B](group.API, spec)
	documentReply[R](group.API, spec, status)
	documentHeaders(group.API, spec)
}

// admit refuses a request that lacks a credential or has stray parameters, before it is parsed.
func (s Spec) admit(ctx huma.Context, next func(huma.Context)) {
	call := CallIn(ctx.Context())
	var err error
	if s.Public == "" {
		err = call.AuthFailure
	}
	if err == nil {
		err = checkParameters(ctx, s.ForeignQuery)
	}
	if err != nil {
		call.WriteProblem(err)
		return
	}
	next(ctx)
}
