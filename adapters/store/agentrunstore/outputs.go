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

type outputs struct{ db *store.DB }

// NewOutputs returns the repository of runs' logs and diffs.
func NewOutputs(db *store.DB) agentrun.OutputRepository { return outputs{db: db} }

// AppendLog relies on the run's lock to number the chunk.
func (s outputs) AppendLog(ctx context.Context, run agentrun.Run, text string) error {
	return sqldb.Query(ctx, s.db).Exec(`INSERT INTO run_log_chunks (org_id, run_id, text, number)
		VALUES (?, ?, ?, (SELECT coalesce(max(number), 0) + 1 FROM run_log_chunks WHERE org_id = ? AND run_id = ?))`,
		run.OrgID, run.ID, text, run.OrgID, run.ID).Error
}

func (s outputs) Log(ctx context.Context, run agentrun.Run, after, limit int) ([]agentrun.LogChunk, error) {
	return sqldb.All[chunkRow](s.of(ctx, run).Where("number > ?", after).Order("number").Limit(limit))
}

func (s outputs) PutDiff(ctx context.Context, run agentrun.Run, diff string) error {
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{UpdateAll: true}).Create(&diffRow{OrgID: run.OrgID, RunID: run.ID, Diff: diff}).Error
}

func (s outputs) Diff(ctx context.Context, run agentrun.Run) (string, error) {
	return sqldb.One[diffRow](s.of(ctx, run), nil)
}

func (s outputs) of(ctx context.Context, run agentrun.Run) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, run.OrgID).Where("run_id = ?", run.ID)
}

type chunkRow struct {
	Number int
	Text   string
}

func (chunkRow) TableName() string           { return "run_log_chunks" }
func (r chunkRow) Entity() agentrun.LogChunk { return agentrun.LogChunk{Seq: r.Number, Text: r.Text} }

type diffRow struct {
	OrgID core.OrgID     `gorm:"primaryKey"`
	RunID agentrun.RunID `gorm:"primaryKey"`
	Diff  string
}

func (diffRow) TableName() string { return "run_diffs" }
func (r diffRow) Entity() string  { return r.Diff }
