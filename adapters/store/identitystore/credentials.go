package identitystore

import (
	"context"
	"database/sql"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

// Every request makes one of these queries, so they are written and read by hand. Each
// selects the columns that all credentials have, and then those of its own kind.
const (
	grantHolder = `m.org_id, m.user_id, m.kind, m.name, coalesce(m.email, ''), m.role, coalesce(a.operator, false)`
	grantJoins  = `c JOIN members m ON m.org_id = c.org_id AND m.user_id = c.user_id LEFT JOIN accounts a ON a.id = m.user_id`
	byHash      = ` WHERE c.token_hash = ?`

	apiKeyGrant = `SELECT c.id, coalesce(c.expires_at, 0), coalesce(c.last_used_at, 0), coalesce(c.role_ceiling, ''),
		c.scopes, c.project_ids, ` + grantHolder + ` FROM api_keys ` + grantJoins + byHash
	sessionGrant = `SELECT c.id, c.expires_at, c.last_used_at, '', '[]', NULL, ` + grantHolder + `,
		coalesce(c.sign_on_id, ''), coalesce(s.confirm_at, 0) FROM sessions ` + grantJoins + `
		LEFT JOIN sign_ons s ON s.id = c.sign_on_id` + byHash
	appGrant = `SELECT c.id, coalesce(c.expires_at, 0), coalesce(c.last_used_at, 0), c.approved_role,
		c.scopes, c.project_ids, ` + grantHolder + `, c.app_name, c.tools FROM app_grants ` + grantJoins
	byClient = ` JOIN account_links l ON l.user_id = c.user_id WHERE l.issuer = ? AND l.subject = ? AND c.client_id = ?`
)

var (
	apiKeyByHash  = sqldb.NewStatement(apiKeyGrant)
	sessionByHash = sqldb.NewStatement(sessionGrant)
	appByHash     = sqldb.NewStatement(appGrant + byHash)
	appByClient   = sqldb.NewStatement(appGrant + byClient)
)

var credentialTables = map[core.CredentialKind]string{
	core.CredentialAPIKey:   apiKeyRow{}.TableName(),
	core.CredentialSession:  sessionRow{}.TableName(),
	core.CredentialAppGrant: appGrantRow{}.TableName(),
}

type credentials struct{ db *store.DB }

// NewCredentials returns the lookup of API keys, logins and grants by token.
func NewCredentials(db *store.DB) identity.CredentialRepository { return credentials{db: db} }

func (s credentials) FindAPIKey(ctx context.Context, token identity.TokenHash) (identity.Grant, error) {
	return s.find(ctx, core.CredentialAPIKey, identity.ErrAPIKeyNotFound, apiKeyByHash, string(token))
}

func (s credentials) FindSession(ctx context.Context, token identity.TokenHash) (identity.Grant, error) {
	return s.find(ctx, core.CredentialSession, identity.ErrSessionNotFound, sessionByHash, string(token))
}

func (s credentials) FindAppKey(ctx context.Context, token identity.TokenHash) (identity.Grant, error) {
	return s.find(ctx, core.CredentialAppGrant, identity.ErrAppGrantNotFound, appByHash, string(token))
}

func (s credentials) FindAppClient(ctx context.Context, person identity.ProviderIdentity, client identity.ClientID) (identity.Grant, error) {
	return s.find(ctx, core.CredentialAppGrant, identity.ErrAppGrantNotFound, appByClient, person.Issuer, person.Subject, client)
}

func (s credentials) RecordUse(ctx context.Context, org core.OrgID, credential core.Credential, at time.Time) error {
	return sqldb.ByID(ctx, s.db, org, credential.ID).Table(credentialTables[credential.Kind]).UpdateColumn("last_used_at", sqldb.At(at)).Error
}

func (s credentials) find(ctx context.Context, kind core.CredentialKind, notFound error, query sqldb.Statement, args ...any) (identity.Grant, error) {
	return sqldb.Across(ctx, s.db, forCredentials, func(ctx context.Context) (identity.Grant, error) {
		return sqldb.ScanOne(query.With(ctx, s.db, args...), notFound, func(rows *sql.Rows) (identity.Grant, error) {
			return scanGrant(rows, kind)
		})
	})
}

func scanGrant(rows *sql.Rows, kind core.CredentialKind) (identity.Grant, error) {
	var row struct {
		expires, used, confirm int64
		projects               *sqldb.List[core.ProjectID]
		tools                  *sqldb.List[core.ToolName]
	}
	g := identity.Grant{Credential: core.Credential{Kind: kind}}
	columns := []any{
		(*string)(&g.Credential.ID), &row.expires, &row.used, (*string)(&g.Credential.RoleCeiling),
		(*sqldb.List[core.Scope])(&g.Scopes), &row.projects,
		(*string)(&g.Member.OrgID), (*string)(&g.Member.UserID), (*string)(&g.Member.Kind),
		&g.Member.Name, (*string)(&g.Member.Email), (*string)(&g.Member.Role), &g.Operator,
	}
	switch kind {
	case core.CredentialSession:
		columns = append(columns, (*string)(&g.Credential.SignOnID), &row.confirm)
	case core.CredentialAppGrant:
		columns = append(columns, &g.AppName, &row.tools)
	}
	err := rows.Scan(columns...)
	g.Credential.ExpiresAt, g.LastUsedAt, g.ConfirmAt = sqldb.Millis(row.expires).Time(), sqldb.Millis(row.used).Time(), sqldb.Millis(row.confirm).Time()
	g.Projects, g.Tools = projectSet(row.projects), toolLimit(row.tools)
	return g, err
}
