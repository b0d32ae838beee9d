package agentrunstore

import (
	"context"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

type autopilots struct{ db *store.DB }

// NewAutopilots returns the repository of projects on autopilot.
func NewAutopilots(db *store.DB) agentrun.AutopilotRepository { return autopilots{db: db} }

func (s autopilots) Get(ctx context.Context, org core.OrgID, project core.ProjectID) (agentrun.Autopilot, error) {
	return sqldb.One[autopilotRow](s.find(ctx, org, project), agentrun.ErrAutopilotNotFound)
}

func (s autopilots) Put(ctx context.Context, autopilot agentrun.Autopilot) error {
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{UpdateAll: true}).Create(new(autopilotRow(autopilot))).Error
}

func (s autopilots) Delete(ctx context.Context, autopilot agentrun.Autopilot) error {
	return s.find(ctx, autopilot.OrgID, autopilot.ProjectID).Delete(&autopilotRow{}).Error
}

func (s autopilots) find(ctx context.Context, org core.OrgID, project core.ProjectID) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, org).Where("project_id = ?", project)
}

type autopilotRow struct {
	OrgID       core.OrgID     `gorm:"primaryKey"`
	ProjectID   core.ProjectID `gorm:"primaryKey"`
	Concurrency int
	SetBy       core.UserID
}

func (autopilotRow) TableName() string            { return "autopilots" }
func (r autopilotRow) Entity() agentrun.Autopilot { return agentrun.Autopilot(r) }
