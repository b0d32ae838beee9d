package toolhubstore

import (
	"context"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const forCallback sqldb.Purpose = "oauth_callback"

type authorizationFinder sealedStore

// NewAuthorizationFinder returns the lookup of authorizations by state.
func NewAuthorizationFinder(db *store.DB, v *store.Vault) toolhub.AuthorizationFinder {
	return authorizationFinder{db: db, vault: v}
}

func (s authorizationFinder) Find(ctx context.Context, state toolhub.StateHash) (toolhub.Authorization, error) {
	return sqldb.Across(ctx, s.db, forCallback, func(ctx context.Context) (toolhub.Authorization, error) {
		return vault.One[authorizationRow](s.vault, sqldb.Query(ctx, s.db).Where("state_hash = ?", state), toolhub.ErrInvalidState)
	})
}

func (s tokens) Begin(ctx context.Context, a toolhub.Authorization) (err error) {
	row := authorizationRow{
		OrgID: a.OrgID, ID: a.ConnectionID, AuthConfigID: a.AuthConfigID, StateHash: a.State, ExpiresAt: sqldb.At(a.ExpiresAt),
		StarterID: a.Starter.UserID, StarterName: a.Starter.Name, StarterKind: a.Starter.Kind,
		CredentialID: a.Starter.CredentialID, OnBehalfOf: a.Starter.OnBehalfOf,
	}
	row.SealedHandshake, err = sealJSON(ctx, s.vault, row.cell(), storedHandshake{
		Issuer: newStoredIssuer(a.Handshake.Issuer), RedirectURI: a.Handshake.RedirectURI, Verifier: a.Handshake.Verifier.Reveal(),
	})
	if err != nil {
		return err
	}
	return upsert(ctx, s.db, row)
}

func (s tokens) End(ctx context.Context, a toolhub.Authorization) error {
	return sqldb.Affected(sqldb.ByID(ctx, s.db, a.OrgID, a.ConnectionID).Where("state_hash = ?", a.State).Delete(&authorizationRow{}), toolhub.ErrInvalidState)
}

type authorizationRow struct {
	OrgID           core.OrgID
	ID              toolhub.ConnectionID
	AuthConfigID    toolhub.AuthConfigID
	StateHash       toolhub.StateHash
	SealedHandshake *string
	StarterID       core.UserID
	StarterName     string
	StarterKind     core.ActorKind
	CredentialID    core.CredentialID
	OnBehalfOf      core.UserID
	ExpiresAt       sqldb.Millis
}

func (authorizationRow) TableName() string { return "mcp_authorizations" }

func (r authorizationRow) cell() vault.Cell {
	return vault.Cell{Table: r.TableName(), Column: "sealed_handshake", OrgID: r.OrgID, ID: core.ID(r.ID)}
}

func (r authorizationRow) Unseal(v *store.Vault) (toolhub.Authorization, error) {
	stored, err := unsealJSON[storedHandshake](v, r.cell(), r.SealedHandshake)
	return toolhub.Authorization{
		OrgID: r.OrgID, ConnectionID: r.ID, AuthConfigID: r.AuthConfigID, State: r.StateHash, ExpiresAt: r.ExpiresAt.Time(),
		Handshake: toolhub.Handshake{Issuer: stored.Issuer.issuer(), RedirectURI: stored.RedirectURI, Verifier: core.Secret(stored.Verifier)},
		Starter:   toolhub.Starter{UserID: r.StarterID, Name: r.StarterName, Kind: r.StarterKind, CredentialID: r.CredentialID, OnBehalfOf: r.OnBehalfOf},
	}, err
}

type storedHandshake struct {
	Issuer      storedIssuer `json:"issuer"`
	RedirectURI string       `json:"redirect_uri"`
	Verifier    string       `json:"verifier"`
}
