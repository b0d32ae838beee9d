package rest

import (
	"cmp"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

// Protocol serves an authenticated caller in a protocol other than REST.
type Protocol func(w http.ResponseWriter, r *http.Request, actor core.ActorContext)

// Endpoint serves a protocol at a path from the root, behind the same credentials
// and limits as the API. A request may take up to timeout. Pages on other origins
// are refused even if they hold a key.
func Endpoint(path string, timeout time.Duration, serve Protocol) Routes {
	origins := http.NewCrossOriginProtection()
	return func(api huma.API) {
		for _, method := range []string{http.MethodPost, http.MethodGet, http.MethodDelete} {
			api.Adapter().Handle(&huma.Operation{Method: method, Path: path}, func(ctx huma.Context) {
				call := route.CallIn(ctx.Context())
				err := cmp.Or(call.AuthFailure, call.Extend(timeout))
				if origins.Check(call.HTTP) != nil {
					err = route.ErrCrossOrigin
				}
				if err != nil {
					call.WriteProblem(err)
					return
				}
				serve(call.Writer, call.HTTP, call.Actor)
			})
		}
	}
}
