package gatewaystore

import (
	"context"

	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

type modelFiles struct{ db *store.DB }

// NewModelFiles returns the repository of what is known of cached models.
func NewModelFiles(db *store.DB) gateway.ModelFileRepository { return modelFiles{db: db} }

func (s modelFiles) Add(ctx context.Context, file gateway.ModelFile) error {
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{DoNothing: true}).Create(new(newModelFileRow(file))).Error
}

func (s modelFiles) List(ctx context.Context, repo gateway.Repo) ([]gateway.ModelFile, error) {
	return sqldb.All[modelFileRow](sqldb.Matching(sqldb.Query(ctx, s.db), "lower(repo)", core.Fold(repo)).Order("id"))
}

func (s modelFiles) Update(ctx context.Context, file gateway.ModelFile) error {
	return sqldb.Update(sqldb.Query(ctx, s.db).Where("id = ?", file.ID), newModelFileRow(file),
		"status", "architecture", "context_length", "quantization", "chat_template", "error_message")
}

func (s modelFiles) Delete(ctx context.Context, file gateway.ModelFile) error {
	return sqldb.Query(ctx, s.db).Where("id = ?", file.ID).Delete(&modelFileRow{}).Error
}

type modelFileRow struct {
	ID         gateway.ModelFileID
	Repo       gateway.Repo
	Filename   string
	CommitHash string
	Size       int64
	Status     gateway.FileStatus
	gateway.Metadata
	ErrorMessage string
}

func (modelFileRow) TableName() string { return "model_files" }

func newModelFileRow(f gateway.ModelFile) modelFileRow {
	return modelFileRow{
		ID: f.ID, Repo: f.Repo, Filename: f.Filename, CommitHash: f.Commit, Size: f.Size,
		Status: f.Status, Metadata: f.Metadata, ErrorMessage: f.Error,
	}
}

func (r modelFileRow) Entity() gateway.ModelFile {
	return gateway.ModelFile{
		ID: r.ID, CachedFile: gateway.CachedFile{Repo: r.Repo, Filename: r.Filename, Commit: r.CommitHash, Size: r.Size},
		Status: r.Status, Metadata: r.Metadata, Error: r.ErrorMessage,
	}
}
