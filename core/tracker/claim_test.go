package tracker_test

import (
	"testing"
	"time"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var lease = tracker.Lease{
	ID: "01EASE00000000000000000001", OrgID: mocks.OrgID, ProjectID: project.ID, TicketID: ticket.ID, HolderID: agent.UserID, TTL: time.Minute,
}

// The ticket while the agent holds it, when their claim has just run out, and once that is stored.
var (
	held   = heldUntil(now.Add(time.Millisecond))
	lapsed = heldUntil(now)
	freed  = revised(ticket, func(*tracker.Ticket) {})

	backToTodo = []core.Change{servicetest.Changed("status", `"in_progress"`, `"todo"`), servicetest.Removed("claimed_by", quoted(agent.UserID))}
)

func heldUntil(expiry time.Time) tracker.Ticket {
	claimed := ticket
	claimed.Status, claimed.Claim = tracker.StatusInProgress, tracker.Claim{LeaseID: lease.ID, HolderID: agent.UserID, ExpiresAt: expiry}
	return claimed
}

func TestReadersSeeALapseBeforeItIsStored(t *testing.T) {
	movedOn := heldUntil(yesterday)
	movedOn.Status = tracker.StatusInReview
	for name, tt := range map[string]struct{ stored, want tracker.Ticket }{
		"live":           {held, held},
		"run out":        {lapsed, freed},
		"moved on first": {movedOn, revised(ticket, func(t *tracker.Ticket) { t.Status, t.UpdatedAt = tracker.StatusInReview, yesterday })},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.findTicket(viewer).Return(tt.stored, nil)
			f.tickets.EXPECT().List(anyCtx, viewer.Reach(), gomock.Any(), now, gomock.Any()).Return([]tracker.Ticket{tt.stored}, nil)

			got, err := f.ticketService().Get(t.Context(), viewer, ticketRef)
			servicetest.WantSuccess(t, err)
			page, err := f.ticketService().List(t.Context(), viewer, tracker.TicketFilter{}, core.PageRequest{})
			servicetest.WantSuccess(t, err)

			servicetest.WantEqual(t, append(page.Items, got), []tracker.Ticket{tt.want, tt.want})
		})
	}
}

func TestWhoMayChangeAClaimedTicket(t *testing.T) {
	move := tracker.UpdateTicket{Ticket: ticketRef, Status: core.Set(tracker.StatusDone)}
	for name, tt := range map[string]struct {
		actor core.ActorContext
		in    tracker.UpdateTicket
		want  tracker.Claim
	}{
		"the holder's move keeps the claim": {agent, move, held.Claim},
		"an admin's move ends it":           {admin, move, tracker.Claim{}},
		"anyone may edit":                   {member, tracker.UpdateTicket{Ticket: ticketRef, Title: core.Set("New"), Status: core.Set(held.Status)}, held.Claim},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.lockTicket(tt.actor).Return(held, nil)
			f.tickets.EXPECT().Update(anyCtx, held, gomock.Any())

			got, err := f.ticketService().Update(t.Context(), tt.actor, tt.in)

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got.Claim, tt.want)
		})
	}

	t.Run("no other member moves or deletes it", func(t *testing.T) {
		f, unscoped := newFixture(t), withScopes(admin, core.ScopeTrackerWrite)
		f.lockTicket(member).Return(held, nil).Times(3)

		f.WantFailure(errOf(f.ticketService().Update(t.Context(), member, move)), tracker.ErrAlreadyClaimed)
		f.WantFailure(errOf(f.ticketService().Update(t.Context(), unscoped, move)), tracker.ErrAlreadyClaimed)
		f.WantFailure(f.ticketService().Delete(t.Context(), member, ticketRef), tracker.ErrAlreadyClaimed)
	})

	t.Run("anyone moves it once the claim has run out, at the version that they read", func(t *testing.T) {
		f, in := newFixture(t), move
		in.Version = core.Set(freed.Version)
		f.lockTicket(member).Return(lapsed, nil)
		f.tickets.EXPECT().Update(anyCtx, lapsed, freed)
		f.tickets.EXPECT().Update(anyCtx, freed, revised(freed, func(t *tracker.Ticket) { t.Status = tracker.StatusDone }))

		servicetest.WantSuccess(t, errOf(f.ticketService().Update(t.Context(), member, in)))

		f.WantAudit(ticketUpdated(system, backToTodo...), ticketUpdated(member, servicetest.Changed("status", `"todo"`, `"done"`)))
	})
}
