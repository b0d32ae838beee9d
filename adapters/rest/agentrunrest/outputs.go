package agentrunrest

import (
	"context"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const logPoll = 250 * time.Millisecond

// Outputs is the service behind a run's log and diff.
type Outputs interface {
	Log(ctx context.Context, actor core.ActorContext, id agentrun.RunID, after int) (agentrun.LogPage, error)
	Diff(ctx context.Context, actor core.ActorContext, id agentrun.RunID) (string, error)
}

type outputHandlers struct{ outputs Outputs }

func (h outputHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Runs"}
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/runs/{id}/log",
		Op: agentrun.OpReadLog, Summary: "Read a run's log so far or, with Accept: text/event-stream, follow it",
	}, h.log)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/runs/{id}/diff",
		Op: agentrun.OpReadDiff, Summary: "Read an ended run's change against the base branch",
	}, h.diff)
}

type logParams struct {
	ID    agentrun.RunID `path:"id"`
	After int            `header:"Last-Event-ID" doc:"Resumes after that event."`
}

// showLog ends with an event named end, so that a browser knows not to reconnect.
func showLog(page agentrun.LogPage) []route.Event {
	events := route.Each(page.Chunks, func(chunk agentrun.LogChunk) route.Event {
		return route.Event{ID: strconv.Itoa(chunk.Seq), Data: chunk.Text}
	})
	if page.Complete {
		events = append(events, route.Event{Name: "end", Data: string(page.Status)})
	}
	return events
}

func (h outputHandlers) log(_ context.Context, r route.Request[logParams, route.None]) (route.Stream, error) {
	after := r.Params.After
	return route.Stream{Every: logPoll, Feed: func(ctx context.Context, actor core.ActorContext) ([]route.Event, bool, error) {
		page, err := h.outputs.Log(ctx, actor, r.Params.ID, after)
		for _, chunk := range page.Chunks {
			after = chunk.Seq
		}
		return showLog(page), page.Complete, err
	}}, nil
}

func (h outputHandlers) diff(ctx context.Context, r route.Request[runPath, route.None]) (route.File, error) {
	diff, err := h.outputs.Diff(ctx, r.Actor, r.Params.ID)
	return route.File{
		Name:      string(r.Params.ID) + ".diff",
		MediaType: "text/x-diff; charset=utf-8",
		Size:      int64(len(diff)),
		Content:   io.NopCloser(strings.NewReader(diff)),
	}, err
}
