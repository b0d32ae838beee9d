package gatewaystore

import (
	"context"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

type caps struct{ db *store.DB }

// NewCaps returns the repository of credentials' caps.
func NewCaps(db *store.DB) gateway.CapRepository { return caps{db: db} }

func (s caps) Get(ctx context.Context, org core.OrgID, credential core.CredentialID) (gateway.Cap, error) {
	return sqldb.One[capRow](s.of(ctx, org, credential), nil)
}

func (s caps) GetForUpdate(ctx context.Context, org core.OrgID, credential core.CredentialID) (gateway.Cap, error) {
	return sqldb.One[capRow](sqldb.Locked(s.of(ctx, org, credential)), nil)
}

func (s caps) Put(ctx context.Context, limit gateway.Cap) error {
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{
		Columns:   []clause.Column{{Name: "org_id"}, {Name: "credential_id"}},
		DoUpdates: clause.AssignmentColumns([]string{"ticket_id", "max_tokens", "max_cost_micros", "refused"}),
	}).Create(&capRow{
		OrgID: limit.OrgID, CredentialID: limit.CredentialID, TicketID: limit.TicketID,
		MaxTokens: limit.Max.Tokens, MaxCostMicros: limit.Max.CostMicros, Refused: limit.Refused,
	}).Error
}

func (s caps) of(ctx context.Context, org core.OrgID, credential core.CredentialID) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, org).Where(sqldb.Expr("credential_id = ?", credential))
}

type capRow struct {
	OrgID         core.OrgID
	CredentialID  core.CredentialID
	TicketID      gateway.TicketID
	MaxTokens     *int64
	MaxCostMicros *int64
	Refused       bool
}

func (capRow) TableName() string { return "credential_caps" }

func (r capRow) Entity() gateway.Cap {
	return gateway.Cap{
		OrgID: r.OrgID, CredentialID: r.CredentialID, TicketID: r.TicketID,
		Max: gateway.Limit{Tokens: r.MaxTokens, CostMicros: r.MaxCostMicros}, Refused: r.Refused,
	}
}
