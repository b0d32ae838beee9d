package identitystore

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type invites struct{ db *store.DB }

// NewInvites returns the repository of invites.
func NewInvites(db *store.DB) identity.InviteRepository { return invites{db: db} }

// NewInviteFinder returns the lookup of invites for those who are not yet members.
func NewInviteFinder(db *store.DB) identity.InviteFinder { return invites{db: db} }

func (s invites) Create(ctx context.Context, invite identity.Invite, token identity.TokenHash) error {
	return sqldb.Query(ctx, s.db).Create(new(newInviteRow(invite, token))).Error
}

func (s invites) Get(ctx context.Context, org core.OrgID, id identity.InviteID) (identity.Invite, error) {
	return sqldb.One[inviteRow](sqldb.ByID(ctx, s.db, org, id), identity.ErrInviteNotFound)
}

func (s invites) List(ctx context.Context, org core.OrgID, window core.Window) ([]identity.Invite, error) {
	return sqldb.All[inviteRow](sqldb.NewestFirst(sqldb.InOrg(ctx, s.db, org), "id", window))
}

func (s invites) Delete(ctx context.Context, invite identity.Invite) error {
	return sqldb.Affected(sqldb.ByID(ctx, s.db, invite.OrgID, invite.ID).Delete(&inviteRow{}), identity.ErrInviteNotFound)
}

func (s invites) FindInvite(ctx context.Context, token identity.TokenHash) (identity.Invite, error) {
	return sqldb.Across(ctx, s.db, forInvites, func(ctx context.Context) (identity.Invite, error) {
		return sqldb.One[inviteRow](sqldb.Query(ctx, s.db).Where("token_hash = ?", token), identity.ErrInviteNotFound)
	})
}

func (s invites) FindInviteFor(ctx context.Context, org core.OrgID, email core.Email, now time.Time) (identity.Invite, error) {
	return sqldb.Across(ctx, s.db, forInvites, func(ctx context.Context) (identity.Invite, error) {
		query := sqldb.InOrg(ctx, s.db, org).Where("email = ? AND expires_at > ?", email, sqldb.At(now))
		return sqldb.One[inviteRow](query.Order("id DESC"), identity.ErrInviteNotFound)
	})
}

type inviteRow struct {
	OrgID     core.OrgID
	ID        identity.InviteID
	TokenHash identity.TokenHash
	Email     core.Email
	Role      core.Role
	InviterID core.UserID
	ExpiresAt sqldb.Millis
	CreatedAt sqldb.Millis
}

func (inviteRow) TableName() string { return "invites" }

func newInviteRow(i identity.Invite, token identity.TokenHash) inviteRow {
	return inviteRow{
		OrgID:     i.OrgID,
		ID:        i.ID,
		TokenHash: token,
		Email:     i.Email,
		Role:      i.Role,
		InviterID: i.InviterID,
		ExpiresAt: sqldb.At(i.ExpiresAt),
		CreatedAt: sqldb.At(i.CreatedAt),
	}
}

func (r inviteRow) Entity() identity.Invite {
	return identity.Invite{
		OrgID:     r.OrgID,
		ID:        r.ID,
		Email:     r.Email,
		Role:      r.Role,
		InviterID: r.InviterID,
		ExpiresAt: r.ExpiresAt.Time(),
		CreatedAt: r.CreatedAt.Time(),
	}
}
