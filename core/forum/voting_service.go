package forum

import (
	"context"

	"github.com/guildhall-hq/guildhall/core"
)

// VotingService takes votes. Each commits together with the score and the author's karma.
type VotingService[V VoteRepository, L LedgerRepository] struct {
	votes  V
	ledger L
	gate   *Gate
}

// VotingDeps is what a [VotingService] needs besides its repositories.
type VotingDeps struct {
	Gate *Gate
}

// NewVotingService returns a VotingService.
func NewVotingService[V VoteRepository, L LedgerRepository](votes V, ledger L, deps VotingDeps) *VotingService[V, L] {
	return &VotingService[V, L]{votes: votes, ledger: ledger, gate: deps.Gate}
}

// VoteOnPost casts a vote, in place of an opposite one. Reporters may. It fails
// with [ErrPostNotFound], [core.ErrInvalidInput], [ErrSelfVote] or [ErrDuplicateVote].
func (s *VotingService[V, L]) VoteOnPost(ctx context.Context, actor core.ActorContext, id PostID, direction Direction) (Ballot, error) {
	return s.change(ctx, actor, OpVoteOnPost, id.Subject(), func(b Ballot) (Ballot, error) { return b.cast(direction) })
}

// WithdrawFromPost takes back the actor's vote. Reporters may. It fails with
// [ErrPostNotFound] or [ErrVoteNotFound].
func (s *VotingService[V, L]) WithdrawFromPost(ctx context.Context, actor core.ActorContext, id PostID) (Ballot, error) {
	return s.change(ctx, actor, OpWithdrawPostVote, id.Subject(), Ballot.withdrawn)
}

// VoteOnComment casts a vote, in place of an opposite one. Reporters may. It fails
// with [ErrCommentNotFound], [core.ErrInvalidInput], [ErrSelfVote] or [ErrDuplicateVote].
func (s *VotingService[V, L]) VoteOnComment(ctx context.Context, actor core.ActorContext, id CommentID, direction Direction) (Ballot, error) {
	return s.change(ctx, actor, OpVoteOnComment, id.Subject(), func(b Ballot) (Ballot, error) { return b.cast(direction) })
}

// WithdrawFromComment takes back the actor's vote. Reporters may. It fails with
// [ErrCommentNotFound] or [ErrVoteNotFound].
func (s *VotingService[V, L]) WithdrawFromComment(ctx context.Context, actor core.ActorContext, id CommentID) (Ballot, error) {
	return s.change(ctx, actor, OpWithdrawCommentVote, id.Subject(), Ballot.withdrawn)
}

// Cast returns the actor's own votes on up to [core.MaxPageSize] posts and comments,
// leaving out those without one. Viewers may. It fails with [core.ErrInvalidInput].
func (s *VotingService[V, L]) Cast(ctx context.Context, actor core.ActorContext, subjects []Subject) (map[Subject]Direction, error) {
	if err := opListOwnVotes.Authorize(actor); err != nil {
		return nil, err
	}
	return core.Read(ctx, s.gate.deps.Runner, actor, opListOwnVotes, func(ctx context.Context) (map[Subject]Direction, error) {
		var check core.Check
		if check.Between("subjects", len(subjects), 0, core.MaxPageSize); check.Err() != nil {
			return nil, check.Err()
		}
		return s.votes.Cast(ctx, actor.OrgID, actor.UserID, subjects)
	})
}

func (s *VotingService[V, L]) change(ctx context.Context, actor core.ActorContext, op core.Operation, subject Subject, step func(Ballot) (Ballot, error)) (Ballot, error) {
	return write(ctx, s.gate, actor, op, func(ctx context.Context, w *core.Work) (Ballot, error) {
		before, err := s.votes.GetForUpdate(ctx, actor.OrgID, subject, actor.UserID)
		if err != nil {
			return Ballot{}, err
		}
		after, err := step(before)
		if err != nil {
			return Ballot{}, err
		}
		// The lock puts the author's entries in the order in which they commit.
		if _, err := s.ledger.BalanceForUpdate(ctx, actor.OrgID, after.AuthorID); err != nil {
			return Ballot{}, err
		}
		action, reason := before.change(after)
		entry := newEntry(w, actor.OrgID, after.AuthorID, reason, Balance{Karma: after.Score - before.Score}, subject)
		if err := s.ledger.Append(ctx, entry); err != nil {
			return Ballot{}, err
		}
		w.Audit(after.audit(actor, action, core.Diff(before.snapshot(), after.snapshot())))
		return after, s.votes.Save(ctx, after)
	})
}
