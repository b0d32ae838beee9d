package gatewayrest

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	maxCallBody  = 32 << 20
	ticketHeader = "X-Guildhall-Ticket"
)

// Calls is the service behind the routes under /v1.
type Calls interface {
	Call(ctx context.Context, actor core.ActorContext, in gateway.Call, reply gateway.Reply) error
	Models(ctx context.Context, actor core.ActorContext) ([]gateway.Model, error)
}

type callHandlers struct{ calls Calls }

// register leaves these routes out of the OpenAPI document: their shapes are not ours to describe.
func (h callHandlers) register(api huma.API) {
	handle := func(method, path string, op core.Operation, serve func(*route.Call) error) {
		api.Adapter().Handle(&huma.Operation{Method: method, Path: route.ModelPath + path}, func(ctx huma.Context) {
			call := route.CallIn(ctx.Context())
			// Checked here too, so that a stranger's body is never read.
			err := cmp.Or(call.AuthFailure, op.Authorize(call.Actor))
			if err == nil {
				err = serve(call)
			}
			if errors.Is(err, gateway.ErrBudgetExceeded) {
				call.Writer.Header().Set("X-Should-Retry", "false")
			}
			if err != nil {
				call.WriteProblem(err)
			}
		})
	}
	for _, endpoint := range gateway.Endpoints() {
		handle(http.MethodPost, string(endpoint), gateway.OpCallModel, func(call *route.Call) error { return h.call(call, endpoint) })
	}
	handle(http.MethodGet, "models", gateway.OpListModels, h.models)
}

func (h callHandlers) call(call *route.Call, endpoint gateway.Endpoint) error {
	body, err := call.ReadBody(maxCallBody)
	if err != nil {
		return err
	}
	out, err := newReply(call)
	if err != nil {
		return err
	}
	in := gateway.Call{Endpoint: endpoint, Body: body, Header: gateway.Header(call.HTTP.Header), Ticket: call.HTTP.Header.Get(ticketHeader)}
	return out.finish(endpoint, h.calls.Call(call.HTTP.Context(), call.Actor, in, out))
}

// listedModel and modelList have the fields of both APIs, each of which ignores the other's.
type listedModel struct {
	ID          gateway.ModelName `json:"id"`
	Object      string            `json:"object"`
	Created     int64             `json:"created"`
	OwnedBy     string            `json:"owned_by"`
	Type        string            `json:"type"`
	DisplayName gateway.ModelName `json:"display_name"`
	CreatedAt   time.Time         `json:"created_at"`
}

type modelList struct {
	Object  string        `json:"object"`
	Data    []listedModel `json:"data"`
	HasMore bool          `json:"has_more"`
}

func showModel(m gateway.Model) listedModel {
	return listedModel{ID: m.Name, Object: "model", OwnedBy: m.Owner, Type: "model", DisplayName: m.Name, CreatedAt: time.Unix(0, 0).UTC()}
}

func (h callHandlers) models(call *route.Call) error {
	models, err := h.calls.Models(call.HTTP.Context(), call.Actor)
	if err != nil {
		return err
	}
	call.Writer.Header().Set("Content-Type", "application/json")
	// Writing fails only when the caller has gone.
	_ = json.NewEncoder(call.Writer).Encode(modelList{Object: "list", Data: route.Each(models, showModel)})
	return nil
}
