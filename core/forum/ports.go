package forum

import (
	"context"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// PostRepository stores posts. A post of another org is [ErrPostNotFound].
type PostRepository interface {
	Create(ctx context.Context, post Post) error
	Get(ctx context.Context, org core.OrgID, id PostID) (Post, error)
	// GetForUpdate also keeps other writers from the post until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id PostID) (Post, error)
	// List returns posts in descending order of the feed's Position, as it is at now.
	List(ctx context.Context, org core.OrgID, feed Feed, now time.Time, window core.Window) ([]Post, error)
	// Update stores all that can change but the score.
	Update(ctx context.Context, post Post) error
	// Delete removes the post, its comments, and the votes on both.
	Delete(ctx context.Context, post Post) error
}

// CommentRepository stores comments, and the placeholders of deleted ones. A
// comment of another org is [ErrCommentNotFound].
type CommentRepository interface {
	Create(ctx context.Context, comment Comment) error
	Get(ctx context.Context, org core.OrgID, id CommentID) (Comment, error)
	// GetForUpdate also keeps other writers from the comment until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id CommentID) (Comment, error)
	// List returns comments oldest first.
	List(ctx context.Context, org core.OrgID, thread Thread, window core.Window) ([]Comment, error)
	// Update stores all that can change but the score.
	Update(ctx context.Context, comment Comment) error
	// Delete removes the comment and its votes. If it has replies, a placeholder
	// stays. The caller holds the lock of the post.
	Delete(ctx context.Context, comment Comment) error
}

// VoteRepository stores votes, and the scores that they add up to.
type VoteRepository interface {
	// GetForUpdate returns the voter's ballot, and keeps other writers from its
	// subject until the transaction ends. It fails with ErrPostNotFound or
	// ErrCommentNotFound, the latter also for a placeholder.
	GetForUpdate(ctx context.Context, org core.OrgID, subject Subject, voter core.UserID) (Ballot, error)
	// Cast returns the voter's votes on those of the subjects that have one.
	Cast(ctx context.Context, org core.OrgID, voter core.UserID, subjects []Subject) (map[Subject]Direction, error)
	// Save stores the vote, or its absence, and the subject's score.
	Save(ctx context.Context, ballot Ballot) error
}

// ProfileRepository stores profiles.
type ProfileRepository interface {
	// Ensure gives the member an empty profile, unless they have one.
	Ensure(ctx context.Context, org core.OrgID, member Member) error
	// Get fails with ErrMemberNotFound for a user who has no profile in the org.
	Get(ctx context.Context, org core.OrgID, user core.UserID) (Profile, error)
	// List returns profiles in descending order of their Position.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Profile, error)
}

// LedgerRepository stores the ledger, and the balances that it adds up to.
type LedgerRepository interface {
	// BalanceForUpdate also keeps other writers from the balance until the
	// transaction ends. It fails with ErrMemberNotFound if there is no profile.
	BalanceForUpdate(ctx context.Context, org core.OrgID, user core.UserID) (Balance, error)
	// Append stores the entry, and moves the member's balance by as much.
	Append(ctx context.Context, entry LedgerEntry) error
	// List returns a member's entries newest first.
	List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]LedgerEntry, error)
}

// RewardRepository stores the catalogue. A reward of another org is [ErrRewardNotFound].
type RewardRepository interface {
	Create(ctx context.Context, reward Reward) error
	Get(ctx context.Context, org core.OrgID, id RewardID) (Reward, error)
	// GetForUpdate also keeps other writers from the reward until the transaction ends.
	GetForUpdate(ctx context.Context, org core.OrgID, id RewardID) (Reward, error)
	// List returns all rewards, oldest first.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Reward, error)
	// ListActive is List for the active rewards of some types.
	ListActive(ctx context.Context, org core.OrgID, types []RewardType, window core.Window) ([]Reward, error)
	Update(ctx context.Context, reward Reward) error
	Delete(ctx context.Context, reward Reward) error
}

// RedemptionRepository stores what members have redeemed.
type RedemptionRepository interface {
	Create(ctx context.Context, redemption Redemption) error
	// List returns a member's redemptions newest first.
	List(ctx context.Context, org core.OrgID, user core.UserID, window core.Window) ([]Redemption, error)
}

// RewardEffect is what rewards of one type do. Both methods run inside the
// caller's transaction, which a nested [core.Write] joins, so neither may call
// the network. Their errors reach the caller, and undo the write.
type RewardEffect interface {
	// Check validates the data that an admin gives a reward, which may be empty,
	// and returns it as it is to be stored.
	Check(ctx context.Context, actor core.ActorContext, data RewardData) (RewardData, error)
	// Grant gives the actor what they have paid for. It returns when that ends,
	// or the zero time if it never does.
	Grant(ctx context.Context, actor core.ActorContext, redemption Redemption) (expiresAt time.Time, err error)
}

// PerkRepository stores what the forum's own rewards grant.
type PerkRepository interface {
	// AddBadge does nothing if the member has the badge already.
	AddBadge(ctx context.Context, org core.OrgID, user core.UserID, badge Badge) error
	AddBoost(ctx context.Context, boost Boost) error
}

// BanRepository stores bans. One of another org is [ErrBanNotFound].
type BanRepository interface {
	// Lock keeps other writers from the org's bans until the transaction ends.
	Lock(ctx context.Context, org core.OrgID) error
	Get(ctx context.Context, org core.OrgID, user core.UserID) (Ban, error)
	// List returns bans in the order of their users' IDs.
	List(ctx context.Context, org core.OrgID, window core.Window) ([]Ban, error)
	// Save replaces any ban that the member has.
	Save(ctx context.Context, ban Ban) error
	Delete(ctx context.Context, ban Ban) error
}

// StandingRepository stores what decides whether a member may write.
type StandingRepository interface {
	// Lock keeps the member's other writes waiting until the transaction ends.
	Lock(ctx context.Context, org core.OrgID, user core.UserID) error
	// Get counts the boosts that last beyond now. An unknown user has the zero standing.
	Get(ctx context.Context, org core.OrgID, user core.UserID, now time.Time) (Standing, error)
	SaveUsage(ctx context.Context, org core.OrgID, user core.UserID, usage Usage) error
}

// WriteLimit says how many writes a member may make in an hour, before boosts.
type WriteLimit interface {
	// PerHour is asked on every write. Zero means that there is no limit.
	PerHour() int
}

// MemberDirectory is what the forum needs to know of an org's members.
type MemberDirectory interface {
	// Find returns those of the users who are in the actor's org.
	Find(ctx context.Context, actor core.ActorContext, users []core.UserID) (map[core.UserID]Member, error)
}
