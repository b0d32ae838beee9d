package gatewayrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// Usage is the service behind the usage report.
type Usage interface {
	Report(ctx context.Context, actor core.ActorContext, in gateway.ReportUsage) (core.Page[gateway.UsageTotal], error)
}

type usageHandlers struct{ usage Usage }

func (h usageHandlers) register(api huma.API) {
	route.Handle(route.Group{API: api, Tag: budgetTag}, route.Spec{
		Method: http.MethodGet, Path: "/usage",
		Op: gateway.OpReportUsage, Summary: "Total your use of models or, as an admin, everyone's",
	}, h.report)
}

type usageQuery struct {
	route.Paging
	GroupBy  gateway.UsageGrouping `query:"group_by" doc:"By default, model."`
	UserID   core.UserID           `query:"user_id"`
	Model    gateway.ModelName     `query:"model"`
	TicketID gateway.TicketID      `query:"ticket_id"`
	From     core.Date             `query:"from" doc:"The first day, in UTC."`
	To       core.Date             `query:"to" doc:"The last day, in UTC."`
}

type usageTotal struct {
	Key            *string `json:"key" doc:"The member's or ticket's ID, the model or the day. Null for calls on no ticket."`
	Calls          int64   `json:"calls"`
	EstimatedCalls int64   `json:"estimated_calls" doc:"Calls charged an estimate, such as streams that were cut."`
	InputTokens    int64   `json:"input_tokens"`
	OutputTokens   int64   `json:"output_tokens"`
	TotalTokens    int64   `json:"total_tokens"`
	CostMicros     int64   `json:"cost_micros"`
}

func showUsage(t gateway.UsageTotal) usageTotal {
	return usageTotal{
		Key: route.Nullable(t.Key), Calls: t.Calls, EstimatedCalls: t.EstimatedCalls,
		InputTokens: t.InputTokens, OutputTokens: t.OutputTokens, TotalTokens: t.InputTokens + t.OutputTokens, CostMicros: t.CostMicros,
	}
}

func (h usageHandlers) report(ctx context.Context, r route.Request[usageQuery, route.None]) (route.List[usageTotal], error) {
	q := r.Params
	page, err := h.usage.Report(ctx, r.Actor, gateway.ReportUsage{
		Filter:  gateway.UsageFilter{UserID: q.UserID, Model: q.Model, TicketID: q.TicketID, From: q.From, To: q.To},
		GroupBy: q.GroupBy,
		Page:    q.Page(),
	})
	return route.ListOf(page, showUsage), err
}
