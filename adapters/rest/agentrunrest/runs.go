package agentrunrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// Runs is the service behind the routes that start, show and stop runs.
type Runs interface {
	Start(ctx context.Context, actor core.ActorContext, in agentrun.StartRun) (agentrun.Run, error)
	Get(ctx context.Context, actor core.ActorContext, id agentrun.RunID) (agentrun.Run, error)
	List(ctx context.Context, actor core.ActorContext, filter agentrun.RunFilter, page core.PageRequest) (core.Page[agentrun.Run], error)
	Stop(ctx context.Context, actor core.ActorContext, id agentrun.RunID) (agentrun.Run, error)
}

// Merges is the service behind merging.
type Merges interface {
	Merge(ctx context.Context, actor core.ActorContext, id agentrun.RunID) (agentrun.Run, error)
}

type runHandlers struct {
	runs   Runs
	merges Merges
}

func (h runHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Runs"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/tickets/{id}/runs", Status: http.StatusCreated,
		Op: agentrun.OpStartRun, Summary: "Set an agent to work on a ticket",
	}, h.start)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/runs",
		Op: agentrun.OpListRuns, Summary: "List runs, newest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/runs/{id}",
		Op: agentrun.OpGetRun, Summary: "Read a run",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/runs/{id}/stop",
		Op: agentrun.OpStopRun, Summary: "Stop a run that you started or, as an admin, any",
	}, h.stop)
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/runs/{id}/merge",
		Op: agentrun.OpMergeRun, Summary: "Squash a run's work onto the base branch; people only",
	}, h.merge)
}

type runPath struct {
	ID agentrun.RunID `path:"id"`
}

type startRunParams struct {
	Ticket         agentrun.TicketRef  `path:"id" doc:"The ticket's ID, or its key such as APP-12."`
	IdempotencyKey core.IdempotencyKey `header:"Idempotency-Key" doc:"A repeat with the same key returns the first result."`
}

type runQuery struct {
	route.Paging
	ProjectID     core.ProjectID    `query:"project_id"`
	TicketID      agentrun.TicketID `query:"ticket_id"`
	AgentID       core.UserID       `query:"agent_id"`
	Status        []string          `query:"status,explode" doc:"Any of these statuses; repeat it, or use commas."`
	IncludeClosed bool              `query:"include_closed" doc:"Show the runs of done and cancelled tickets too, as ticket_id does."`
}

type startRun struct {
	Agent         string `json:"agent,omitempty" doc:"An agent's name. By default, the first that is free."`
	MaxTokens     int64  `json:"max_tokens,omitempty" doc:"Lowers the profile's cap for this run."`
	MaxCostMicros int64  `json:"max_cost_micros,omitempty" doc:"Lowers the profile's cap for this run."`
}

type run struct {
	ID            agentrun.RunID       `json:"id"`
	ProjectID     core.ProjectID       `json:"project_id"`
	TicketID      agentrun.TicketID    `json:"ticket_id"`
	TicketKey     string               `json:"ticket_key"`
	AgentID       core.UserID          `json:"agent_id"`
	AgentName     string               `json:"agent_name"`
	StartedBy     core.UserID          `json:"started_by"`
	Profile       agentrun.ProfileName `json:"profile"`
	Status        agentrun.Status      `json:"status"`
	StopRequested bool                 `json:"stop_requested"`
	Branch        string               `json:"branch" example:"guildhall/APP-12"`
	Commit        *agentrun.Commit     `json:"commit" doc:"Null unless the run has pushed its branch."`
	DiffSummary   string               `json:"diff_summary"`
	Attempts      int                  `json:"attempts"`
	Gates         []gateResult         `json:"gates"`
	FailureCode   *core.ErrorCode      `json:"failure_code"`
	Failure       *string              `json:"failure"`
	Tokens        int64                `json:"tokens"`
	CostMicros    int64                `json:"cost_micros"`
	MaxTokens     *int64               `json:"max_tokens"`
	MaxCostMicros *int64               `json:"max_cost_micros"`
	MergeStatus   *string              `json:"merge_status" doc:"Null, queued, merged or failed."`
	MergeCommit   *agentrun.Commit     `json:"merge_commit"`
	MergeFailure  *string              `json:"merge_failure"`
	MergedBy      *core.UserID         `json:"merged_by"`
	CreatedAt     time.Time            `json:"created_at"`
	StartedAt     *time.Time           `json:"started_at"`
	EndedAt       *time.Time           `json:"ended_at"`
}

