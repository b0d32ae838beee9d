package identitystore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type appGrants struct{ db *store.DB }

// NewAppGrants returns the repository of what people have granted to apps.
func NewAppGrants(db *store.DB) identity.AppGrantRepository { return appGrants{db: db} }

func (s appGrants) Create(ctx context.Context, grant identity.AppGrant) error {
	err := sqldb.Query(ctx, s.db).Create(new(newAppGrantRow(grant, ""))).Error
	return sqldb.OnMissingParent(sqldb.OnDuplicate(err, identity.ErrClientGranted), identity.ErrMemberNotFound)
}

func (s appGrants) Get(ctx context.Context, org core.OrgID, id core.CredentialID) (identity.AppGrant, error) {
	return sqldb.One[appGrantRow](sqldb.ByID(ctx, s.db, org, id), identity.ErrAppGrantNotFound)
}

func (s appGrants) GetByClient(ctx context.Context, org core.OrgID, user core.UserID, client identity.ClientID) (identity.AppGrant, error) {
	return sqldb.One[appGrantRow](sqldb.InOrg(ctx, s.db, org).Where("user_id = ? AND client_id = ?", user, client), identity.ErrAppGrantNotFound)
}

func (s appGrants) List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]identity.AppGrant, error) {
	return sqldb.All[appGrantRow](sqldb.NewestFirst(sqldb.Matching(sqldb.InOrg(ctx, s.db, org), "user_id", user), "id", window))
}

func (s appGrants) SetKey(ctx context.Context, grant identity.AppGrant, token identity.TokenHash) error {
	row := newAppGrantRow(grant, token)
	keyless := sqldb.ByID(ctx, s.db, grant.OrgID, grant.ID).Where("token_hash IS NULL")
	return sqldb.Affected(keyless.Model(&row).Select("token_hash", "collected_at").UpdateColumns(&row), identity.ErrKeyCollected)
}

func (s appGrants) Delete(ctx context.Context, grant identity.AppGrant) error {
	return sqldb.Affected(sqldb.ByID(ctx, s.db, grant.OrgID, grant.ID).Delete(&appGrantRow{}), identity.ErrAppGrantNotFound)
}

type appGrantRow struct {
	OrgID        core.OrgID
	ID           core.CredentialID
	UserID       core.UserID
	TokenHash    *identity.TokenHash
	Access       accessColumns `gorm:"embedded"`
	ApprovedRole core.Role
	CollectedAt  *sqldb.Millis
	ExpiresAt    *sqldb.Millis
	LastUsedAt   *sqldb.Millis
	CreatedAt    sqldb.Millis
}

func (appGrantRow) TableName() string { return "app_grants" }

func newAppGrantRow(g identity.AppGrant, token identity.TokenHash) appGrantRow {
	return appGrantRow{
		OrgID: g.OrgID, ID: g.ID, UserID: g.UserID, TokenHash: sqldb.NullIfZero(token), Access: newAccessColumns(g.AppAccess), ApprovedRole: g.ApprovedRole,
		CollectedAt: sqldb.NullIfZero(sqldb.At(g.CollectedAt)), ExpiresAt: sqldb.NullIfZero(sqldb.At(g.ExpiresAt)),
		LastUsedAt: sqldb.NullIfZero(sqldb.At(g.LastUsedAt)), CreatedAt: sqldb.At(g.CreatedAt),
	}
}

func (r appGrantRow) Entity() identity.AppGrant {
	return identity.AppGrant{
		OrgID: r.OrgID, ID: r.ID, UserID: r.UserID, AppAccess: r.Access.access(), ApprovedRole: r.ApprovedRole,
		CollectedAt: sqldb.OrZero(r.CollectedAt).Time(), ExpiresAt: sqldb.OrZero(r.ExpiresAt).Time(),
		LastUsedAt: sqldb.OrZero(r.LastUsedAt).Time(), CreatedAt: r.CreatedAt.Time(),
	}
}
