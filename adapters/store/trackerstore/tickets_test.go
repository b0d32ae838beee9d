package trackerstore_test

import (
	"context"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func (f *fixture) checkTickets(reach core.Reach, filter tracker.TicketFilter, want ...tracker.Ticket) {
	f.t.Helper()
	storetest.CheckList(f.t, f.org, want, func(ctx context.Context, window core.Window) ([]tracker.Ticket, error) {
		return f.tickets.List(ctx, reach, filter, now, window)
	})
}

func bare(ticket *tracker.Ticket) {
	ticket.Description, ticket.AssigneeID, ticket.DueDate, ticket.Labels = "", "", "", nil
	ticket.Status, ticket.Priority = tracker.StatusTodo, tracker.PriorityNone
	ticket.ParentID, ticket.Claim = "", tracker.Claim{}
}

func TestTicketRoundTrip(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		project := f.addProject("APP")
		bystander := f.addTicket(project)
		ticket := f.addTicket(project, claimedUntil(later), under(bystander))
		storetest.WantComplete(t, ticket, "BlockerIDs")
		storetest.CheckFound(t, f.org, f.tickets.Get, f.org.Reach(), ticket.ID.Ref(), ticket)
		storetest.CheckFound(t, f.org, f.tickets.Get, f.org.Reach(), " app-2 ", ticket)

		ticket = f.editTicket(ticket, func(ticket *tracker.Ticket) {
			bare(ticket)
			ticket.Title, ticket.Version, ticket.UpdatedAt = "Retitled", 2, storetest.Time(3)
		})
		f.checkTickets(f.org.Reach(), tracker.TicketFilter{}, ticket, bystander)
	})
}

func TestTicketTakesEveryStatusAndPriority(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		project := f.addProject("APP")
		for _, status := range tracker.Statuses() {
			f.addTicket(project, in(status))
		}
		for _, priority := range tracker.Priorities() {
			f.addTicket(project, func(ticket *tracker.Ticket) { ticket.Priority = priority })
		}
	})
}

func TestTicketIsFoundOnlyWithinReach(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		ticket := f.addTicket(f.addProject("APP"))
		for _, ref := range []tracker.TicketRef{ticket.ID.Ref(), "APP-1"} {
			storetest.CheckReach(t, f.org, ticket.ProjectID, ref, tracker.ErrTicketNotFound, f.tickets.Get, f.tickets.GetForUpdate)
		}
		for _, ref := range []tracker.TicketRef{"", "APP", "APP-0", "APP-2", "WEB-1", "APP-2147483647", "%"} {
			storetest.CheckMissing(t, f.org, f.tickets.Get, f.org.Reach(), ref, tracker.ErrTicketNotFound)
		}
	})
}

func TestTicketsAreListedNewestFirstWithinReach(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		app, web, neighbour := f.addProject("APP"), f.addProject("WEB"), f.neighbour()
		first, second, third := f.addTicket(app), f.addTicket(web), f.addTicket(app)
		neighbour.addTicket(neighbour.addProject("APP"))

		for _, filter := range []tracker.TicketFilter{{}, {Label: "bug"}} {
			f.checkTickets(f.org.Reach(), filter, third, second, first)
			f.checkTickets(f.org.LimitedTo(app.ID), filter, third, first)
			for _, reach := range storetest.BeyondReach(f.org, app.ID) {
				f.checkTickets(reach, filter)
			}
		}
		f.checkTickets(f.org.LimitedTo(app.ID), tracker.TicketFilter{ProjectID: web.ID})
	})
}

func TestTicketFilters(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		app, web, all := f.addProject("APP"), f.addProject("WEB"), f.org.Reach()
		plain, full := f.addTicket(app, bare), f.addTicket(app)
		done := f.addTicket(web, func(ticket *tracker.Ticket) {
			ticket.Status, ticket.Labels = tracker.StatusDone, []tracker.Label{"BUG", "ÉTÉ"}
		})

		f.checkTickets(all, tracker.TicketFilter{ProjectID: app.ID}, full, plain)
		f.checkTickets(all, tracker.TicketFilter{AssigneeID: full.AssigneeID}, full)
		f.checkTickets(all, tracker.TicketFilter{Statuses: []tracker.Status{tracker.StatusDone, tracker.StatusTodo}}, done, plain)
		f.checkTickets(all, tracker.TicketFilter{Label: "bug"}, done, full)
		f.checkTickets(all, tracker.TicketFilter{Label: "été"}, done)
		f.checkTickets(all, tracker.TicketFilter{Label: "b%"})
		f.checkTickets(all, tracker.TicketFilter{Label: "été", ProjectID: app.ID})
		f.checkTickets(all, tracker.TicketFilter{
			ProjectID: web.ID, AssigneeID: done.AssigneeID, Statuses: []tracker.Status{tracker.StatusDone}, Label: "bug",
		}, done)
	})
}

func TestLabelFilterFollowsUpdates(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, f *fixture) {
		project := f.addProject("APP")
		ticket, bystander := f.addTicket(project), f.addTicket(project)

		ticket = f.editTicket(ticket, func(ticket *tracker.Ticket) { ticket.Labels = []tracker.Label{"Feature"} })

		f.checkTickets(f.org.Reach(), tracker.TicketFilter{Label: "bug"}, bystander)
		f.checkTickets(f.org.Reach(), tracker.TicketFilter{Label: "feature"}, ticket)
	})
}

func TestTicketConstraints(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		project := f.addProject("APP")
		taken, foreign := f.addTicket(project), f.neighbour().addProject("WEB")

		for name, edit := range map[string]func(*tracker.Ticket){
			"a number in use":       func(ticket *tracker.Ticket) { ticket.Key = taken.Key },
			"the number zero":       func(ticket *tracker.Ticket) { ticket.Key.Number = 0 },
			"an unknown status":     func(ticket *tracker.Ticket) { ticket.Status = "lost" },
			"another org's project": func(ticket *tracker.Ticket) { ticket.ProjectID = foreign.ID },
		} {
			ticket := f.newTicket(project)
			edit(&ticket)
			if storetest.Save(f.org, f.tickets.Create, ticket) == nil {
				t.Errorf("a ticket with %s was stored", name)
			}
		}
	})
}

func TestTicketIsLockedForUpdate(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		ref := f.addTicket(f.addProject("APP")).ID.Ref()
		storetest.CheckLock(t, f.org, func(ctx context.Context) (tracker.Ticket, error) {
			return f.tickets.GetForUpdate(ctx, f.org.Reach(), ref)
		})
	})
}

func TestDeletingATicketDeletesItsComments(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		project := f.addProject("APP")
		doomed, kept := f.addTicket(project), f.addTicket(project)
		comment, keptComment := f.addComment(doomed), f.addComment(kept)

		storetest.Must(t, storetest.Save(f.org, f.tickets.Delete, doomed))

		f.checkTickets(f.org.Reach(), tracker.TicketFilter{}, kept)
		storetest.CheckMissing(t, f.org, f.comments.Get, f.org.Reach(), comment.ID, tracker.ErrCommentNotFound)
		storetest.CheckFound(t, f.org, f.comments.Get, f.org.Reach(), keptComment.ID, keptComment)
	})
}
