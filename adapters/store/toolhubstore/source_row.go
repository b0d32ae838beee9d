package toolhubstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const sourcesTable = "tool_sources"

// sourceColumns are those of a [sourceRow] that can change.
var sourceColumns = []string{"slug", "enabled", "tool_filter", "version", "updated_at"}

// sourceRow is what the rows of connections and of toolsets have in common.
type sourceRow struct {
	OrgID      core.OrgID
	OwnerID    core.UserID
	Slug       toolhub.Slug
	Enabled    bool
	ToolFilter *sqldb.List[string]
	Version    core.Version
	CreatedAt  sqldb.Millis
	UpdatedAt  sqldb.Millis
}

func newSourceRow(s toolhub.Source) sourceRow {
	row := sourceRow{
		OrgID: s.OrgID, OwnerID: s.OwnerID, Slug: s.Slug, Enabled: s.Enabled,
		Version: s.Version, CreatedAt: sqldb.At(s.CreatedAt), UpdatedAt: sqldb.At(s.UpdatedAt),
	}
	if s.Filter != nil {
		row.ToolFilter = new(sqldb.List[string](s.Filter))
	}
	return row
}

func (r sourceRow) source() toolhub.Source {
	source := toolhub.Source{
		OrgID: r.OrgID, OwnerID: r.OwnerID, Slug: r.Slug, Enabled: r.Enabled,
		Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}
	if r.ToolFilter != nil {
		source.Filter = append(toolhub.Filter{}, *r.ToolFilter...)
	}
	return source
}

// createSource stores a connection's or a toolset's row, if its owner has room for it.
func createSource[R any](ctx context.Context, db *store.DB, source toolhub.Source, row R) error {
	if err := sqldb.LockName(ctx, db, "sources "+string(source.OrgID)+string(source.OwnerID)); err != nil {
		return err
	}
	var count int64
	if err := sqldb.InOrg(ctx, db, source.OrgID).Table(sourcesTable).Where("owner_id = ?", source.OwnerID).Count(&count).Error; err != nil {
		return err
	}
	if count >= toolhub.MaxSources {
		return toolhub.ErrTooManySources
	}
	return sqldb.OnMissingParent(onSlugTaken(sqldb.Query(ctx, db).Create(&row).Error), toolhub.ErrMemberNotFound)
}

// updateSource stores the common columns of a row, and its own.
func updateSource[R any](query *gorm.DB, row R, own ...string) error {
	return onSlugTaken(sqldb.Update(query, row, append(own, sourceColumns...)...))
}

func onSlugTaken(err error) error { return sqldb.OnDuplicate(err, toolhub.ErrSlugTaken) }