type gateResult struct {
	Commit   agentrun.Commit `json:"commit"`
	Command  []string        `json:"command"`
	Passed   bool            `json:"passed"`
	ExitCode int             `json:"exit_code"`
	Output   string          `json:"output" doc:"The end of what it printed."`
}

func showGate(g agentrun.GateResult) gateResult {
	return gateResult{Commit: g.Commit, Command: g.Command, Passed: g.ExitCode == 0, ExitCode: g.ExitCode, Output: g.Output}
}

func showRun(r agentrun.Run) run {
	return run{
		ID: r.ID, ProjectID: r.ProjectID, TicketID: r.TicketID, TicketKey: r.TicketKey,
		AgentID: r.AgentID, AgentName: r.AgentName, StartedBy: r.StartedBy, Profile: r.Profile,
		Status: r.Status, StopRequested: r.StopRequested, Attempts: r.Attempts, Gates: route.Each(r.Gates, showGate),
		Branch: r.Branch(), Commit: route.Nullable(r.Commit), DiffSummary: r.DiffSummary,
		FailureCode: route.Nullable(r.Failure.Code), Failure: route.Nullable(r.Failure.Message),
		Tokens: r.Spent.Tokens, CostMicros: r.Spent.CostMicros,
		MaxTokens: route.Nullable(r.Cap.Tokens), MaxCostMicros: route.Nullable(r.Cap.CostMicros),
		MergeStatus: route.Nullable(string(r.Merge.Status)), MergeCommit: route.Nullable(r.Merge.Commit),
		MergeFailure: route.Nullable(r.Merge.Failure.Message), MergedBy: route.Nullable(r.Merge.By),
		CreatedAt: r.CreatedAt, StartedAt: route.Nullable(r.StartedAt), EndedAt: route.Nullable(r.EndedAt),
	}
}

func (h runHandlers) start(ctx context.Context, r route.Request[startRunParams, startRun]) (run, error) {
	started, err := h.runs.Start(ctx, r.Actor, agentrun.StartRun{
		Ticket:         r.Params.Ticket,
		Agent:          r.Body.Agent,
		Cap:            agentrun.Spend{Tokens: r.Body.MaxTokens, CostMicros: r.Body.MaxCostMicros},
		IdempotencyKey: r.Params.IdempotencyKey,
	})
	return showRun(started), err
}

func (h runHandlers) list(ctx context.Context, r route.Request[runQuery, route.None]) (route.List[run], error) {
	page, err := h.runs.List(ctx, r.Actor, agentrun.RunFilter{
		ProjectID:     r.Params.ProjectID,
		TicketID:      r.Params.TicketID,
		AgentID:       r.Params.AgentID,
		Statuses:      route.Split[agentrun.Status](r.Params.Status),
		IncludeClosed: r.Params.IncludeClosed,
	}, r.Params.Page())
	return route.ListOf(page, showRun), err
}

func (h runHandlers) get(ctx context.Context, r route.Request[runPath, route.None]) (run, error) {
	found, err := h.runs.Get(ctx, r.Actor, r.Params.ID)
	return showRun(found), err
}

func (h runHandlers) stop(ctx context.Context, r route.Request[runPath, route.None]) (run, error) {
	stopping, err := h.runs.Stop(ctx, r.Actor, r.Params.ID)
	return showRun(stopping), err
}

func (h runHandlers) merge(ctx context.Context, r route.Request[runPath, route.None]) (run, error) {
	merged, err := h.merges.Merge(ctx, r.Actor, r.Params.ID)
	return showRun(merged), err
}
