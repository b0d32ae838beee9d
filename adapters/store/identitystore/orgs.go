package identitystore

import (
	"context"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type orgs struct{ db *store.DB }

// NewOrgs returns the repository of orgs.
func NewOrgs(db *store.DB) identity.OrgRepository { return orgs{db: db} }

// NewOrgFinder returns the lookup of orgs by slug.
func NewOrgFinder(db *store.DB) identity.OrgFinder { return orgs{db: db} }

// Create skips a conflict rather than meet it, which would abort a PostgreSQL transaction.
func (s orgs) Create(ctx context.Context, org identity.Org) error {
	inserted := sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{DoNothing: true}).Create(new(newOrgRow(org)))
	return sqldb.Affected(inserted, identity.ErrSlugTaken)
}

func (s orgs) Get(ctx context.Context, id core.OrgID) (identity.Org, error) {
	return sqldb.One[orgRow](s.find(ctx, id), identity.ErrOrgNotFound)
}

func (s orgs) GetForUpdate(ctx context.Context, id core.OrgID) (identity.Org, error) {
	return sqldb.One[orgRow](sqldb.Locked(s.find(ctx, id)), identity.ErrOrgNotFound)
}

func (s orgs) Update(ctx context.Context, org identity.Org) error {
	return sqldb.Update(s.find(ctx, org.ID), newOrgRow(org), "name")
}

func (s orgs) FindOrg(ctx context.Context, slug identity.Slug) (identity.Org, error) {
	return sqldb.Across(ctx, s.db, forAccounts, func(ctx context.Context) (identity.Org, error) {
		return sqldb.One[orgRow](sqldb.Matching(sqldb.Query(ctx, s.db), "slug", slug).Order("id"), identity.ErrOrgNotFound)
	})
}

func (s orgs) find(ctx context.Context, id core.OrgID) *gorm.DB {
	return sqldb.Query(ctx, s.db).Where("id = ?", id)
}

type orgRow struct {
	ID        core.OrgID
	Name      string
	Slug      identity.Slug
	CreatedAt sqldb.Millis
}

func (orgRow) TableName() string { return "orgs" }

func newOrgRow(o identity.Org) orgRow {
	return orgRow{
		ID:        o.ID,
		Name:      o.Name,
		Slug:      o.Slug,
		CreatedAt: sqldb.At(o.CreatedAt),
	}
}

func (r orgRow) Entity() identity.Org {
	return identity.Org{
		ID:        r.ID,
		Name:      r.Name,
		Slug:      r.Slug,
		CreatedAt: r.CreatedAt.Time(),
	}
}
