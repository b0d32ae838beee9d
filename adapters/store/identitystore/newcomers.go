package identitystore

import (
	"context"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type newcomers struct{ db *store.DB }

// NewNewcomers returns the repository of those who await an admin.
func NewNewcomers(db *store.DB) identity.NewcomerRepository { return newcomers{db: db} }

func (s newcomers) Save(ctx context.Context, n identity.Newcomer) error {
	row := newcomerRow{
		OrgID: n.OrgID, ID: n.ID, Issuer: n.Issuer, Subject: n.Subject,
		Name: n.Name, Email: n.Email, EmailVerified: n.EmailVerified, CreatedAt: sqldb.At(n.CreatedAt),
	}
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{DoNothing: true}).Create(&row).Error
}

func (s newcomers) GetForUpdate(ctx context.Context, org core.OrgID, id identity.NewcomerID) (identity.Newcomer, error) {
	return sqldb.One[newcomerRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), identity.ErrNewcomerNotFound)
}

func (s newcomers) List(ctx context.Context, org core.OrgID, window core.Window) ([]identity.Newcomer, error) {
	return sqldb.All[newcomerRow](sqldb.NewestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s newcomers) Delete(ctx context.Context, org core.OrgID, who identity.ProviderIdentity) error {
	return withIdentity(sqldb.InOrg(ctx, s.db, org), who).Delete(&newcomerRow{}).Error
}

func (s newcomers) DeleteBefore(ctx context.Context, cutoff time.Time) error {
	return changeAcross(ctx, s.db, forIdentitySweep, func(query *gorm.DB) error {
		return query.Where("created_at < ?", sqldb.At(cutoff)).Delete(&newcomerRow{}).Error
	})
}

type newcomerRow struct {
	OrgID         core.OrgID
	ID            identity.NewcomerID
	Issuer        identity.Issuer
	Subject       string
	Name          string
	Email         core.Email
	EmailVerified bool
	CreatedAt     sqldb.Millis
}

func (newcomerRow) TableName() string { return "newcomers" }

func (r newcomerRow) Entity() identity.Newcomer {
	return identity.Newcomer{ID: r.ID, OrgID: r.OrgID, CreatedAt: r.CreatedAt.Time(), Profile: identity.Profile{
		ProviderIdentity: identity.ProviderIdentity{Issuer: r.Issuer, Subject: r.Subject},
		Name:             r.Name, Email: r.Email, EmailVerified: r.EmailVerified,
	}}
}
