package tracker_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func errOf[T any](_ T, err error) error { return err }

func TestWhoMayCallEachMethod(t *testing.T) {
	f := newFixture(t)
	f.Runner = servicetest.Turnstile()
	ctx, projects, tickets, comments := t.Context(), f.projectService(), f.ticketService(), f.commentService()
	blockers, leases, files, entries := f.blockerService(), f.leaseService(), f.attachmentService(), f.timeService()
	imports := f.importing().service
	var page core.PageRequest
	type actor = core.ActorContext

	tests := map[string]struct {
		role    core.Role
		scope   core.Scope
		orgWide bool
		call    func(actor) error
	}{
		"create a project":  {"member", "tracker:write", true, func(a actor) error { return errOf(projects.Create(ctx, a, tracker.CreateProject{})) }},
		"get a project":     {"viewer", "tracker:read", false, func(a actor) error { return errOf(projects.Get(ctx, a, "")) }},
		"confirm a project": {"viewer", core.AnyScope, false, func(a actor) error { return projects.Confirm(ctx, a, "") }},
		"list projects":     {"viewer", "tracker:read", false, func(a actor) error { return errOf(projects.List(ctx, a, page)) }},
		"update a project":  {"member", "tracker:write", false, func(a actor) error { return errOf(projects.Update(ctx, a, tracker.UpdateProject{})) }},
		"delete a project":  {"admin", "tracker:admin", false, func(a actor) error { return projects.Delete(ctx, a, "") }},

		"create a ticket": {"reporter", "tracker:write", false, func(a actor) error { return errOf(tickets.Create(ctx, a, tracker.CreateTicket{})) }},
		"get a ticket":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(tickets.Get(ctx, a, "")) }},
		"list tickets":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(tickets.List(ctx, a, tracker.TicketFilter{}, page)) }},
		"update a ticket": {"member", "tracker:write", false, func(a actor) error { return errOf(tickets.Update(ctx, a, tracker.UpdateTicket{})) }},
		"delete a ticket": {"member", "tracker:write", false, func(a actor) error { return tickets.Delete(ctx, a, "") }},

		"create a comment": {"reporter", "tracker:write", false, func(a actor) error { return errOf(comments.Create(ctx, a, tracker.CreateComment{})) }},
		"get a comment":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(comments.Get(ctx, a, "")) }},
		"list comments":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(comments.List(ctx, a, "", page)) }},
		"update a comment": {"reporter", "tracker:write", false, func(a actor) error { return errOf(comments.Update(ctx, a, tracker.UpdateComment{})) }},
		"delete a comment": {"reporter", "tracker:write", false, func(a actor) error { return comments.Delete(ctx, a, "") }},

		"list activity":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(f.activityService().List(ctx, a, "", page)) }},
		"add a blocker":    {"member", "tracker:write", false, func(a actor) error { return errOf(blockers.Add(ctx, a, tracker.Blocking{})) }},
		"list blockers":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(blockers.List(ctx, a, "", page)) }},
		"remove a blocker": {"member", "tracker:write", false, func(a actor) error { return blockers.Remove(ctx, a, tracker.Blocking{}) }},

		"claim a ticket":  {"member", "tracker:write", false, func(a actor) error { return errOf(leases.Claim(ctx, a, tracker.ClaimTicket{})) }},
		"claim the next":  {"member", "tracker:write", false, func(a actor) error { return errOf(leases.ClaimNext(ctx, a, tracker.ClaimNext{})) }},
		"renew a lease":   {"member", "tracker:write", false, func(a actor) error { return errOf(leases.Renew(ctx, a, tracker.RenewLease{})) }},
		"release a lease": {"member", "tracker:write", false, func(a actor) error { return errOf(leases.Release(ctx, a, tracker.ReleaseLease{})) }},
		"ask for a sweep": {"viewer", "instance:admin", false, func(a actor) error { return errOf(leases.SweepDue(ctx, a)) }},
		"sweep":           {"viewer", "instance:admin", false, func(a actor) error { return leases.Sweep(ctx, a) }},

		"upload a file":   {"reporter", "tracker:write", false, func(a actor) error { return errOf(files.Upload(ctx, a, tracker.UploadAttachment{})) }},
		"describe a file": {"viewer", "tracker:read", false, func(a actor) error { return errOf(files.Get(ctx, a, "")) }},
		"download a file": {"viewer", "tracker:read", false, func(a actor) error { return errOf(files.Download(ctx, a, "")) }},
		"list files":      {"viewer", "tracker:read", false, func(a actor) error { return errOf(files.List(ctx, a, "", page)) }},
		"delete a file":   {"reporter", "tracker:write", false, func(a actor) error { return files.Delete(ctx, a, "") }},
		"discard blobs":   {"viewer", "instance:admin", false, func(a actor) error { return files.DiscardBlobs(ctx, a, tracker.DiscardBlobs{}) }},

		"import":          {"admin", "tracker:admin", false, func(a actor) error { return errOf(imports.Import(ctx, a, tracker.ImportFile{})) }},
		"watch an import": {"admin", "tracker:admin", false, func(a actor) error { return errOf(imports.Progress(ctx, a, "")) }},
		"sweep imports":   {"viewer", "instance:admin", false, func(a actor) error { return imports.Sweep(ctx, a) }},
		"export":          {"viewer", "tracker:read", false, func(a actor) error { return f.exportService(nil).Tickets(ctx, a, "", nil) }},

		"log time":     {"member", "tracker:write", false, func(a actor) error { return errOf(entries.Create(ctx, a, tracker.CreateTimeEntry{})) }},
		"get time":     {"viewer", "tracker:read", false, func(a actor) error { return errOf(entries.Get(ctx, a, "")) }},
		"list time":    {"viewer", "tracker:read", false, func(a actor) error { return errOf(entries.List(ctx, a, tracker.TimeFilter{}, page)) }},
		"report time":  {"viewer", "tracker:read", false, func(a actor) error { return errOf(entries.Report(ctx, a, tracker.ReportTime{})) }},
		"update time":  {"member", "tracker:write", false, func(a actor) error { return errOf(entries.Update(ctx, a, tracker.UpdateTimeEntry{})) }},
		"delete time":  {"member", "tracker:write", false, func(a actor) error { return entries.Delete(ctx, a, "") }},
		"submit time":  {"member", "tracker:write", false, func(a actor) error { return errOf(entries.Submit(ctx, a, "")) }},
		"approve time": {"admin", "tracker:admin", false, func(a actor) error { return errOf(entries.Approve(ctx, a, tracker.ApproveTimeEntry{})) }},
		"reject time":  {"admin", "tracker:admin", false, func(a actor) error { return errOf(entries.Reject(ctx, a, tracker.RejectTimeEntry{})) }},
	}
	for name, tt := range tests {
		t.Run(name, func(t *testing.T) {
			servicetest.WantAccess(t, tt.role, tt.scope, tt.orgWide, tt.call)
		})
	}
}
