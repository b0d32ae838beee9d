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
	// FindAppKey and FindAppClient fail with ErrAppGrantNotFound.
	FindAppKey(ctx context.Context, token TokenHash) (Grant, error)
	// FindAppClient returns the grant that the person with this identity gave a client.
	FindAppClient(ctx context.Context, person ProviderIdentity, client ClientID) (Grant, error)
	RecordUse(ctx context.Context, org core.OrgID, credential core.Credential, at time.Time) error
}

// InviteFinder finds an invite for someone who is not yet in its org.
type InviteFinder interface {
	// FindInvite fails with ErrInviteNotFound.
	FindInvite(ctx context.Context, token TokenHash) (Invite, error)
	// FindInviteFor returns an org's newest invite for an address that is live at
	// now. It fails with ErrInviteNotFound.
	FindInviteFor(ctx context.Context, org core.OrgID, email core.Email, now time.Time) (Invite, error)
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

// ToolDirectory is what identity needs to know of a member's outside tools.
type ToolDirectory interface {
	// Confirm fails with a not-found error unless the actor has the tool's source.
	Confirm(ctx context.Context, actor core.ActorContext, tool core.ToolName) error
}

// PolicySource gives the operator's settings as they stand.
type PolicySource interface {
	Policy() Policy
}

// Provider is the installation's OpenID Connect provider. Each method may fail with
// [ErrSignOnUnavailable] or [ErrSignOnMisconfigured].
type Provider interface {
	// Register makes a client, by RFC 7591.
	Register(ctx context.Context, redirectURI string) (ProviderClient, error)
	// LoginURL returns where a person signs on. It fails if the provider is down now.
	LoginURL(ctx context.Context, client ProviderClient, handshake Handshake) (string, error)
	// Redeem trades a code for a checked ID token. It fails with ErrSignOnFailed.
	Redeem(ctx context.Context, client ProviderClient, handshake Handshake, code core.Secret) (Profile, ProviderToken, error)
	// Refresh fails with ErrSignOnFailed if the token is revoked or has expired.
	Refresh(ctx context.Context, client ProviderClient, refresh core.Secret) (ProviderToken, error)
	// Inspect checks an access token's signature, issuer and expiry. It fails with core.ErrUnauthenticated.
	Inspect(ctx context.Context, token core.Secret) (AccessToken, error)
	// Exchange trades another client's access token for one that is meant for this
	// client, by RFC 8693, and inspects that. It fails with core.ErrUnauthenticated.
	Exchange(ctx context.Context, client ProviderClient, token core.Secret) (AccessToken, error)
}

// AccessTokenCache remembers accepted access tokens until they expire.
type AccessTokenCache interface {
	// Load calls accept for a token that it does not hold, once for all who ask at
	// the same time. It keeps no failure.
	Load(ctx context.Context, token TokenHash, accept func(context.Context) (AccessToken, error)) (AccessToken, error)
}

// AppInstanceRepository stores the client that the installation registered.
type AppInstanceRepository interface {
	// List returns all that are stored, which should be one at most.
	List(ctx context.Context) ([]AppInstance, error)
	// Save stores an instance in place of the one with its ID. A second one fails with ErrAppInstanceInvalid.
	Save(ctx context.Context, instance AppInstance) error
}

// SignOnRepository stores sign-ons and the attempts at them. They belong to the
// installation, since a login can move between orgs.
type SignOnRepository interface {
	CreateAttempt(ctx context.Context, attempt SignOnAttempt) error
	// TakeAttempt deletes an attempt and returns it. It fails with ErrInvalidSignOnState.
	TakeAttempt(ctx context.Context, secret TokenHash) (SignOnAttempt, error)

	Create(ctx context.Context, signOn SignOn) error
	// Get fails with ErrSessionNotFound.
	Get(ctx context.Context, id core.ID) (SignOn, error)
	Update(ctx context.Context, signOn SignOn) error
	// Delete also ends every login that rests on the sign-on.
	Delete(ctx context.Context, id core.ID) error
	// DeleteUnused removes the attempts made before cutoff, and the sign-ons made
	// before it on which no login rests.
	DeleteUnused(ctx context.Context, cutoff time.Time) error
}

// LinkRepository stores links. They span orgs, so it works without one.
type LinkRepository interface {
	// Create fails with ErrAlreadyLinked if the identity has a link, or the account has one to that issuer.
	Create(ctx context.Context, link Link) error
	// Get and FindAccount fail with ErrLinkNotFound.
	Get(ctx context.Context, user core.UserID, issuer Issuer) (Link, error)
	FindAccount(ctx context.Context, who ProviderIdentity) (Account, error)
	Delete(ctx context.Context, link Link) error
}

// LinkPurger undoes an account's links to every provider.
type LinkPurger interface {
	// PurgeLinks returns how many there were.
	PurgeLinks(ctx context.Context, user core.UserID) (int, error)
}

// NewcomerRepository stores those who await an admin. One of another org is [ErrNewcomerNotFound].
type NewcomerRepository interface {
	// Save keeps the org's newcomer with that identity if it has one, so that an admin
	// approves the profile that they read.
	Save(ctx context.Context, newcomer Newcomer) error
	// GetForUpdate also keeps other writers from the newcomer until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id NewcomerID) (Newcomer, error)
	// List returns newcomers newest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Newcomer, error)
	// Delete removes the org's newcomer with that identity, if there is one.
	Delete(ctx context.Context, org core.OrgID, who ProviderIdentity) error
	// DeleteBefore removes the older newcomers of every org.
	DeleteBefore(ctx context.Context, cutoff time.Time) error
}

// OrgFinder finds the org that someone who is not yet in it names.
type OrgFinder interface {
	// FindOrg returns the installation's first org for an empty slug. It fails with ErrOrgNotFound.
	FindOrg(ctx context.Context, slug Slug) (Org, error)
}

// AccessRequestRepository stores apps' requests. One of another org is [ErrAccessRequestNotFound].
type AccessRequestRepository interface {
	// Create does not ask whether the org exists.
	Create(ctx context.Context, request AccessRequest, secret TokenHash) error
	Get(ctx context.Context, org core.OrgID, id AccessRequestID) (AccessRequest, error)
	// GetForUpdate also keeps other writers from the request until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id AccessRequestID) (AccessRequest, error)
	// Find returns the request that has both the ID and the secret, before any org is known.
	Find(ctx context.Context, id AccessRequestID, secret TokenHash) (AccessRequest, error)
	// Update stores the decision.
	Update(ctx context.Context, request AccessRequest) error
	// DeleteDrafts removes every org's drafts that expired before cutoff.
	DeleteDrafts(ctx context.Context, cutoff time.Time) error
}

// AppGrantRepository stores grants. One of another org is [ErrAppGrantNotFound].
type AppGrantRepository interface {
	// Create fails with ErrClientGranted if the person has a grant for that client in any org.
	Create(ctx context.Context, grant AppGrant) error
	Get(ctx context.Context, org core.OrgID, id core.CredentialID) (AppGrant, error)
	GetByClient(ctx context.Context, org core.OrgID, user core.UserID, client ClientID) (AppGrant, error)
	// List returns grants newest first. An empty user lists everyone's.
	List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]AppGrant, error)
	// SetKey fails with ErrKeyCollected unless the grant is there and has no key.
	SetKey(ctx context.Context, grant AppGrant, token TokenHash) error
	// Delete fails with ErrAppGrantNotFound if another writer deleted it first.
	Delete(ctx context.Context, grant AppGrant) error
}
