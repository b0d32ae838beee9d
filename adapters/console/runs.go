package console

import (
	"context"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// diffLines is how much of a diff a page shows. The download has it all.
const diffLines = 3000

// Runs is the services behind agent runs.
type Runs struct {
	Runs interface {
		getter[agentrun.RunID, agentrun.Run]
		filterer[agentrun.RunFilter, agentrun.Run]
		Start(context.Context, core.ActorContext, agentrun.StartRun) (agentrun.Run, error)
		Stop(context.Context, core.ActorContext, agentrun.RunID) (agentrun.Run, error)
		Diff(context.Context, core.ActorContext, agentrun.RunID) (string, error)
		Log(ctx context.Context, actor core.ActorContext, id agentrun.RunID, after int) (agentrun.LogPage, error)
	}
	Merges interface {
		Merge(context.Context, core.ActorContext, agentrun.RunID) (agentrun.Run, error)
	}
	Autopilots interface {
		getter[core.ProjectID, agentrun.Autopilot]
		Set(context.Context, core.ActorContext, agentrun.SetAutopilot) (agentrun.Autopilot, error)
		Unset(context.Context, core.ActorContext, core.ProjectID) error
	}
}

var runScreens = []screen{
	{path: "/runs", view: showRuns},
	{path: "/runs/:run", view: showRun, forms: map[string]handler{"/stop": stopRun, "/merge": mergeRun}},
}

func (r *request) runID() agentrun.RunID { return agentrun.RunID(r.param("run")) }

func showRuns(r *request) page {
	return page{title: "Runs", section: "/runs", body: r.runsPage(onePage(r, where(r.Runs.Runs.List, agentrun.RunFilter{
		ProjectID: core.ProjectID(r.query("project")), AgentID: core.UserID(r.query("agent")),
		Statuses: chosen[agentrun.Status](r, "status"), IncludeClosed: r.query("closed") != "",
	})))}
}

func showRun(r *request) page {
	run := ask(r, r.Runs.Runs.Get, r.runID())
	var diff []string
	if run.DiffSummary != "" && !run.Status.Active() {
		diff = strings.Split(strings.TrimSuffix(ask(r, r.Runs.Runs.Diff, run.ID), "\n"), "\n")
	}
	return page{title: "Run on " + run.TicketKey, section: "/runs", body: r.runPage(run, r.logSoFar(run.ID), diff)}
}

// logSoFar returns a log as one chunk, with the number of its last.
func (r *request) logSoFar(id agentrun.RunID) (log agentrun.LogChunk) {
	var text strings.Builder
	for more := true; more && r.ok(); {
		var page agentrun.LogPage
		page, r.err = r.Runs.Runs.Log(r.HTTP.Context(), r.Actor, id, log.Seq)
		for _, chunk := range page.Chunks {
			log.Seq = chunk.Seq
			text.WriteString(chunk.Text)
		}
		more = len(page.Chunks) > 0 && !page.Complete
	}
	log.Text = strings.ToValidUTF8(text.String(), "\uFFFD")
	return log
}

func diffTone(line string) string {
	for _, tone := range []struct{ prefix, class string }{
		{"diff ", "file"}, {"index ", "meta"}, {"+++ ", "meta"}, {"--- ", "meta"}, {"@@", "meta"}, {"+", "added"}, {"-", "removed"},
	} {
		if strings.HasPrefix(line, tone.prefix) {
			return tone.class
		}
	}
	return "context"
}

func (r *request) mayMerge(run agentrun.Run) bool {
	unmerged := run.Merge.Status == "" || run.Merge.Status == agentrun.MergeFailed
	return unmerged && run.Status == agentrun.StatusSucceeded && r.Actor.Kind == core.ActorPerson
}

func startRun(r *request) string {
	return path("runs", ask(r, r.Runs.Runs.Start, agentrun.StartRun{
		Ticket: agentrun.TicketRef(r.ticketRef()), Agent: r.text("agent"), IdempotencyKey: r.idempotencyKey(),
	}).ID)
}

func stopRun(r *request) string  { return path("runs", ask(r, r.Runs.Runs.Stop, r.runID()).ID) }
func mergeRun(r *request) string { return path("runs", ask(r, r.Runs.Merges.Merge, r.runID()).ID) }
