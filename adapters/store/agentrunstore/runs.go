// Package agentrunstore keeps agent runs in SQL.
package agentrunstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

type runs struct{ db *store.DB }

// NewRuns returns the repository of runs.
func NewRuns(db *store.DB) agentrun.RunRepository { return runs{db: db} }

// NewTicketMirror returns what keeps the fate of tickets on their runs.
func NewTicketMirror(db *store.DB) agentrun.TicketMirror { return runs{db: db} }

func (s runs) Create(ctx context.Context, run agentrun.Run) error {
	return sqldb.OnDuplicate(sqldb.Query(ctx, s.db).Create(new(newRunRow(run))).Error, agentrun.ErrAlreadyClaimed)
}

func (s runs) Get(ctx context.Context, reach core.Reach, id agentrun.RunID) (agentrun.Run, error) {
	return sqldb.One[runRow](s.within(ctx, reach).Where("id = ?", id), agentrun.ErrRunNotFound)
}

func (s runs) GetForUpdate(ctx context.Context, reach core.Reach, id agentrun.RunID) (agentrun.Run, error) {
	return sqldb.One[runRow](sqldb.Locked(s.within(ctx, reach).Where("id = ?", id)), agentrun.ErrRunNotFound)
}

func (s runs) List(ctx context.Context, reach core.Reach, filter agentrun.RunFilter, window core.Window) ([]agentrun.Run, error) {
	query := sqldb.Matching(s.within(ctx, reach), "project_id", filter.ProjectID)
	query = sqldb.Matching(query, "ticket_id", filter.TicketID)
	query = sqldb.Matching(query, "agent_id", filter.AgentID)
	if len(filter.Statuses) > 0 {
		query = query.Where("status IN ?", filter.Statuses)
	}
	if !filter.IncludeClosed {
		query = query.Where("NOT ticket_closed")
	}
	return sqldb.All[runRow](sqldb.NewestFirst(query, "id", window))
}

// Update leaves ticket_closed to SetClosed, which may run later in the same transaction.
func (s runs) Update(ctx context.Context, run agentrun.Run) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, run.OrgID, run.ID), newRunRow(run),
		"credential_id", "status", "stop_requested", "attempts", "gates", "head_commit", "diff_summary",
		"failure_code", "failure_message", "tokens", "cost_micros", "started_at", "heartbeat_at", "ended_at",
		"merge_status", "merged_by", "merged_by_name", "merged_by_email", "merge_commit", "merge_failure_code", "merge_failure_message")
}

func (s runs) LockStarts(ctx context.Context, org core.OrgID) error {
	return sqldb.LockName(ctx, s.db, "run starts "+string(org))
}

func (s runs) Active(ctx context.Context, org core.OrgID) ([]agentrun.Run, error) {
	return sqldb.All[runRow](sqldb.InOrg(ctx, s.db, org).Where("ended_at IS NULL"))
}

func (s runs) GivenUp(ctx context.Context, org core.OrgID, project core.ProjectID) (tickets []agentrun.TicketID, err error) {
	err = sqldb.InOrg(ctx, s.db, org).Model(&runRow{}).
		Where("project_id = ? AND NOT ticket_closed AND status IN ('failed', 'stopped')", project).
		Where("NOT EXISTS (SELECT 1 FROM runs later WHERE later.org_id = runs.org_id AND later.ticket_id = runs.ticket_id AND later.id > runs.id)").
		Pluck("ticket_id", &tickets).Error
	return tickets, err
}

func (s runs) SetClosed(ctx context.Context, org core.OrgID, ticket agentrun.TicketID, closed bool) error {
	return sqldb.Query(ctx, s.db).Exec("UPDATE runs SET ticket_closed = ? WHERE org_id = ? AND ticket_id = ?", closed, org, ticket).Error
}

func (s runs) Forget(ctx context.Context, org core.OrgID, project core.ProjectID, ticket agentrun.TicketID) error {
	inProject := func() *gorm.DB { return sqldb.InOrg(ctx, s.db, org).Where("project_id = ?", project) }
	if err := sqldb.Matching(inProject(), "ticket_id", ticket).Where("ended_at IS NOT NULL").Delete(&runRow{}).Error; err != nil {
		return err
	}
	if err := sqldb.Update(sqldb.Matching(inProject(), "ticket_id", ticket), runRow{TicketClosed: true}, "ticket_closed"); err != nil || ticket != "" {
		return err
	}
	return inProject().Delete(&autopilotRow{}).Error
}

func (s runs) within(ctx context.Context, reach core.Reach) *gorm.DB {
	return sqldb.InReach(ctx, s.db, reach, "project_id")
}
