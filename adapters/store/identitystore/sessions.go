package identitystore

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type sessions struct{ db *store.DB }

// NewSessions returns the repository of logins.
func NewSessions(db *store.DB) identity.SessionRepository { return sessions{db: db} }

// NewSessionPurger returns what ends logins across orgs.
func NewSessionPurger(db *store.DB) identity.SessionPurger { return sessions{db: db} }

func (s sessions) Create(ctx context.Context, session identity.Session, token identity.TokenHash) error {
	err := sqldb.Query(ctx, s.db).Create(new(newSessionRow(session, token))).Error
	return sqldb.OnMissingParent(err, identity.ErrMemberNotFound)
}

func (s sessions) List(ctx context.Context, org core.OrgID, user core.UserID, now time.Time, window core.Window) ([]identity.Session, error) {
	query := sqldb.InOrg(ctx, s.db, org).Where("user_id = ? AND expires_at > ?", user, sqldb.At(now))
	return sqldb.All[sessionRow](sqldb.NewestFirst(query, "id", window))
}

func (s sessions) Delete(ctx context.Context, org core.OrgID, id core.CredentialID) error {
	return sqldb.Affected(sqldb.ByID(ctx, s.db, org, id).Delete(&sessionRow{}), identity.ErrSessionNotFound)
}

func (s sessions) DeleteOfMember(ctx context.Context, org core.OrgID, user core.UserID) (int, error) {
	return sqldb.Count(sqldb.InOrg(ctx, s.db, org).Where("user_id = ?", user).Delete(&sessionRow{}))
}

func (s sessions) PurgeAccount(ctx context.Context, user core.UserID, keep core.CredentialID) (int, error) {
	return sqldb.Across(ctx, s.db, forSessionPurge, func(ctx context.Context) (int, error) {
		return sqldb.Count(sqldb.Query(ctx, s.db).Where("user_id = ? AND id <> ?", user, keep).Delete(&sessionRow{}))
	})
}

func (s sessions) PurgeAll(ctx context.Context) (int, error) {
	return sqldb.Across(ctx, s.db, forSessionPurge, func(ctx context.Context) (int, error) {
		return sqldb.Count(sqldb.Query(ctx, s.db).Exec("DELETE FROM sessions"))
	})
}

func (s sessions) PurgeExpired(ctx context.Context, now time.Time) (int, error) {
	return sqldb.Across(ctx, s.db, forSessionPurge, func(ctx context.Context) (int, error) {
		return sqldb.Count(sqldb.Query(ctx, s.db).Where("expires_at <= ?", sqldb.At(now)).Delete(&sessionRow{}))
	})
}

type sessionRow struct {
	OrgID      core.OrgID
	ID         core.CredentialID
	UserID     core.UserID
	TokenHash  identity.TokenHash
	SignOnID   *core.ID
	ExpiresAt  sqldb.Millis
	LastUsedAt sqldb.Millis
	CreatedAt  sqldb.Millis
}

func (sessionRow) TableName() string { return "sessions" }

func newSessionRow(s identity.Session, token identity.TokenHash) sessionRow {
	return sessionRow{
		OrgID:      s.OrgID,
		ID:         s.ID,
		UserID:     s.UserID,
		TokenHash:  token,
		SignOnID:   sqldb.NullIfZero(s.SignOnID),
		ExpiresAt:  sqldb.At(s.ExpiresAt),
		LastUsedAt: sqldb.At(s.LastUsedAt),
		CreatedAt:  sqldb.At(s.CreatedAt),
	}
}

func (r sessionRow) Entity() identity.Session {
	return identity.Session{
		OrgID:      r.OrgID,
		ID:         r.ID,
		UserID:     r.UserID,
		SignOnID:   sqldb.OrZero(r.SignOnID),
		ExpiresAt:  r.ExpiresAt.Time(),
		LastUsedAt: r.LastUsedAt.Time(),
		CreatedAt:  r.CreatedAt.Time(),
	}
}
