package identitystore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

type appInstances struct {
	db    *store.DB
	vault *store.Vault
}

// NewAppInstances returns the repository of the client that the installation registered.
func NewAppInstances(db *store.DB, v *store.Vault) identity.AppInstanceRepository {
	return appInstances{db: db, vault: v}
}

func (s appInstances) List(ctx context.Context) ([]identity.AppInstance, error) {
	return vault.All[appInstanceRow](s.vault, sqldb.InOrg(ctx, s.db, core.InstallationOrgID))
}

func (s appInstances) Save(ctx context.Context, i identity.AppInstance) (err error) {
	row := appInstanceRow{
		OrgID: core.InstallationOrgID, ID: i.ID, Issuer: i.Issuer, ClientID: i.Client.ID, SecretExpiresAt: sqldb.At(i.Client.ExpiresAt),
		RedirectURI: i.RedirectURI, Status: i.Status, RegisteredAt: sqldb.At(i.RegisteredAt),
	}
	if row.SealedClientSecret, err = vault.Seal(ctx, s.vault, row.cell(), i.Client.Secret); err != nil {
		return err
	}
	err = sqldb.Upsert(sqldb.Query(ctx, s.db), row, []string{"org_id", "id"},
		"issuer", "client_id", "sealed_client_secret", "secret_expires_at", "redirect_uri", "status", "registered_at")
	return sqldb.OnDuplicate(err, identity.ErrAppInstanceInvalid.WithMessage("this installation has an app instance already"))
}

type appInstanceRow struct {
	OrgID              core.OrgID
	ID                 core.ID
	Issuer             identity.Issuer
	ClientID           identity.ClientID
	SealedClientSecret *string
	SecretExpiresAt    sqldb.Millis
	RedirectURI        string
	Status             identity.AppInstanceStatus
	RegisteredAt       sqldb.Millis
}

func (appInstanceRow) TableName() string { return "app_instances" }

func (r appInstanceRow) cell() vault.Cell {
	return vault.Cell{Table: r.TableName(), Column: "sealed_client_secret", OrgID: r.OrgID, ID: r.ID}
}

func (r appInstanceRow) Unseal(v *store.Vault) (identity.AppInstance, error) {
	secret, err := vault.Unseal(v, r.cell(), r.SealedClientSecret)
	return identity.AppInstance{
		ID: r.ID, Issuer: r.Issuer, Client: identity.ProviderClient{ID: r.ClientID, Secret: secret, ExpiresAt: r.SecretExpiresAt.Time()},
		RedirectURI: r.RedirectURI, Status: r.Status, RegisteredAt: r.RegisteredAt.Time(),
	}, err
}
