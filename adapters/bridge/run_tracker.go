package bridge

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// maxGathered bounds the ready tickets that autopilot chooses among, and a prompt's comments.
const maxGathered = 5000

// RunTracker answers [agentrun.Tickets], [agentrun.Claims] and [agentrun.Reporter] from the tracker.
type RunTracker struct {
	Projects    *tracker.ProjectService[tracker.ProjectRepository]
	Tickets     *tracker.TicketService[tracker.TicketRepository, tracker.ProjectRepository]
	Remarks     *tracker.CommentService[tracker.CommentRepository, tracker.TicketRepository]
	Leases      *tracker.LeaseService[tracker.LeaseRepository, tracker.TicketRepository, tracker.ProjectRepository]
	TimeEntries *tracker.TimeEntryService[tracker.TimeEntryRepository, tracker.TicketRepository, tracker.ProjectRepository]
}

func runTicket(t tracker.Ticket) agentrun.Ticket {
	return agentrun.Ticket{
		ID: agentrun.TicketID(t.ID), ProjectID: t.ProjectID, Key: t.Key.String(),
		Title: t.Title, Description: t.Description, Claimed: t.Claim.LeaseID != "",
	}
}

func ticketOf(run agentrun.Run) tracker.TicketRef { return tracker.TicketRef(run.TicketID) }

// Ticket implements [agentrun.Tickets].
func (b RunTracker) Ticket(ctx context.Context, actor core.ActorContext, ref agentrun.TicketRef) (agentrun.Ticket, error) {
	ticket, err := b.Tickets.Get(ctx, reading(actor), tracker.TicketRef(ref))
	return runTicket(ticket), err
}

// RepoOf implements [agentrun.Tickets].
func (b RunTracker) RepoOf(ctx context.Context, actor core.ActorContext, id core.ProjectID) (agentrun.RepoName, error) {
	project, err := b.Projects.Get(ctx, reading(actor), id)
	return agentrun.RepoName(project.Repository), err
}

// Ready implements [agentrun.Tickets].
func (b RunTracker) Ready(ctx context.Context, actor core.ActorContext, project core.ProjectID) ([]agentrun.Ticket, error) {
	tickets, err := gather(maxGathered, func(page core.PageRequest) (core.Page[tracker.Ticket], error) {
		return b.Tickets.List(ctx, reading(actor), tracker.TicketFilter{ProjectID: project, Ready: core.Set(true)}, page)
	})
	slices.SortFunc(tickets, tracker.QueueOrder)
	ready := make([]agentrun.Ticket, len(tickets))
	for i, ticket := range tickets {
		ready[i] = runTicket(ticket)
	}
	return ready, err
}

// Claim implements [agentrun.Claims].
func (b RunTracker) Claim(ctx context.Context, run agentrun.Run, ttl time.Duration) (agentrun.LeaseID, error) {
	ticket, err := b.Leases.Claim(ctx, asAgent(run), tracker.ClaimTicket{Ticket: ticketOf(run), TTLSeconds: core.Set(int(ttl.Seconds()))})
	return agentrun.LeaseID(ticket.Claim.LeaseID), err
}

// Renew implements [agentrun.Claims].
func (b RunTracker) Renew(ctx context.Context, run agentrun.Run, ttl time.Duration) error {
	_, err := b.Leases.Renew(ctx, asAgent(run), tracker.RenewLease{ID: tracker.LeaseID(run.LeaseID), TTLSeconds: core.Set(int(ttl.Seconds()))})
	if errors.Is(err, tracker.ErrLeaseLost) || errors.Is(err, tracker.ErrLeaseNotFound) {
		return agentrun.ErrClaimLost
	}
	return err
}

// Release implements [agentrun.Claims].
func (b RunTracker) Release(ctx context.Context, run agentrun.Run, forReview bool) error {
	ticket, exists, err := b.find(ctx, run)
	if !exists || agentrun.LeaseID(ticket.Claim.LeaseID) != run.LeaseID {
		return err
	}
	status := tracker.StatusTodo
	if forReview {
		status = tracker.StatusInReview
	}
	_, err = b.Leases.Release(ctx, asAgent(run), tracker.ReleaseLease{ID: ticket.Claim.LeaseID, Status: status})
	return err
}

// Comments implements [agentrun.Reporter].
func (b RunTracker) Comments(ctx context.Context, run agentrun.Run) ([]agentrun.Comment, error) {
	remarks, err := gather(maxGathered, func(page core.PageRequest) (core.Page[tracker.Comment], error) {
		return b.Remarks.List(ctx, asAgent(run), ticketOf(run), page)
	})
	comments := make([]agentrun.Comment, len(remarks))
	for i, remark := range remarks {
		comments[i] = agentrun.Comment{AuthorKind: remark.AuthorKind, Body: remark.Body}
	}
	return comments, err
}

// Report implements [agentrun.Reporter].
func (b RunTracker) Report(ctx context.Context, run agentrun.Run, comment string, minutes int) error {
	if _, exists, err := b.find(ctx, run); !exists {
		return err
	}
	agent := asAgent(run)
	if _, err := b.Remarks.Create(ctx, agent, tracker.CreateComment{Ticket: ticketOf(run), Body: comment}); err != nil || minutes == 0 {
		return err
	}
	entry, err := b.TimeEntries.Create(ctx, agent, tracker.CreateTimeEntry{
		Ticket: ticketOf(run), Date: core.DateOf(run.EndedAt), Minutes: minutes, Description: "Run " + string(run.ID),
	})
	if err == nil {
		_, err = b.TimeEntries.Submit(ctx, agent, entry.ID)
	}
	return err
}

// Close implements [agentrun.Reporter].
func (b RunTracker) Close(ctx context.Context, run agentrun.Run, comment string) error {
	ticket, exists, err := b.find(ctx, run)
	if !exists {
		return err
	}
	merger := asAgent(run)
	merger.UserID, merger.Name, merger.Kind, merger.OnBehalfOf = run.Merge.By, run.Merge.ByName, core.ActorPerson, ""
	if _, err := b.Remarks.Create(ctx, merger, tracker.CreateComment{Ticket: ticketOf(run), Body: comment}); err != nil || ticket.Claim.LeaseID != "" {
		return err
	}
	_, err = b.Tickets.Update(ctx, merger, tracker.UpdateTicket{Ticket: ticketOf(run), Status: core.Set(tracker.StatusDone)})
	return err
}

// find looks before a write, since a nested write that fails would undo the run's own.
func (b RunTracker) find(ctx context.Context, run agentrun.Run) (ticket tracker.Ticket, exists bool, err error) {
	ticket, err = b.Tickets.Get(ctx, asAgent(run), ticketOf(run))
	if errors.Is(err, tracker.ErrTicketNotFound) {
		return ticket, false, nil
	}
	return ticket, err == nil, err
}
