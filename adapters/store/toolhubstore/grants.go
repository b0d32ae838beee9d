package toolhubstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type grants struct{ db *store.DB }

// NewGrants returns the repository of grants.
func NewGrants(db *store.DB) toolhub.GrantRepository { return grants{db: db} }

func (s grants) Create(ctx context.Context, g toolhub.Grant) error {
	err := sqldb.Query(ctx, s.db).Create(&grantRow{
		OrgID: g.OrgID, ID: g.ID, UserID: g.UserID, CreatedAt: sqldb.At(g.CreatedAt),
		ServerID: sqldb.NullIfZero(g.Target.ServerID), ToolsetType: sqldb.NullIfZero(g.Target.ToolsetType),
	}).Error
	return sqldb.OnMissingParent(sqldb.OnDuplicate(err, toolhub.ErrAlreadyGranted), toolhub.ErrMemberNotFound)
}

func (s grants) GetForUpdate(ctx context.Context, org core.OrgID, id toolhub.GrantID) (toolhub.Grant, error) {
	return sqldb.One[grantRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), toolhub.ErrGrantNotFound)
}

func (s grants) Has(ctx context.Context, org core.OrgID, user core.UserID, target toolhub.Target) (bool, error) {
	return sqldb.Exists(ctx, s.db, "SELECT 1 FROM tool_grants WHERE org_id = ? AND user_id = ? AND (server_id = ? OR toolset_type = ?)",
		org, user, target.ServerID, target.ToolsetType)
}

func (s grants) List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]toolhub.Grant, error) {
	return sqldb.All[grantRow](sqldb.OldestFirst(sqldb.Matching(sqldb.InOrg(ctx, s.db, org), "user_id", user), "id", window))
}

func (s grants) Delete(ctx context.Context, grant toolhub.Grant) error {
	return sqldb.ByID(ctx, s.db, grant.OrgID, grant.ID).Delete(&grantRow{}).Error
}

type grantRow struct {
	OrgID       core.OrgID
	ID          toolhub.GrantID
	UserID      core.UserID
	ServerID    *toolhub.ServerID
	ToolsetType *toolhub.TypeName
	CreatedAt   sqldb.Millis
}

func (grantRow) TableName() string { return "tool_grants" }

func (r grantRow) Entity() toolhub.Grant {
	return toolhub.Grant{
		OrgID: r.OrgID, ID: r.ID, UserID: r.UserID, CreatedAt: r.CreatedAt.Time(),
		Target: toolhub.Target{ServerID: sqldb.OrZero(r.ServerID), ToolsetType: sqldb.OrZero(r.ToolsetType)},
	}
}
