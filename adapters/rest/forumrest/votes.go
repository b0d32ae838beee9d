package forumrest

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// Voting is the service behind the vote routes.
type Voting interface {
	VoteOnPost(ctx context.Context, actor core.ActorContext, id forum.PostID, direction forum.Direction) (forum.Ballot, error)
	WithdrawFromPost(ctx context.Context, actor core.ActorContext, id forum.PostID) (forum.Ballot, error)
	VoteOnComment(ctx context.Context, actor core.ActorContext, id forum.CommentID, direction forum.Direction) (forum.Ballot, error)
	WithdrawFromComment(ctx context.Context, actor core.ActorContext, id forum.CommentID) (forum.Ballot, error)
}

type voteHandlers struct{ voting Voting }

func (h voteHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Forum votes"}
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/posts/{id}/vote",
		Op: forum.OpVoteOnPost, Summary: "Vote on a post, in place of an opposite vote",
	}, h.voteOnPost)
	handleWrite(group, route.Spec{
		Method: http.MethodDelete, Path: "/forum/posts/{id}/vote",
		Op: forum.OpWithdrawPostVote, Summary: "Withdraw your vote on a post",
	}, h.withdrawFromPost)
	handleWrite(group, route.Spec{
		Method: http.MethodPost, Path: "/forum/comments/{id}/vote",
		Op: forum.OpVoteOnComment, Summary: "Vote on a comment, in place of an opposite vote",
	}, h.voteOnComment)
	handleWrite(group, route.Spec{
		Method: http.MethodDelete, Path: "/forum/comments/{id}/vote",
		Op: forum.OpWithdrawCommentVote, Summary: "Withdraw your vote on a comment",
	}, h.withdrawFromComment)
}

type castForumVote struct {
	Direction forum.Direction `json:"direction" example:"up"`
}

type forumVote struct {
	Score     int             `json:"score" doc:"The new score of the post or the comment."`
	Direction forum.Direction `json:"direction,omitempty" doc:"Absent once the vote is withdrawn."`
}

func showVote(b forum.Ballot) forumVote { return forumVote{Score: b.Score, Direction: b.Direction} }

func (h voteHandlers) voteOnPost(ctx context.Context, r route.Request[postPath, castForumVote]) (forumVote, error) {
	ballot, err := h.voting.VoteOnPost(ctx, r.Actor, r.Params.ID, r.Body.Direction)
	return showVote(ballot), err
}

func (h voteHandlers) withdrawFromPost(ctx context.Context, r route.Request[postPath, route.None]) (forumVote, error) {
	ballot, err := h.voting.WithdrawFromPost(ctx, r.Actor, r.Params.ID)
	return showVote(ballot), err
}

func (h voteHandlers) voteOnComment(ctx context.Context, r route.Request[commentPath, castForumVote]) (forumVote, error) {
	ballot, err := h.voting.VoteOnComment(ctx, r.Actor, r.Params.ID, r.Body.Direction)
	return showVote(ballot), err
}

func (h voteHandlers) withdrawFromComment(ctx context.Context, r route.Request[commentPath, route.None]) (forumVote, error) {
	ballot, err := h.voting.WithdrawFromComment(ctx, r.Actor, r.Params.ID)
	return showVote(ballot), err
}
