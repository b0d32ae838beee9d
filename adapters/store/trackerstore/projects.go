package trackerstore

import (
	"context"
	"database/sql"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

const nextNumber = "UPDATE projects SET last_number = last_number + 1 WHERE org_id = ? AND id = ?"

var (
	takeNumber          = sqldb.NewStatement(nextNumber)
	takeNumberReturning = sqldb.NewStatement(nextNumber + " RETURNING key, last_number")
	lastKey             = sqldb.NewStatement("SELECT key, last_number FROM projects WHERE org_id = ? AND id = ?")
)

type projects struct{ db *store.DB }

// NewProjects returns the repository of projects.
func NewProjects(db *store.DB) tracker.ProjectRepository { return projects{db: db} }

func (s projects) Create(ctx context.Context, project tracker.Project) error {
	err := sqldb.Query(ctx, s.db).Create(new(newProjectRow(project))).Error
	return sqldb.OnDuplicate(err, tracker.ErrProjectKeyTaken)
}

func (s projects) Get(ctx context.Context, reach core.Reach, id core.ProjectID) (tracker.Project, error) {
	return sqldb.One[projectRow](s.within(ctx, reach).Where("id = ?", id), tracker.ErrProjectNotFound)
}

func (s projects) GetByKey(ctx context.Context, reach core.Reach, key tracker.ProjectKey) (tracker.Project, error) {
	return sqldb.One[projectRow](s.within(ctx, reach).Where("key = ?", key), tracker.ErrProjectNotFound)
}

func (s projects) GetForUpdate(ctx context.Context, reach core.Reach, id core.ProjectID) (tracker.Project, error) {
	return sqldb.One[projectRow](sqldb.Locked(s.within(ctx, reach).Where("id = ?", id)), tracker.ErrProjectNotFound)
}

func (s projects) List(ctx context.Context, reach core.Reach, window core.Window) ([]tracker.Project, error) {
	return sqldb.All[projectRow](sqldb.OldestFirst(s.within(ctx, reach), "id", window))
}

func (s projects) Update(ctx context.Context, project tracker.Project) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, project.OrgID, project.ID), newProjectRow(project),
		"name", "description", "repository", "version", "updated_at")
}

func (s projects) Delete(ctx context.Context, project tracker.Project) error {
	if err := sqldb.CatchUp(ctx); err != nil {
		return err
	}
	return sqldb.ByID(ctx, s.db, project.OrgID, project.ID).Delete(&projectRow{}).Error
}

// NextTicketKey holds the project's row until the commit, so numbers have no gaps.
func (s projects) NextTicketKey(ctx context.Context, reach core.Reach, id core.ProjectID) (tracker.TicketKey, error) {
	if !reach.Projects().Contains(id) {
		return tracker.TicketKey{}, tracker.ErrProjectNotFound
	}
	org := string(reach.OrgID())
	query := takeNumberReturning.With(ctx, s.db, org, string(id))
	// For RETURNING, SQLite makes a temporary table, which costs more than a second statement.
	if sqldb.DialectOf(s.db) == sqldb.SQLite {
		if err := takeNumber.Exec(ctx, s.db, org, string(id)); err != nil {
			return tracker.TicketKey{}, err
		}
		query = lastKey.With(ctx, s.db, org, string(id))
	}
	return sqldb.ScanOne(query, tracker.ErrProjectNotFound, func(rows *sql.Rows) (key tracker.TicketKey, err error) {
		err = rows.Scan(&key.Project, &key.Number)
		return key, err
	})
}

func (s projects) within(ctx context.Context, reach core.Reach) *gorm.DB {
	return sqldb.InReach(ctx, s.db, reach, "id")
}

type projectRow struct {
	OrgID       core.OrgID
	ID          core.ProjectID
	Key         tracker.ProjectKey
	Name        string
	Description string
	Repository  string
	Version     core.Version
	CreatedAt   sqldb.Millis
	UpdatedAt   sqldb.Millis
}

func (projectRow) TableName() string { return "projects" }

func newProjectRow(p tracker.Project) projectRow {
	return projectRow{
		OrgID:       p.OrgID,
		ID:          p.ID,
		Key:         p.Key,
		Name:        p.Name,
		Description: p.Description,
		Repository:  p.Repository,
		Version:     p.Version,
		CreatedAt:   sqldb.At(p.CreatedAt),
		UpdatedAt:   sqldb.At(p.UpdatedAt),
	}
}

func (r projectRow) Entity() tracker.Project {
	return tracker.Project{
		OrgID:       r.OrgID,
		ID:          r.ID,
		Key:         r.Key,
		Name:        r.Name,
		Description: r.Description,
		Repository:  r.Repository,
		Version:     r.Version,
		CreatedAt:   r.CreatedAt.Time(),
		UpdatedAt:   r.UpdatedAt.Time(),
	}
}
