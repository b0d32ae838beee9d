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

type accounts struct{ db *store.DB }

// NewAccounts returns the repository of accounts.
func NewAccounts(db *store.DB) identity.AccountRepository { return accounts{db: db} }

func (s accounts) Create(ctx context.Context, account identity.Account) error {
	return changeAcross(ctx, s.db, forAccounts, func(query *gorm.DB) error {
		// Skipping one of the two unique constraints tells them apart on both databases.
		skipTakenEmail := clause.OnConflict{Columns: []clause.Column{{Name: "email"}}, DoNothing: true}
		inserted := query.Clauses(skipTakenEmail).Create(new(newAccountRow(account)))
		return sqldb.OnDuplicate(sqldb.Affected(inserted, identity.ErrEmailTaken), identity.ErrAlreadySetUp)
	})
}

func (s accounts) GetByEmail(ctx context.Context, email core.Email) (identity.Account, error) {
	return s.get(ctx, func(query *gorm.DB) *gorm.DB { return query.Where("email = ?", email) })
}

func (s accounts) GetForUpdate(ctx context.Context, id core.UserID) (identity.Account, error) {
	return s.get(ctx, func(query *gorm.DB) *gorm.DB { return sqldb.Locked(query.Where("id = ?", id)) })
}

func (s accounts) GetOperator(ctx context.Context) (identity.Account, error) {
	return s.get(ctx, func(query *gorm.DB) *gorm.DB { return query.Where("operator") })
}

func (s accounts) Update(ctx context.Context, account identity.Account) error {
	return changeAcross(ctx, s.db, forAccounts, func(query *gorm.DB) error {
		return sqldb.Update(query.Where("id = ?", account.ID), newAccountRow(account), "password_hash", "operator")
	})
}

func (s accounts) Memberships(ctx context.Context, id core.UserID) ([]identity.Membership, error) {
	return sqldb.Across(ctx, s.db, forAccounts, func(ctx context.Context) ([]identity.Membership, error) {
		return sqldb.All[membershipRow](sqldb.Query(ctx, s.db).Raw(`
			SELECT m.*, o.id AS of_id, o.name AS of_name, o.slug AS of_slug, o.created_at AS of_created_at
			FROM members m JOIN orgs o ON o.id = m.org_id
			WHERE m.user_id = ? ORDER BY m.created_at, m.org_id`, id))
	})
}

func (s accounts) get(ctx context.Context, narrow func(*gorm.DB) *gorm.DB) (identity.Account, error) {
	return sqldb.Across(ctx, s.db, forAccounts, func(ctx context.Context) (identity.Account, error) {
		return sqldb.One[accountRow](narrow(sqldb.Query(ctx, s.db)), identity.ErrAccountNotFound)
	})
}

// changeAcross runs a statement with the policies of a purpose in force.
func changeAcross(ctx context.Context, db *store.DB, purpose sqldb.Purpose, run func(*gorm.DB) error) error {
	_, err := sqldb.Across(ctx, db, purpose, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, run(sqldb.Query(ctx, db))
	})
	return err
}

type membershipRow struct {
	Member memberRow `gorm:"embedded"`
	Org    orgRow    `gorm:"embedded;embeddedPrefix:of_"`
}

func (r membershipRow) Entity() identity.Membership {
	return identity.Membership{Org: r.Org.Entity(), Member: r.Member.Entity()}
}

type accountRow struct {
	ID           core.UserID
	Email        core.Email
	PasswordHash identity.PasswordHash
	Operator     bool
	CreatedAt    sqldb.Millis
}

func (accountRow) TableName() string { return "accounts" }

func newAccountRow(a identity.Account) accountRow {
	return accountRow{
		ID:           a.ID,
		Email:        a.Email,
		PasswordHash: a.PasswordHash,
		Operator:     a.Operator,
		CreatedAt:    sqldb.At(a.CreatedAt),
	}
}

func (r accountRow) Entity() identity.Account {
	return identity.Account{
		ID:           r.ID,
		Email:        r.Email,
		PasswordHash: r.PasswordHash,
		Operator:     r.Operator,
		CreatedAt:    r.CreatedAt.Time(),
	}
}
