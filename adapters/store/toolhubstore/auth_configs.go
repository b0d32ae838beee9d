package toolhubstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

type authConfigs sealedStore

// NewAuthConfigs returns the repository of auth configurations.
func NewAuthConfigs(db *store.DB, v *store.Vault) toolhub.AuthConfigRepository {
	return authConfigs{db: db, vault: v}
}

func (s authConfigs) Create(ctx context.Context, config toolhub.AuthConfig) error {
	row, err := s.seal(ctx, config)
	if err != nil {
		return err
	}
	return sqldb.Query(ctx, s.db).Create(&row).Error
}

func (s authConfigs) Get(ctx context.Context, org core.OrgID, ref toolhub.AuthConfigRef) (toolhub.AuthConfig, error) {
	return vault.One[authConfigRow](s.vault, s.find(ctx, org, ref), toolhub.ErrAuthConfigNotFound)
}

func (s authConfigs) GetForUpdate(ctx context.Context, org core.OrgID, ref toolhub.AuthConfigRef) (toolhub.AuthConfig, error) {
	return vault.One[authConfigRow](s.vault, sqldb.Locked(s.find(ctx, org, ref)), toolhub.ErrAuthConfigNotFound)
}

func (s authConfigs) List(ctx context.Context, org core.OrgID, server toolhub.ServerID, window core.Window) ([]toolhub.AuthConfig, error) {
	return vault.All[authConfigRow](s.vault, sqldb.OldestFirst(sqldb.InOrg(ctx, s.db, org).Where("server_id = ?", server), "id", window))
}

func (s authConfigs) Update(ctx context.Context, config toolhub.AuthConfig) error {
	row, err := s.seal(ctx, config)
	if err != nil {
		return err
	}
	return sqldb.Update(sqldb.ByID(ctx, s.db, config.OrgID, config.ID), row,
		"name", "sealed_headers", "client_id", "sealed_client_secret", "issuer", "scopes", "version", "updated_at")
}

func (s authConfigs) Delete(ctx context.Context, config toolhub.AuthConfig) error {
	// ON DELETE SET NULL would clear the org and the server too, which are part of the key.
	using := sqldb.InOrg(ctx, s.db, config.OrgID).Where("server_id = ? AND auth_config_id = ?", config.ServerID, config.ID)
	if err := sqldb.Update(using, connectionRow{}, "auth_config_id"); err != nil {
		return err
	}
	return sqldb.ByID(ctx, s.db, config.OrgID, config.ID).Delete(&authConfigRow{}).Error
}

func (s authConfigs) find(ctx context.Context, org core.OrgID, ref toolhub.AuthConfigRef) *gorm.DB {
	return sqldb.ByID(ctx, s.db, org, ref.ID).Where("server_id = ?", ref.ServerID)
}

func (s authConfigs) seal(ctx context.Context, c toolhub.AuthConfig) (row authConfigRow, err error) {
	row = authConfigRow{
		OrgID: c.OrgID, ID: c.ID, ServerID: c.ServerID, Name: c.Name, Type: c.Type, ClientID: c.Client.ID, Issuer: c.Issuer, Scopes: c.Scopes,
		Version: c.Version, CreatedAt: sqldb.At(c.CreatedAt), UpdatedAt: sqldb.At(c.UpdatedAt),
	}
	if len(c.Headers) > 0 {
		headers := map[string]string{}
		for name, value := range c.Headers {
			headers[name] = value.Reveal()
		}
		if row.SealedHeaders, err = sealJSON(ctx, s.vault, row.cell("sealed_headers"), headers); err != nil {
			return row, err
		}
	}
	row.SealedClientSecret, err = vault.Seal(ctx, s.vault, row.cell("sealed_client_secret"), c.Client.Secret)
	return row, err
}

type authConfigRow struct {
	OrgID              core.OrgID
	ID                 toolhub.AuthConfigID
	ServerID           toolhub.ServerID
	Name               string
	Type               toolhub.AuthType
	SealedHeaders      *string
	ClientID           string
	SealedClientSecret *string
	Issuer             string
	Scopes             sqldb.List[string]
	Version            core.Version
	CreatedAt          sqldb.Millis
	UpdatedAt          sqldb.Millis
}

func (authConfigRow) TableName() string { return "mcp_auth_configs" }

func (r authConfigRow) cell(column string) vault.Cell {
	return vault.Cell{Table: r.TableName(), Column: column, OrgID: r.OrgID, ID: core.ID(r.ID)}
}

func (r authConfigRow) Unseal(v *store.Vault) (toolhub.AuthConfig, error) {
	headers, err := unsealJSON[toolhub.Headers](v, r.cell("sealed_headers"), r.SealedHeaders)
	if err != nil {
		return toolhub.AuthConfig{}, err
	}
	secret, err := vault.Unseal(v, r.cell("sealed_client_secret"), r.SealedClientSecret)
	return toolhub.AuthConfig{
		OrgID: r.OrgID, ID: r.ID, ServerID: r.ServerID, Name: r.Name, Type: r.Type,
		Headers: headers, Client: toolhub.Client{ID: r.ClientID, Secret: secret}, Issuer: r.Issuer, Scopes: r.Scopes,
		Version: r.Version, CreatedAt: r.CreatedAt.Time(), UpdatedAt: r.UpdatedAt.Time(),
	}, err
}
