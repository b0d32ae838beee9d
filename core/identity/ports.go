package identity

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// OrgRepository stores orgs.
type OrgRepository interface {
	// Create fails with ErrSlugTaken, after which the transaction can go on.
	Create(ctx context.Context, org Org) error
	// Get and GetForUpdate fail with ErrOrgNotFound.
	Get(ctx context.Context, id core.OrgID) (Org, error)
	GetForUpdate(ctx context.Context, id core.OrgID) (Org, error)
	Update(ctx context.Context, org Org) error
}

// MemberRepository stores people's memberships, and agents. A user of another
// org is [ErrMemberNotFound].
type MemberRepository interface {
	// Create fails with ErrAlreadyMember or ErrAgentNameTaken.
	Create(ctx context.Context, member Member) error
	Get(ctx context.Context, org core.OrgID, id core.UserID) (Member, error)
	// GetMany returns those of the users who are members, in the order of their IDs.
	GetMany(ctx context.Context, org core.OrgID, ids []core.UserID) ([]Member, error)
	GetByEmail(ctx context.Context, org core.OrgID, email core.Email) (Member, error)
	// GetForUpdate also keeps other writers from changing any member of the org
	// until the transaction ends, so that CountRole stays true.
	GetForUpdate(ctx context.Context, org core.OrgID, id core.UserID) (Member, error)
	// List returns members in the order of their IDs. An empty kind lists all.
	List(ctx context.Context, org core.OrgID, kind core.ActorKind, window core.Window) ([]Member, error)
	// CountRole counts the members who have exactly this role.
	CountRole(ctx context.Context, org core.OrgID, role core.Role) (int, error)
	// Update fails with ErrAgentNameTaken.
	Update(ctx context.Context, member Member) error
	// Delete removes the member, with their keys and sessions in that org.
	Delete(ctx context.Context, member Member) error
}

// InviteRepository stores invites. One of another org is [ErrInviteNotFound].
type InviteRepository interface {
	Create(ctx context.Context, invite Invite, token TokenHash) error
	Get(ctx context.Context, org core.OrgID, id InviteID) (Invite, error)
	// List returns invites newest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Invite, error)
	// Delete fails with ErrInviteNotFound if another writer deleted it first.
	Delete(ctx context.Context, invite Invite) error
}

// APIKeyRepository stores API keys. One of another org is [ErrAPIKeyNotFound].
type APIKeyRepository interface {
	Create(ctx context.Context, key APIKey, token TokenHash) error
	Get(ctx context.Context, org core.OrgID, id core.CredentialID) (APIKey, error)
	// GetForUpdate also keeps other writers from the key until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id core.CredentialID) (APIKey, error)
	// List returns keys newest first. An empty user lists everyone's.
	List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]APIKey, error)
	Update(ctx context.Context, key APIKey) error
	Delete(ctx context.Context, key APIKey) error
}

// SessionRepository stores logins.
type SessionRepository interface {
	Create(ctx context.Context, session Session, token TokenHash) error
	// List returns a member's sessions that are live at now, newest first.
	List(ctx context.Context, org core.OrgID, user core.UserID, now time.Time, window core.Window) ([]Session, error)
	// Delete fails with ErrSessionNotFound.
	Delete(ctx context.Context, org core.OrgID, id core.CredentialID) error
	// DeleteOfMember returns how many sessions it ended.
	DeleteOfMember(ctx context.Context, org core.OrgID, user core.UserID) (int, error)
}

// AccountRepository stores accounts. They span orgs, so it works without one.
// Its lookups fail with [ErrAccountNotFound].
type AccountRepository interface {
	// Create fails with ErrEmailTaken, or for a second operator with ErrAlreadySetUp.
	Create(ctx context.Context, account Account) error
	GetByEmail(ctx context.Context, email core.Email) (Account, error)
	// GetForUpdate also keeps other writers from the account until the transaction ends.
	GetForUpdate(ctx context.Context, id core.UserID) (Account, error)
	GetOperator(ctx context.Context) (Account, error)
	Update(ctx context.Context, account Account) error
	// Memberships returns the account's orgs in the order it joined them.
	Memberships(ctx context.Context, id core.UserID) ([]Membership, error)
}

// CredentialRepository finds who holds a token, before any org is known.
type CredentialRepository interface {
	// FindAPIKey fails with ErrAPIKeyNotFound.
	FindAPIKey(ctx context.Context, token TokenHash) (Grant, error)
	// FindSession fails with ErrSessionNotFound.
	FindSession(ctx context.Context, token TokenHash) (Grant, error)
	RecordUse(ctx context.Context, org core.OrgID, credential core.Credential, at time.Time) error
}

// InviteFinder finds an invite by its token, before any org is known.
type InviteFinder interface {
	// FindInvite fails with ErrInviteNotFound.
	FindInvite(ctx context.Context, token TokenHash) (Invite, error)
}

// SessionPurger ends logins across orgs. Its methods return how many they ended.
type SessionPurger interface {
	// PurgeAccount ends every session of one person, but for the one to keep.
	PurgeAccount(ctx context.Context, user core.UserID, keep core.CredentialID) (int, error)
	PurgeAll(ctx context.Context) (int, error)
	PurgeExpired(ctx context.Context, now time.Time) (int, error)
}

// PasswordHasher hashes passwords, slowly on purpose.
type PasswordHasher interface {
	Hash(ctx context.Context, password core.Secret) (PasswordHash, error)
	// Matches takes as long for an empty hash, which matches nothing, as for a real one.
	Matches(ctx context.Context, hash PasswordHash, password core.Secret) (bool, error)
}

// TokenSource makes secrets that cannot be guessed.
type TokenSource interface {
	NewToken() core.Secret
}

// Throttle counts attempts by key.
type Throttle interface {
	// Take counts an attempt, unless limit were made in the present window: then
	// it returns how long remains of that.
	Take(key string, limit int, window time.Duration) (wait time.Duration)
	// Refund takes back one counted attempt.
	Refund(key string)
}

// ProjectDirectory is what identity needs to know of an org's projects.
type ProjectDirectory interface {
	// Confirm fails with a not-found error unless the actor reaches the project.
	Confirm(ctx context.Context, actor core.ActorContext, project core.ProjectID) error
}
