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

type tokens sealedStore

// NewTokens returns the repository of OAuth tokens.
func NewTokens(db *store.DB, v *store.Vault) toolhub.TokenRepository { return tokens{db: db, vault: v} }

func (s tokens) Get(ctx context.Context, org core.OrgID, id toolhub.ConnectionID) (toolhub.Token, error) {
	return vault.One[tokenRow](s.vault, sqldb.ByID(ctx, s.db, org, id), toolhub.ErrAuthorizationRequired)
}

func (s tokens) Save(ctx context.Context, token toolhub.Token) error {
	row, err := s.seal(ctx, token)
	if err != nil {
		return err
	}
	return upsert(ctx, s.db, row)
}

func (s tokens) Replace(ctx context.Context, before, after toolhub.Token) error {
	row, err := s.seal(ctx, after)
	if err != nil {
		return err
	}
	return sqldb.Update(s.exactly(ctx, before), row, "serial", "sealed_token", "expires_at")
}

func (s tokens) Discard(ctx context.Context, token toolhub.Token) error {
	return s.exactly(ctx, token).Delete(&tokenRow{}).Error
}

func (s tokens) exactly(ctx context.Context, token toolhub.Token) *gorm.DB {
	return sqldb.ByID(ctx, s.db, token.OrgID, token.ConnectionID).Where("serial = ?", token.Serial)
}

func (s tokens) seal(ctx context.Context, t toolhub.Token) (row tokenRow, err error) {
	row = tokenRow{
		OrgID: t.OrgID, ID: t.ConnectionID, AuthConfigID: t.AuthConfigID, Serial: t.Serial,
		ExpiresAt: sqldb.At(t.Bearer.ExpiresAt), AuthorizedAt: sqldb.At(t.AuthorizedAt),
	}
	row.SealedToken, err = sealJSON(ctx, s.vault, row.cell(), storedToken{
		Issuer: newStoredIssuer(t.Issuer), Access: t.Bearer.Access.Reveal(), Refresh: t.Bearer.Refresh.Reveal(),
	})
	return row, err
}

type tokenRow struct {
	OrgID        core.OrgID
	ID           toolhub.ConnectionID
	AuthConfigID toolhub.AuthConfigID
	Serial       core.ID
	SealedToken  *string
	ExpiresAt    sqldb.Millis
	AuthorizedAt sqldb.Millis
}

func (tokenRow) TableName() string { return "mcp_tokens" }

func (r tokenRow) cell() vault.Cell {
	return vault.Cell{Table: r.TableName(), Column: "sealed_token", OrgID: r.OrgID, ID: core.ID(r.ID)}
}

func (r tokenRow) Unseal(v *store.Vault) (toolhub.Token, error) {
	stored, err := unsealJSON[storedToken](v, r.cell(), r.SealedToken)
	return toolhub.Token{
		OrgID: r.OrgID, ConnectionID: r.ID, AuthConfigID: r.AuthConfigID, Serial: r.Serial, AuthorizedAt: r.AuthorizedAt.Time(),
		Issuer: stored.Issuer.issuer(),
		Bearer: toolhub.Bearer{Access: core.Secret(stored.Access), Refresh: core.Secret(stored.Refresh), ExpiresAt: r.ExpiresAt.Time()},
	}, err
}

type storedToken struct {
	Issuer  storedIssuer `json:"issuer"`
	Access  string       `json:"access"`
	Refresh string       `json:"refresh"`
}

type storedIssuer struct {
	URL          string `json:"url"`
	TokenURL     string `json:"token_url"`
	Resource     string `json:"resource"`
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
	SecretInBody bool   `json:"secret_in_body"`
	NamesItself  bool   `json:"names_itself"`
}

func newStoredIssuer(i toolhub.Issuer) storedIssuer {
	return storedIssuer{
		URL: i.URL, TokenURL: i.TokenURL, Resource: i.Resource, SecretInBody: i.SecretInBody, NamesItself: i.NamesItself,
		ClientID: i.Client.ID, ClientSecret: i.Client.Secret.Reveal(),
	}
}

func (s storedIssuer) issuer() toolhub.Issuer {
	return toolhub.Issuer{
		URL: s.URL, TokenURL: s.TokenURL, Resource: s.Resource, SecretInBody: s.SecretInBody, NamesItself: s.NamesItself,
		Client: toolhub.Client{ID: s.ClientID, Secret: core.Secret(s.ClientSecret)},
	}
}
