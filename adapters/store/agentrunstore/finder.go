package agentrunstore

import (
	"context"
	"time"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const forDispatch sqldb.Purpose = "run_dispatch"

type finder struct{ db *store.DB }

// NewWorkFinder returns the search of every org for work.
func NewWorkFinder(db *store.DB) agentrun.WorkFinder { return finder{db: db} }

func (s finder) Queued(ctx context.Context, limit int) ([]agentrun.RunRef, error) {
	return s.active(ctx, sqldb.Expr("status = 'queued' ORDER BY id LIMIT ?", limit))
}

func (s finder) Silent(ctx context.Context, since time.Time) ([]agentrun.RunRef, error) {
	return s.active(ctx, sqldb.Expr("status = 'running' AND heartbeat_at < ?", sqldb.At(since)))
}

func (s finder) Autopilots(ctx context.Context) ([]agentrun.Autopilot, error) {
	return sqldb.Across(ctx, s.db, forDispatch, func(ctx context.Context) ([]agentrun.Autopilot, error) {
		return sqldb.All[autopilotRow](sqldb.Query(ctx, s.db).Order("org_id, project_id"))
	})
}

func (s finder) active(ctx context.Context, rest clause.Expr) ([]agentrun.RunRef, error) {
	return sqldb.Across(ctx, s.db, forDispatch, func(ctx context.Context) (found []agentrun.RunRef, err error) {
		err = sqldb.Query(ctx, s.db).Raw("SELECT org_id, id FROM runs WHERE ended_at IS NULL AND ?", rest).Scan(&found).Error
		return found, err
	})
}
