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
}

// Request is what a handler is given: the call, its path, query and header
// parameters P, and its JSON body B.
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

type reply[R any] struct{ Body R }

// Handle serves a route and documents it from the handler's types.
func Handle[P, B, R any](group Group, spec Spec, handler func(context.Context, Request[P, B]) (R, error)) {
	serve := func(ctx context.Context, params *P) (result R, err error) {
		request := Request[P, B]{Call: CallIn(ctx), Params: *params}
		if !isNone[B]() {
			err = decodeBody(request.Call, &request.Body)
		}
		if err == nil {
			ctx, cancel := context.WithTimeout(ctx, handlerTimeout)
			defer cancel()
			result, err = handler(ctx, request)
		}
		if err != nil {
			return result, request.Fail(err)
		}
		return result, nil
	}
	if op := spec.operation(group); isNone[R]() {
		op.DefaultStatus = cmp.Or(spec.Status, http.StatusNoContent)
		huma.Register(group.API, op, func(ctx context.Context, params *P) (*None, error) {
			_, err := serve(ctx, params)
			return nil, err
		})
	} else {
		huma.Register(group.API, op, func(ctx context.Context, params *P) (*reply[R], error) {
			result, err := serve(ctx, params)
			return &reply[R]{Body: result}, err
		})
	}
	if !isNone[B]() {
		documentBody[B](group.API, spec)
	}
}

func isNone[T any]() bool {
	_, none := any((*T)(nil)).(*None)
	return none
}

// admit refuses a request that lacks a credential or has stray parameters, before it is parsed.
func (s Spec) admit(ctx huma.Context, next func(huma.Context)) {
	call := CallIn(ctx.Context())
	var err error
	if s.Public == "" {
		err = call.AuthFailure
	}
	if err == nil {
		err = checkParameters(ctx)
	}
	if err != nil {
		call.WriteProblem(err)
		return
	}
	next(ctx)
}
