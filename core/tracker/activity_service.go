package tracker

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// ActivityService tells a ticket's history, from the audit log.
type ActivityService[L core.AuditLogRepository, T TicketRepository] struct {
	log     L
	tickets T
	runner  *core.Runner
}

// ActivityDeps is what an [ActivityService] needs besides its repositories.
type ActivityDeps struct {
	Runner *core.Runner
}

// NewActivityService returns an ActivityService.
func NewActivityService[L core.AuditLogRepository, T TicketRepository](log L, tickets T, deps ActivityDeps) *ActivityService[L, T] {
	return &ActivityService[L, T]{log: log, tickets: tickets, runner: deps.Runner}
}

// List returns what has happened to a ticket and to its comments, attachments and
// time, newest first. Viewers may. It fails with [ErrTicketNotFound],
// [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ActivityService[L, T]) List(ctx context.Context, actor core.ActorContext, ref TicketRef, page core.PageRequest) (core.Page[core.AuditEntry], error) {
	return core.Read(ctx, s.runner, actor, OpListActivity, func(ctx context.Context) (core.Page[core.AuditEntry], error) {
		ticket, err := s.tickets.Get(ctx, actor.Reach(), ref)
		if err != nil {
			return core.Page[core.AuditEntry]{}, err
		}
		return core.Paginate(OpListActivity, page, core.AuditEntry.Position, func(window core.Window) ([]core.AuditEntry, error) {
			entries, err := s.log.List(ctx, actor.Reach(), core.AuditFilter{About: core.ID(ticket.ID)}, window)
			for i := range entries {
				entries[i] = forReaders(entries[i])
			}
			return entries, err
		})
	})
}

// forReaders leaves out what only the audit log's readers may see: the credential,
// and the text of comments, or deleting one would not take it out of sight.
func forReaders(entry core.AuditEntry) core.AuditEntry {
	entry.CredentialID = ""
	if entry.EntityType == EntityComment {
		entry.Changes = nil
	}
	return entry
}
