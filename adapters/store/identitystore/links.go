package identitystore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type links struct{ db *store.DB }

// NewLinks returns the repository of accounts' links to providers.
func NewLinks(db *store.DB) identity.LinkRepository { return links{db: db} }

// NewLinkPurger returns what undoes all of an account's links.
func NewLinkPurger(db *store.DB) identity.LinkPurger { return links{db: db} }

func (s links) Create(ctx context.Context, l identity.Link) error {
	return changeAcross(ctx, s.db, forAccounts, func(query *gorm.DB) error {
		row := linkRow{Issuer: l.Issuer, Subject: l.Subject, UserID: l.UserID, Email: l.Email, CreatedAt: sqldb.At(l.CreatedAt)}
		return sqldb.OnDuplicate(query.Create(&row).Error, identity.ErrAlreadyLinked)
	})
}

func (s links) Get(ctx context.Context, user core.UserID, issuer identity.Issuer) (identity.Link, error) {
	return sqldb.Across(ctx, s.db, forAccounts, func(ctx context.Context) (identity.Link, error) {
		return sqldb.One[linkRow](sqldb.Query(ctx, s.db).Where("user_id = ? AND issuer = ?", user, issuer), identity.ErrLinkNotFound)
	})
}

func (s links) FindAccount(ctx context.Context, who identity.ProviderIdentity) (identity.Account, error) {
	return sqldb.Across(ctx, s.db, forAccounts, func(ctx context.Context) (identity.Account, error) {
		query := sqldb.Query(ctx, s.db).Where("id = (SELECT user_id FROM account_links WHERE issuer = ? AND subject = ?)", who.Issuer, who.Subject)
		return sqldb.One[accountRow](query, identity.ErrLinkNotFound)
	})
}

func (s links) Delete(ctx context.Context, link identity.Link) error {
	return changeAcross(ctx, s.db, forAccounts, func(query *gorm.DB) error {
		return withIdentity(query, link.ProviderIdentity).Delete(&linkRow{}).Error
	})
}

func (s links) PurgeLinks(ctx context.Context, user core.UserID) (int, error) {
	return sqldb.Across(ctx, s.db, forAccounts, func(ctx context.Context) (int, error) {
		return sqldb.Count(sqldb.Query(ctx, s.db).Where("user_id = ?", user).Delete(&linkRow{}))
	})
}

func withIdentity(query *gorm.DB, who identity.ProviderIdentity) *gorm.DB {
	return query.Where("issuer = ? AND subject = ?", who.Issuer, who.Subject)
}

type linkRow struct {
	Issuer    identity.Issuer
	Subject   string
	UserID    core.UserID
	Email     core.Email
	CreatedAt sqldb.Millis
}

func (linkRow) TableName() string { return "account_links" }

func (r linkRow) Entity() identity.Link {
	return identity.Link{
		ProviderIdentity: identity.ProviderIdentity{Issuer: r.Issuer, Subject: r.Subject},
		UserID:           r.UserID, Email: r.Email, CreatedAt: r.CreatedAt.Time(),
	}
}
