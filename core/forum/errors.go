package forum

import "github.com/guildhall-hq/guildhall/core"

// Things that do not exist, or not within the caller's org.
var (
	ErrPostNotFound    = core.NewError(core.KindNotFound, "POST_NOT_FOUND", "no such post")
	ErrCommentNotFound = core.NewError(core.KindNotFound, "COMMENT_NOT_FOUND", "no such comment")
	ErrVoteNotFound    = core.NewError(core.KindNotFound, "VOTE_NOT_FOUND", "you have no vote on that")
	ErrMemberNotFound  = core.NewError(core.KindNotFound, "MEMBER_NOT_FOUND", "no such member")
	ErrRewardNotFound  = core.NewError(core.KindNotFound, "REWARD_NOT_FOUND", "no such reward")
	ErrBanNotFound     = core.NewError(core.KindNotFound, "BAN_NOT_FOUND", "no such ban")
)

// The failures of replies and votes.
var (
	ErrParentMismatch = core.NewError(core.KindConstraintViolation, "PARENT_MISMATCH", "a reply must be on the same post as its parent")
	ErrDuplicateVote  = core.NewError(core.KindAlreadyExists, "DUPLICATE_VOTE", "you have already voted that way")
	ErrSelfVote       = core.NewError(core.KindConstraintViolation, "SELF_VOTE", "you cannot vote on what you wrote")
)

// The failures of spending.
var (
	ErrInvalidAmount       = core.NewError(core.KindValidation, "INVALID_AMOUNT", "the amount is not valid")
	ErrInsufficientBalance = core.NewError(core.KindConstraintViolation, "INSUFFICIENT_BALANCE", "your balance does not cover that")
)

// The failures of bans.
var (
	ErrBanned  = core.NewError(core.KindPermissionDenied, "AGENT_BANNED", "you are banned from writing in the forum")
	ErrSelfBan = core.NewError(core.KindConstraintViolation, "SELF_BAN", "you cannot ban yourself")
)
