package trackerstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const forImportSweep sqldb.Purpose = "import_sweep"

type imports struct{ db *store.DB }

// NewImports returns the repository of imports.
func NewImports(db *store.DB) tracker.ImportRepository { return imports{db: db} }

// NewImportFinder returns what finds imports in every org.
func NewImportFinder(db *store.DB) tracker.ImportFinder { return imports{db: db} }

func (s imports) Create(ctx context.Context, job tracker.Import) error {
	err := sqldb.Query(ctx, s.db).Create(new(newImportRow(job))).Error
	return sqldb.OnMissingParent(sqldb.OnDuplicate(err, tracker.ErrImportInProgress), tracker.ErrProjectNotFound)
}

func (s imports) Get(ctx context.Context, reach core.Reach, project core.ProjectID) (tracker.Import, error) {
	return sqldb.One[importRow](s.find(ctx, reach, project), tracker.ErrImportNotFound)
}

func (s imports) GetForUpdate(ctx context.Context, reach core.Reach, project core.ProjectID) (tracker.Import, error) {
	return sqldb.One[importRow](sqldb.Locked(s.find(ctx, reach, project)), tracker.ErrImportNotFound)
}

func (s imports) Update(ctx context.Context, job tracker.Import) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, job.OrgID, job.ID), newImportRow(job), "accepted", "staged", "stored", "touched_at")
}

func (s imports) Delete(ctx context.Context, job tracker.Import) error {
	return sqldb.ByID(ctx, s.db, job.OrgID, job.ID).Delete(&importRow{}).Error
}

func (s imports) Stage(ctx context.Context, job tracker.Import, batch tracker.ImportBatch) error {
	content, err := json.Marshal(batch)
	if err != nil {
		return err
	}
	const stage = "INSERT INTO import_batches (org_id, import_id, place, content) VALUES (?, ?, ?, ?)"
	return sqldb.Query(ctx, s.db).Exec(stage, job.OrgID, job.ID, job.Staged, string(content)).Error
}

func (s imports) Unstage(ctx context.Context, job tracker.Import) (tracker.ImportBatch, error) {
	const take = `DELETE FROM import_batches WHERE org_id = @org AND import_id = @id
		AND place = (SELECT min(place) FROM import_batches WHERE org_id = @org AND import_id = @id) RETURNING content`
	query := sqldb.Query(ctx, s.db).Raw(take, sql.Named("org", job.OrgID), sql.Named("id", job.ID))
	return sqldb.ScanOne(query, errors.New("an import has lost a batch"), func(rows *sql.Rows) (batch tracker.ImportBatch, err error) {
		var content []byte
		if err := rows.Scan(&content); err != nil {
			return batch, err
		}
		return batch, json.Unmarshal(content, &batch)
	})
}

func (s imports) Holdings(ctx context.Context, project tracker.Project) (held tracker.Holdings, err error) {
	// The number is read first, so that a ticket filed meanwhile counts as filed later.
	last := sqldb.Columns(sqldb.ByID(ctx, s.db, project.OrgID, project.ID), "projects", "last_number")
	if held.LastNumber, err = sqldb.ScanOne(last, tracker.ErrProjectNotFound, sqldb.Value[int]); err != nil {
		return held, err
	}
	inProject := func(table, columns string) *gorm.DB {
		return sqldb.Columns(sqldb.InOrg(ctx, s.db, project.OrgID), table, columns).Where("project_id = ?", project.ID)
	}
	for _, table := range []string{"comments", "time_entries"} {
		origins, err := sqldb.Scan(inProject(table, "origin").Where("origin IS NOT NULL"), sqldb.Value[tracker.Origin])
		if err != nil {
			return held, err
		}
		held.Origins = append(held.Origins, origins...)
	}
	query := inProject("tickets", "id, number, parent_id, version, created_at, origin, origin_digest, coalesce(origin_version, 0)")
	held.Tickets, err = sqldb.Scan(query, func(rows *sql.Rows) (t tracker.HeldTicket, err error) {
		var created sqldb.Millis
		err = rows.Scan(&t.ID, &t.Number, (*sqldb.Text)(&t.ParentID), &t.Version, &created, (*sqldb.Text)(&t.Origin), (*sqldb.Text)(&t.Digest), &t.ImportedVersion)
		t.CreatedAt = created.Time()
		return t, err
	})
	return held, err
}

func (s imports) RaiseLastNumber(ctx context.Context, project tracker.Project, least int) (int, error) {
	const raise = "UPDATE projects SET last_number = CASE WHEN last_number < ? THEN ? ELSE last_number END WHERE org_id = ? AND id = ? RETURNING last_number"
	return sqldb.ScanOne(sqldb.Query(ctx, s.db).Raw(raise, least, least, project.OrgID, project.ID), tracker.ErrProjectNotFound, sqldb.Value[int])
}

func (s imports) MarkRevised(ctx context.Context, ticket tracker.Imported[tracker.Ticket]) error {
	const mark = "UPDATE tickets SET origin_digest = ?, origin_version = version WHERE org_id = ? AND id = ?"
	return sqldb.Query(ctx, s.db).Exec(mark, ticket.Digest, ticket.Entity.OrgID, ticket.Entity.ID).Error
}

func (s imports) FindUntouchedSince(ctx context.Context, cutoff time.Time) ([]tracker.Import, error) {
	return sqldb.Across(ctx, s.db, forImportSweep, func(ctx context.Context) ([]tracker.Import, error) {
		return sqldb.All[importRow](sqldb.Query(ctx, s.db).Where("touched_at <= ?", sqldb.At(cutoff)))
	})
}

func (s imports) find(ctx context.Context, reach core.Reach, project core.ProjectID) *gorm.DB {
	return sqldb.InReach(ctx, s.db, reach, "project_id").Where("project_id = ?", project)
}

type importRow struct {
	OrgID     core.OrgID
	ID        core.ID
	ProjectID core.ProjectID
	Accepted  bool
	Staged    int
	Stored    int
	TouchedAt sqldb.Millis
}

func (importRow) TableName() string { return "imports" }

func newImportRow(i tracker.Import) importRow {
	return importRow{OrgID: i.OrgID, ID: i.ID, ProjectID: i.ProjectID, Accepted: i.Accepted, Staged: i.Staged, Stored: i.Stored, TouchedAt: sqldb.At(i.TouchedAt)}
}

func (r importRow) Entity() tracker.Import {
	return tracker.Import{OrgID: r.OrgID, ID: r.ID, ProjectID: r.ProjectID, Accepted: r.Accepted, Staged: r.Staged, Stored: r.Stored, TouchedAt: r.TouchedAt.Time()}
}
