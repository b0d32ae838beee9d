// Package identity says who is who: orgs, their members, and the credentials
// with which members prove themselves.
//
// # Vocabulary
//
// A member is a person or an agent, with one role in one org. An account is a
// person's address and password, shared by all of their memberships. A session
// is one login to one org. An API key acts as one member. The operator is the
// one account that runs the installation.
//
// The provider is the installation's OpenID Connect provider. A link joins an
// identity there to an account. A sign-on is the provider's standing word for a
// login. A newcomer has signed on and awaits an admin. The app instance is the
// client that the installation registered for itself at the provider.
//
// An outside app makes an access request; a person who approves it gives the app
// a grant, under which it acts for them.
//
// # Invariants
//
//   - Every org has at least one owner, and an owner is always a person.
//   - Only an owner makes or unmakes an owner or an admin.
//   - No key can make a key with more role, scope, projects or lifetime.
//   - Passwords and tokens are stored only as hashes. A token is shown once.
//   - An invite proves nothing about an address, so it never sets the password
//     of an account that exists.
//   - An identity is an issuer and a subject. An address never leads a sign-on to
//     an account that exists: only that account's own login links it.
//   - An access request is decided once. An app has no more than it asked for, nor
//     than its person has now, and can make no credential.
//   - Nothing about a credential is cached, but for what the provider has said of
//     a token: revoking, demoting or removing takes effect on the next request.
package identity
