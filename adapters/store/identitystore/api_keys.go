package identitystore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type apiKeys struct{ db *store.DB }

// NewAPIKeys returns the repository of API keys.
func NewAPIKeys(db *store.DB) identity.APIKeyRepository { return apiKeys{db: db} }

func (s apiKeys) Create(ctx context.Context, key identity.APIKey, token identity.TokenHash) error {
	err := sqldb.Query(ctx, s.db).Create(new(newAPIKeyRow(key, token))).Error
	return sqldb.OnMissingParent(err, identity.ErrMemberNotFound)
}

func (s apiKeys) Get(ctx context.Context, org core.OrgID, id core.CredentialID) (identity.APIKey, error) {
	return sqldb.One[apiKeyRow](sqldb.ByID(ctx, s.db, org, id), identity.ErrAPIKeyNotFound)
}

func (s apiKeys) GetForUpdate(ctx context.Context, org core.OrgID, id core.CredentialID) (identity.APIKey, error) {
	return sqldb.One[apiKeyRow](sqldb.Locked(sqldb.ByID(ctx, s.db, org, id)), identity.ErrAPIKeyNotFound)
}

func (s apiKeys) List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]identity.APIKey, error) {
	return sqldb.All[apiKeyRow](sqldb.NewestFirst(sqldb.Matching(sqldb.InOrg(ctx, s.db, org), "user_id", user), "id", window))
}

func (s apiKeys) Update(ctx context.Context, key identity.APIKey) error {
	return sqldb.Update(sqldb.ByID(ctx, s.db, key.OrgID, key.ID), apiKeyRow{Name: key.Name}, "name")
}

func (s apiKeys) Delete(ctx context.Context, key identity.APIKey) error {
	return sqldb.ByID(ctx, s.db, key.OrgID, key.ID).Delete(&apiKeyRow{}).Error
}

type apiKeyRow struct {
	OrgID       core.OrgID
	ID          core.CredentialID
	UserID      core.UserID
	TokenHash   identity.TokenHash
	Name        string
	Hint        string
	Scopes      sqldb.List[core.Scope]
	ProjectIDs  *sqldb.List[core.ProjectID] `gorm:"column:project_ids"`
	RoleCeiling *core.Role
	ExpiresAt   *sqldb.Millis
	LastUsedAt  *sqldb.Millis
	CreatedAt   sqldb.Millis
}

func (apiKeyRow) TableName() string { return "api_keys" }

func newAPIKeyRow(k identity.APIKey, token identity.TokenHash) apiKeyRow {
	return apiKeyRow{
		OrgID:       k.OrgID,
		ID:          k.ID,
		UserID:      k.UserID,
		TokenHash:   token,
		Name:        k.Name,
		Hint:        k.Hint,
		Scopes:      k.Scopes,
		ProjectIDs:  projectColumn(k.Projects),
		RoleCeiling: sqldb.NullIfZero(k.RoleCeiling),
		ExpiresAt:   sqldb.NullIfZero(sqldb.At(k.ExpiresAt)),
		LastUsedAt:  sqldb.NullIfZero(sqldb.At(k.LastUsedAt)),
		CreatedAt:   sqldb.At(k.CreatedAt),
	}
}

func (r apiKeyRow) Entity() identity.APIKey {
	return identity.APIKey{
		OrgID:       r.OrgID,
		ID:          r.ID,
		UserID:      r.UserID,
		Name:        r.Name,
		Hint:        r.Hint,
		Scopes:      r.Scopes,
		Projects:    projectSet(r.ProjectIDs),
		RoleCeiling: sqldb.OrZero(r.RoleCeiling),
		ExpiresAt:   sqldb.OrZero(r.ExpiresAt).Time(),
		LastUsedAt:  sqldb.OrZero(r.LastUsedAt).Time(),
		CreatedAt:   r.CreatedAt.Time(),
	}
}

// projectColumn is NULL for a key without a limit.
func projectColumn(projects core.ProjectSet) *sqldb.List[core.ProjectID] {
	if ids, limited := projects.Limit(); limited {
		return new(sqldb.List[core.ProjectID](ids))
	}
	return nil
}

func projectSet(column *sqldb.List[core.ProjectID]) core.ProjectSet {
	if column == nil {
		return core.AllProjects()
	}
	return core.OnlyProjects(*column...)
}
