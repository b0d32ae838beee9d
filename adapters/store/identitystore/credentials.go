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

// Every request makes one of these two queries, so they are written and read by hand.
const (
	grantHolder = `m.org_id, m.user_id, m.kind, m.name, coalesce(m.email, ''), m.role, coalesce(a.operator, false)`
	grantJoins  = `c JOIN members m ON m.org_id = c.org_id AND m.user_id = c.user_id
		LEFT JOIN accounts a ON a.id = m.user_id WHERE c.token_hash = ?`

	apiKeyGrant = `SELECT c.id, coalesce(c.expires_at, 0), coalesce(c.last_used_at, 0), coalesce(c.role_ceiling, ''),
		c.scopes, c.project_ids, ` + grantHolder + ` FROM api_keys ` + grantJoins
	sessionGrant = `SELECT c.id, c.expires_at, c.last_used_at, '', '[]', NULL, ` + grantHolder + ` FROM sessions ` + grantJoins
)

type credentials struct{ db *store.DB }

// NewCredentials returns the lookup of API keys and logins by token.
func NewCredentials(db *store.DB) identity.CredentialRepository { return credentials{db: db} }

func (s credentials) FindAPIKey(ctx context.Context, token identity.TokenHash) (identity.Grant, error) {
	return s.find(ctx, core.CredentialAPIKey, apiKeyGrant, token, identity.ErrAPIKeyNotFound)
}

func (s credentials) FindSession(ctx context.Context, token identity.TokenHash) (identity.Grant, error) {
	return s.find(ctx, core.CredentialSession, sessionGrant, token, identity.ErrSessionNotFound)
}

func (s credentials) RecordUse(ctx context.Context, org core.OrgID, credential core.Credential, at time.Time) error {
	table := apiKeyRow{}.TableName()
	if credential.Kind == core.CredentialSession {
		table = sessionRow{}.TableName()
	}
	return sqldb.ByID(ctx, s.db, org, credential.ID).Table(table).UpdateColumn("last_used_at", sqldb.At(at)).Error
}

func (s credentials) find(ctx context.Context, kind core.CredentialKind, query string, token identity.TokenHash, notFound error) (identity.Grant, error) {
	return sqldb.Across(ctx, s.db, forCredentials, func(ctx context.Context) (identity.Grant, error) {
		return sqldb.ScanOne(sqldb.Query(ctx, s.db).Raw(query, string(token)), notFound, func(rows *sql.Rows) (identity.Grant, error) {
			var (
				g             = identity.Grant{Credential: core.Credential{Kind: kind}}
				expires, used int64
				projects      *sqldb.List[core.ProjectID]
			)
			err := rows.Scan(
				(*string)(&g.Credential.ID), &expires, &used, (*string)(&g.Credential.RoleCeiling),
				(*sqldb.List[core.Scope])(&g.Scopes), &projects,
				(*string)(&g.Member.OrgID), (*string)(&g.Member.UserID), (*string)(&g.Member.Kind),
				&g.Member.Name, (*string)(&g.Member.Email), (*string)(&g.Member.Role), &g.Operator,
			)
			g.Credential.ExpiresAt, g.LastUsedAt = sqldb.Millis(expires).Time(), sqldb.Millis(used).Time()
			g.Projects = projectSet(projects)
			return g, err
		})
	})
}
