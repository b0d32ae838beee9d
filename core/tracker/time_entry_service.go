package tracker

import (
	"cmp"
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// TimeEntryService manages logged time, from draft to approval.
type TimeEntryService[E TimeEntryRepository, T TicketRepository, P ProjectRepository] struct {
	entries  E
	tickets  T
	projects P
	members  MemberDirectory
	runner   *core.Runner
}

// TimeEntryDeps is what a [TimeEntryService] needs besides its repositories.
type TimeEntryDeps struct {
	Runner  *core.Runner
	Members MemberDirectory
}

// NewTimeEntryService returns a TimeEntryService.
func NewTimeEntryService[E TimeEntryRepository, T TicketRepository, P ProjectRepository](entries E, tickets T, projects P, deps TimeEntryDeps) *TimeEntryService[E, T, P] {
	return &TimeEntryService[E, T, P]{entries: entries, tickets: tickets, projects: projects, members: deps.Members, runner: deps.Runner}
}

// Create logs the actor's own time, as a draft. Members may. It fails with
// [ErrTicketNotFound], [ErrProjectNotFound], [core.ErrInvalidInput] or [core.ErrInvalidContent].
func (s *TimeEntryService[E, T, P]) Create(ctx context.Context, actor core.ActorContext, in CreateTimeEntry) (TimeEntry, error) {
	return core.Write(ctx, s.runner, actor, OpCreateTimeEntry, func(ctx context.Context, w *core.Work) (TimeEntry, error) {
		entry, err := s.placed(ctx, actor, newTimeEntry(actor, in, w.NewID(), w.Now()), in.Ticket, in.ProjectID)
		if err != nil {
			return TimeEntry{}, err
		}
		if entry, err = entry.checked(); err != nil {
			return TimeEntry{}, err
		}
		w.Audit(entry.audit(actor, core.ActionCreate, core.Diff(nil, entry.snapshot())))
		return entry, s.entries.Create(ctx, entry)
	})
}

// Get returns an entry. Viewers may. It fails with [ErrTimeEntryNotFound].
func (s *TimeEntryService[E, T, P]) Get(ctx context.Context, actor core.ActorContext, id TimeEntryID) (TimeEntry, error) {
	return core.Read(ctx, s.runner, actor, OpGetTimeEntry, func(ctx context.Context) (TimeEntry, error) {
		return s.entries.Get(ctx, actor.Reach(), id)
	})
}

// List returns the entries within reach, those logged last first. Viewers may. It
// fails with [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *TimeEntryService[E, T, P]) List(ctx context.Context, actor core.ActorContext, filter TimeFilter, page core.PageRequest) (core.Page[TimeEntry], error) {
	return core.Read(ctx, s.runner, actor, OpListTimeEntries, func(ctx context.Context) (core.Page[TimeEntry], error) {
		var check core.Check
		filter := filter.checked(&check)
		if err := check.Err(); err != nil {
			return core.Page[TimeEntry]{}, err
		}
		return core.Paginate(OpListTimeEntries, page, TimeEntry.Position, func(window core.Window) ([]TimeEntry, error) {
			return s.entries.List(ctx, actor.Reach(), filter, window)
		})
	})
}

// Report totals the time within reach. Rejected time counts only if the filter
// asks for it. Viewers may. It fails with [core.ErrInvalidInput].
func (s *TimeEntryService[E, T, P]) Report(ctx context.Context, actor core.ActorContext, in ReportTime) (TimeReport, error) {
	return core.Read(ctx, s.runner, actor, OpReportTime, func(ctx context.Context) (TimeReport, error) {
		in, err := in.checked()
		if err != nil {
			return TimeReport{}, err
		}
		totals, err := s.entries.Sum(ctx, actor.Reach(), in.Filter, in.GroupBy)
		return newTimeReport(in.GroupBy, totals), err
	})
}

// Update changes the fields that are set, of a draft or rejected entry. Only its
// owner or an admin may. It fails as Submit and Create do, or with [core.ErrVersionConflict].
func (s *TimeEntryService[E, T, P]) Update(ctx context.Context, actor core.ActorContext, in UpdateTimeEntry) (TimeEntry, error) {
	return s.change(ctx, actor, OpUpdateTimeEntry, in.ID, func(ctx context.Context, entry TimeEntry) (TimeEntry, error) {
		entry, err := entry.updated(in)
		ticket, project := in.Ticket.Or(entry.TicketID.Ref()), in.ProjectID.Or(entry.ProjectID)
		if err != nil || (ticket == entry.TicketID.Ref() && project == entry.ProjectID) {
			return entry, err
		}
		if ticket != "" {
			project = in.ProjectID.Value
		}
		return s.placed(ctx, actor, entry, ticket, project)
	})
}

// Submit hands a draft or rejected entry in for review. Only its owner or an admin
// may. It fails with [ErrTimeEntryNotFound], [core.ErrNotOwner],
// [ErrTimeEntrySubmitted] or [ErrTimeEntryApproved].
func (s *TimeEntryService[E, T, P]) Submit(ctx context.Context, actor core.ActorContext, id TimeEntryID) (TimeEntry, error) {
	return s.change(ctx, actor, OpSubmitTimeEntry, id, func(_ context.Context, entry TimeEntry) (TimeEntry, error) {
		return entry.submitted()
	})
}

