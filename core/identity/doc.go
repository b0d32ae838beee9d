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
// # Invariants
//
//   - Every org has at least one owner, and an owner is always a person.
//   - Only an owner makes or unmakes an owner or an admin.
//   - No key can make a key with more role, scope, projects or lifetime.
//   - Passwords and tokens are stored only as hashes. A token is shown once.
//   - An invite proves nothing about an address, so it never sets the password
//     of an account that exists.
//   - Nothing about a credential is cached: revoking, demoting or removing takes
//     effect on the next request.
package identity
