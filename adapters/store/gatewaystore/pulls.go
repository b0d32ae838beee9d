package gatewaystore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

type pulls struct{ db *store.DB }

// NewPulls returns the repository of pulls.
func NewPulls(db *store.DB) gateway.PullRepository { return pulls{db: db} }

func (s pulls) Create(ctx context.Context, pull gateway.Pull) error {
	return sqldb.Query(ctx, s.db).Create(new(newPullRow(pull))).Error
}

func (s pulls) Get(ctx context.Context, id gateway.PullID) (gateway.Pull, error) {
	return sqldb.One[pullRow](sqldb.Query(ctx, s.db).Where("id = ?", id), gateway.ErrPullNotFound)
}

func (s pulls) LockActive(ctx context.Context, file gateway.HubFile) (gateway.Pull, error) {
	if err := sqldb.LockName(ctx, s.db, "model pulls"); err != nil {
		return gateway.Pull{}, err
	}
	const active = "repo = ? AND filename = ? AND revision = ? AND status IN ('queued', 'running')"
	return sqldb.One[pullRow](sqldb.Query(ctx, s.db).Where(active, file.Repo, file.Filename, file.Revision), gateway.ErrPullNotFound)
}

func (s pulls) List(ctx context.Context, window core.Window) ([]gateway.Pull, error) {
	return sqldb.All[pullRow](sqldb.NewestFirst(sqldb.Query(ctx, s.db), "id", window))
}

func (s pulls) Update(ctx context.Context, pull gateway.Pull) error {
	row := newPullRow(pull)
	return sqldb.Affected(sqldb.Query(ctx, s.db).Model(&row).
		Select("status", "done_bytes", "total_bytes", "error_code", "error_message", "updated_at").UpdateColumns(&row), gateway.ErrPullNotFound)
}

func (s pulls) Delete(ctx context.Context, pull gateway.Pull) error {
	return sqldb.Affected(sqldb.Query(ctx, s.db).Where("id = ?", pull.ID).Delete(&pullRow{}), gateway.ErrPullNotFound)
}

type pullRow struct {
	ID           gateway.PullID
	Repo         gateway.Repo
	Filename     string
	Revision     string
	Status       gateway.PullStatus
	DoneBytes    int64
	TotalBytes   int64
	ErrorCode    core.ErrorCode
	ErrorMessage string
	CreatedAt    sqldb.Millis
	UpdatedAt    sqldb.Millis
}

func (pullRow) TableName() string { return "model_pulls" }

func newPullRow(p gateway.Pull) pullRow {
	return pullRow{
		ID: p.ID, Repo: p.Repo, Filename: p.Filename, Revision: p.Revision, Status: p.Status,
		DoneBytes: p.Progress.Done, TotalBytes: p.Progress.Total, ErrorCode: p.ErrorCode, ErrorMessage: p.ErrorMessage,
		CreatedAt: sqldb.At(p.CreatedAt), UpdatedAt: sqldb.At(p.UpdatedAt),
	}
}

func (r pullRow) Entity() gateway.Pull {
	return gateway.Pull{
		ID: r.ID, HubFile: gateway.HubFile{Repo: r.Repo, Filename: r.Filename, Revision: r.Revision}, Status: r.Status,
		Progress: gateway.Progress{Done: r.DoneBytes, Total: r.TotalBytes}, ErrorCode: r.ErrorCode, ErrorMessage: r.ErrorMessage,
		CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
}
