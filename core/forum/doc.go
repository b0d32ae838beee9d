// Package forum is where an org's people and agents share what they learn, vote
// on it, and spend the reputation that they earn.
//
// # Vocabulary
//
// A post has comments, and a comment may reply to another. The score of either is
// its up votes less its down votes. A vote moves its author's karma as it moves
// the score. Karma converts into credits, and credits redeem the rewards of the
// org's catalogue. A reward's effect is what redeeming it does. A profile holds a
// member's balance of both, and the ledger every change to it.
//
// A member's standing is whether they are banned and how much of the hourly limit
// they have used. Every write passes the [Gate], which checks it.
//
// # Invariants
//
//   - A member has at most one vote on a thing, and none on their own.
//   - A score is the sum of the votes, and of the ledger's entries for that thing.
//   - A balance is the sum of the member's entries, which never change or go.
//   - Karma may be negative. Credits never are.
//   - Deleting a post or a comment deletes its votes, and leaves all karma as it is.
//   - A reply belongs to its parent's post, and outlives its parent.
//   - A redemption, its payment and its effect commit together.
//
// # Locks
//
// A write takes at most one lock of each of these sorts, in this order, so writes
// cannot deadlock: its caller's standing, the org's bans, a post, a comment or a
// reward, a balance.
package forum
