package identitystore

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type accessRequests struct{ db *store.DB }

// NewAccessRequests returns the repository of apps' requests for access.
func NewAccessRequests(db *store.DB) identity.AccessRequestRepository { return accessRequests{db: db} }

func (s accessRequests) Create(ctx context.Context, request identity.AccessRequest, secret identity.TokenHash) error {
	return sqldb.Query(ctx, s.db).Create(new(newAccessRequestRow(request, secret))).Error
}

func (s accessRequests) Get(ctx context.Context, org core.OrgID, id identity.AccessRequestID) (identity.AccessRequest, error) {
	return sqldb.One[accessRequestRow](sqldb.ByID(ctx, s.db, org, id), identity.ErrAccessRequestNotFound)
}

func (s accessRequests) GetForUpdate(ctx context.Context, org core.OrgID, id identity.AccessRequestID) (identity.AccessRequest, error) {
	return sqldb.One[accessRequestRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), identity.ErrAccessRequestNotFound)
}

func (s accessRequests) Find(ctx context.Context, id identity.AccessRequestID, secret identity.TokenHash) (identity.AccessRequest, error) {
	return sqldb.Across(ctx, s.db, forAccessRequests, func(ctx context.Context) (identity.AccessRequest, error) {
		return sqldb.One[accessRequestRow](sqldb.Query(ctx, s.db).Where("secret_hash = ? AND id = ?", secret, id), identity.ErrAccessRequestNotFound)
	})
}

func (s accessRequests) Update(ctx context.Context, request identity.AccessRequest) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, request.OrgID, request.ID), newAccessRequestRow(request, ""), "status", "approved_role", "decided_by", "decided_at")
}

func (s accessRequests) DeleteDrafts(ctx context.Context, cutoff time.Time) error {
	return changeAcross(ctx, s.db, forIdentitySweep, func(query *gorm.DB) error {
		return query.Where("status = 'draft' AND expires_at < ?", sqldb.At(cutoff)).Delete(&accessRequestRow{}).Error
	})
}

type accessRequestRow struct {
	OrgID        core.OrgID
	ID           identity.AccessRequestID
	SecretHash   identity.TokenHash
	Access       accessColumns `gorm:"embedded"`
	Status       identity.AccessRequestStatus
	ApprovedRole *core.Role
	DecidedBy    *core.UserID
	DecidedAt    *sqldb.Millis
	ExpiresAt    sqldb.Millis
	CreatedAt    sqldb.Millis
}

func (accessRequestRow) TableName() string { return "access_requests" }

func newAccessRequestRow(r identity.AccessRequest, secret identity.TokenHash) accessRequestRow {
	return accessRequestRow{
		OrgID: r.OrgID, ID: r.ID, SecretHash: secret, Access: newAccessColumns(r.AppAccess), Status: r.Status,
		ApprovedRole: sqldb.NullIfZero(r.ApprovedRole), DecidedBy: sqldb.NullIfZero(r.DecidedBy), DecidedAt: sqldb.NullIfZero(sqldb.At(r.DecidedAt)),
		ExpiresAt: sqldb.At(r.ExpiresAt), CreatedAt: sqldb.At(r.CreatedAt),
	}
}

func (r accessRequestRow) Entity() identity.AccessRequest {
	return identity.AccessRequest{
		OrgID: r.OrgID, ID: r.ID, AppAccess: r.Access.access(), Status: r.Status,
		ApprovedRole: sqldb.OrZero(r.ApprovedRole), DecidedBy: sqldb.OrZero(r.DecidedBy), DecidedAt: sqldb.OrZero(r.DecidedAt).Time(),
		ExpiresAt: r.ExpiresAt.Time(), CreatedAt: r.CreatedAt.Time(),
	}
}
