package bridge

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type ticketFollower struct {
	core.AuditLogRepository
	mirror agentrun.TicketMirror
}

// FollowTickets returns an audit log that also tells the mirror what becomes of
// tickets. Every change passes through the log, in its own transaction, so the
// tracker need not know that anyone follows it.
func FollowTickets(log core.AuditLogRepository, mirror agentrun.TicketMirror) core.AuditLogRepository {
	return ticketFollower{AuditLogRepository: log, mirror: mirror}
}

func (f ticketFollower) Append(ctx context.Context, entries []core.AuditEntry) error {
	for _, entry := range entries {
		if err := f.follow(ctx, entry); err != nil {
			return err
		}
	}
	return f.AuditLogRepository.Append(ctx, entries)
}

func (f ticketFollower) follow(ctx context.Context, entry core.AuditEntry) error {
	ticket := agentrun.TicketID(entry.EntityID)
	switch {
	case entry.EntityType == tracker.EntityProject && entry.Action == core.ActionDelete:
		return f.mirror.Forget(ctx, entry.OrgID, entry.ProjectID, "")
	case entry.EntityType != tracker.EntityTicket || entry.Action == core.ActionCreate:
		return nil
	case entry.Action == core.ActionDelete:
		return f.mirror.Forget(ctx, entry.OrgID, entry.ProjectID, ticket)
	}
	i := slices.IndexFunc(entry.Changes, func(change core.Change) bool { return change.Field == "status" })
	if i < 0 {
		return nil
	}
	var before, after tracker.Status
	if err := errors.Join(json.Unmarshal(entry.Changes[i].Old, &before), json.Unmarshal(entry.Changes[i].New, &after)); err != nil || before.Open() == after.Open() {
		return err
	}
	return f.mirror.SetClosed(ctx, entry.OrgID, ticket, !after.Open())
}
