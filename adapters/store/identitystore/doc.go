// Package identitystore keeps the identity module's data in SQL.
package identitystore

import "github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"

// The lookups that start without an org. Each has its own policies on PostgreSQL.
const (
	forAccounts       sqldb.Purpose = "accounts"
	forCredentials    sqldb.Purpose = "credentials"
	forInvites        sqldb.Purpose = "invites"
	forSessionPurge   sqldb.Purpose = "session_purge"
	forAccessRequests sqldb.Purpose = "access_requests"
	forIdentitySweep  sqldb.Purpose = "identity_sweep"
)
