package identitystore

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type signOns struct {
	db    *store.DB
	vault *store.Vault
}

// NewSignOns returns the repository of sign-ons and the attempts at them.
func NewSignOns(db *store.DB, v *store.Vault) identity.SignOnRepository {
	return signOns{db: db, vault: v}
}

func (s signOns) CreateAttempt(ctx context.Context, a identity.SignOnAttempt) error {
	return sqldb.Query(ctx, s.db).Create(&attemptRow{
		OrgID: core.InstallationOrgID, SecretHash: a.Secret, RedirectURI: a.RedirectURI, Next: a.Next,
		OrgSlug: a.Org, InviteHash: a.Invite, LinkingLogin: a.LinkingLogin, CreatedAt: sqldb.At(a.CreatedAt),
	}).Error
}

func (s signOns) TakeAttempt(ctx context.Context, secret identity.TokenHash) (identity.SignOnAttempt, error) {
	find := func() *gorm.DB { return s.all(ctx).Where("secret_hash = ?", secret) }
	attempt, err := sqldb.One[attemptRow](find(), identity.ErrInvalidSignOnState)
	if err != nil {
		return identity.SignOnAttempt{}, err
	}
	return attempt, sqldb.Affected(find().Delete(&attemptRow{}), identity.ErrInvalidSignOnState)
}

func (s signOns) Create(ctx context.Context, signOn identity.SignOn) error {
	row, err := s.seal(ctx, signOn)
	if err != nil {
		return err
	}
	return sqldb.Query(ctx, s.db).Create(&row).Error
}

func (s signOns) Get(ctx context.Context, id core.ID) (identity.SignOn, error) {
	return vault.One[signOnRow](s.vault, s.all(ctx).Where("id = ?", id), identity.ErrSessionNotFound)
}

func (s signOns) Update(ctx context.Context, signOn identity.SignOn) error {
	row, err := s.seal(ctx, signOn)
	if err != nil {
		return err
	}
	return sqldb.Update(s.all(ctx).Where("id = ?", row.ID), row, "sealed_refresh_token", "confirm_at", "retry_at")
}

func (s signOns) Delete(ctx context.Context, id core.ID) error {
	return s.all(ctx).Where("id = ?", id).Delete(&signOnRow{}).Error
}

func (s signOns) DeleteUnused(ctx context.Context, cutoff time.Time) error {
	if err := s.all(ctx).Where("created_at < ?", sqldb.At(cutoff)).Delete(&attemptRow{}).Error; err != nil {
		return err
	}
	return changeAcross(ctx, s.db, forIdentitySweep, func(query *gorm.DB) error {
		return query.Where("created_at < ? AND NOT EXISTS (SELECT 1 FROM sessions WHERE sign_on_id = sign_ons.id)", sqldb.At(cutoff)).Delete(&signOnRow{}).Error
	})
}

func (s signOns) all(ctx context.Context) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, core.InstallationOrgID)
}

func (s signOns) seal(ctx context.Context, o identity.SignOn) (row signOnRow, err error) {
	row = signOnRow{
		OrgID: core.InstallationOrgID, ID: o.ID, Issuer: o.Issuer, ClientID: o.ClientID,
		ConfirmAt: sqldb.At(o.ConfirmAt), RetryAt: sqldb.At(o.RetryAt), CreatedAt: sqldb.At(o.CreatedAt),
	}
	row.SealedRefreshToken, err = vault.Seal(ctx, s.vault, row.cell(), o.Refresh)
	return row, err
}

type attemptRow struct {
	OrgID        core.OrgID
	SecretHash   identity.TokenHash
	RedirectURI  string
	Next         string
	OrgSlug      identity.Slug
	InviteHash   identity.TokenHash
	LinkingLogin core.CredentialID
	CreatedAt    sqldb.Millis
}

func (attemptRow) TableName() string { return "sign_on_attempts" }

func (r attemptRow) Entity() identity.SignOnAttempt {
	return identity.SignOnAttempt{
		Secret: r.SecretHash, RedirectURI: r.RedirectURI, Next: r.Next,
		Org: r.OrgSlug, Invite: r.InviteHash, LinkingLogin: r.LinkingLogin, CreatedAt: r.CreatedAt.Time(),
	}
}

type signOnRow struct {
	OrgID              core.OrgID
	ID                 core.ID
	Issuer             identity.Issuer
	ClientID           identity.ClientID
	SealedRefreshToken *string
	ConfirmAt          sqldb.Millis
	RetryAt            sqldb.Millis
	CreatedAt          sqldb.Millis
}

func (signOnRow) TableName() string { return "sign_ons" }

func (r signOnRow) cell() vault.Cell {
	return vault.Cell{Table: r.TableName(), Column: "sealed_refresh_token", OrgID: r.OrgID, ID: r.ID}
}

func (r signOnRow) Unseal(v *store.Vault) (identity.SignOn, error) {
	refresh, err := vault.Unseal(v, r.cell(), r.SealedRefreshToken)
	return identity.SignOn{
		ID: r.ID, Issuer: r.Issuer, ClientID: r.ClientID, Refresh: refresh,
		ConfirmAt: r.ConfirmAt.Time(), RetryAt: r.RetryAt.Time(), CreatedAt: r.CreatedAt.Time(),
	}, err
}