// Approve freezes a submitted entry. Admins may, but their own only when the org
// has no other admin or owner. It fails with [ErrTimeEntryNotFound], [ErrSelfApproval],
// [ErrTimeEntryNotSubmitted], [ErrTimeEntryApproved] or [core.ErrVersionConflict].
func (s *TimeEntryService[E, T, P]) Approve(ctx context.Context, actor core.ActorContext, in ApproveTimeEntry) (TimeEntry, error) {
	return s.change(ctx, actor, OpApproveTimeEntry, in.ID, func(ctx context.Context, entry TimeEntry) (TimeEntry, error) {
		entry, err := entry.reviewed(actor.UserID, TimeApproved, in.Version)
		if err != nil || entry.UserID != actor.UserID {
			return entry, err
		}
		admins, err := s.members.CountAdmins(ctx, actor)
		if err == nil && admins > 1 {
			err = ErrSelfApproval
		}
		return entry, err
	})
}

// Reject hands a submitted entry back, with a reason. Admins may. It fails with
// [ErrTimeEntryNotFound], [ErrTimeEntryNotSubmitted], [ErrTimeEntryApproved],
// [core.ErrVersionConflict] or [core.ErrInvalidContent].
func (s *TimeEntryService[E, T, P]) Reject(ctx context.Context, actor core.ActorContext, in RejectTimeEntry) (TimeEntry, error) {
	return s.change(ctx, actor, OpRejectTimeEntry, in.ID, func(_ context.Context, entry TimeEntry) (TimeEntry, error) {
		entry, err := entry.reviewed(actor.UserID, TimeRejected, in.Version)
		var check core.Check
		entry.RejectionReason = check.Text("reason", in.Reason, 1, maxEntryTextLength)
		return entry, cmp.Or(err, check.Err())
	})
}

// Delete removes a draft or rejected entry. Only its owner or an admin may. It
// fails as Submit does.
func (s *TimeEntryService[E, T, P]) Delete(ctx context.Context, actor core.ActorContext, id TimeEntryID) error {
	return core.Do(ctx, s.runner, actor, OpDeleteTimeEntry, func(ctx context.Context, w *core.Work) error {
		entry, err := s.owned(ctx, actor, id)
		if err := cmp.Or(err, entry.requireEditable()); err != nil {
			return err
		}
		w.Audit(entry.audit(actor, core.ActionDelete, core.Diff(entry.snapshot(), nil)))
		return s.entries.Delete(ctx, entry)
	})
}

// change applies a step to an entry that the actor may change, and stores the result.
func (s *TimeEntryService[E, T, P]) change(ctx context.Context, actor core.ActorContext, op core.Operation, id TimeEntryID, step func(context.Context, TimeEntry) (TimeEntry, error)) (TimeEntry, error) {
	return core.Write(ctx, s.runner, actor, op, func(ctx context.Context, w *core.Work) (TimeEntry, error) {
		before, err := s.owned(ctx, actor, id)
		if err != nil {
			return TimeEntry{}, err
		}
		after, err := step(ctx, before)
		if err != nil {
			return TimeEntry{}, err
		}
		if !w.AuditIfChanged(after.audit(actor, core.ActionUpdate, core.Diff(before.snapshot(), after.snapshot()))) {
			return before, nil
		}
		after.Version, after.UpdatedAt = before.Version+1, w.Now()
		return after, s.entries.Update(ctx, after)
	})
}

// owned locks and returns an entry that the actor may change.
func (s *TimeEntryService[E, T, P]) owned(ctx context.Context, actor core.ActorContext, id TimeEntryID) (TimeEntry, error) {
	entry, err := s.entries.GetForUpdate(ctx, actor.Reach(), id)
	if err != nil {
		return TimeEntry{}, err
	}
	return entry, actor.RequireOwnerOrAdmin(entry.UserID, core.ScopeTrackerAdmin)
}

// placed returns the entry on a ticket and its project, or on a project alone.
func (s *TimeEntryService[E, T, P]) placed(ctx context.Context, actor core.ActorContext, entry TimeEntry, ref TicketRef, project core.ProjectID) (TimeEntry, error) {
	if ref == "" && project == "" {
		return TimeEntry{}, core.ErrInvalidInput.WithField("ticket_id", "or project_id must be given")
	}
	entry.ProjectID, entry.TicketID, entry.TicketKey = project, "", ""
	if project != "" {
		if _, err := s.projects.Get(ctx, actor.Reach(), project); err != nil {
			return TimeEntry{}, core.BlameField("project_id", err)
		}
	}
	if ref != "" {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), ref)
		if err != nil {
			return TimeEntry{}, core.BlameField("ticket_id", err)
		}
		if project != "" && project != ticket.ProjectID {
			return TimeEntry{}, core.ErrInvalidInput.WithField("project_id", "is not the ticket's project")
		}
		entry.ProjectID, entry.TicketID, entry.TicketKey = ticket.ProjectID, ticket.ID, ticket.Key.String()
	}
	return entry, nil
}
