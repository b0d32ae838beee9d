package forumstore_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// disagreements each count the rows that break an invariant.
var disagreements = map[string]string{
	"a balance is not the sum of its ledger": `SELECT count(*) FROM forum_profiles p WHERE org_id = ? AND (karma, credits) <>
		(SELECT coalesce(sum(karma), 0), coalesce(sum(credits), 0) FROM forum_ledger WHERE org_id = p.org_id AND user_id = p.user_id)`,
	"a post's score is not the sum of its votes and of its entries":    scoreDisagreement("post"),
	"a comment's score is not the sum of its votes and of its entries": scoreDisagreement("comment"),
	"a post miscounts its comments": `SELECT count(*) FROM forum_posts p WHERE org_id = ? AND comment_count <>
		(SELECT count(author_id) FROM forum_comments WHERE org_id = p.org_id AND post_id = p.id)`,
	"a redemption was not paid for once": `SELECT count(*) FROM forum_redemptions r WHERE org_id = ? AND -cost <>
		(SELECT coalesce(sum(credits), 0) FROM forum_ledger WHERE org_id = r.org_id AND user_id = r.user_id AND subject_id = r.id)`,
}

func scoreDisagreement(of string) string {
	return fmt.Sprintf(`SELECT count(*) FROM forum_%ss s WHERE org_id = ? AND author_id IS NOT NULL AND (
		score <> (SELECT coalesce(sum(CASE direction WHEN 'up' THEN 1 ELSE -1 END), 0) FROM forum_%[1]s_votes WHERE org_id = s.org_id AND subject_id = s.id) OR
		score <> (SELECT coalesce(sum(karma), 0) FROM forum_ledger WHERE org_id = s.org_id AND user_id = s.author_id AND subject_id = s.id))`, of)
}

func (f *fixture) wantAgreement() {
	f.t.Helper()
	for broken, query := range disagreements {
		if f.count(query) > 0 {
			f.t.Fatal(broken)
		}
	}
}

// singleAttempt is a transactor that fails a write rather than repeat it, so that a deadlock shows.
type singleAttempt struct{ *store.DB }

func (s singleAttempt) Write(ctx context.Context, org core.OrgID, fn func(context.Context) error) error {
	tried := false
	return s.DB.Write(ctx, org, func(ctx context.Context) error {
		if tried {
			return errors.New("the write deadlocked")
		}
		tried = true
		return fn(ctx)
	})
}

type ampleLimit struct{}

func (ampleLimit) PerHour() int { return math.MaxInt }

// crowd is a few admins who use the real services at random.
type crowd struct {
	*fixture
	actors   []core.ActorContext
	reward   forum.RewardID
	posting  *forum.PostService[forum.PostRepository]
	talking  *forum.CommentService[forum.CommentRepository, forum.PostRepository]
	voting   *forum.VotingService[forum.VoteRepository, forum.LedgerRepository]
	spending *forum.RewardService[forum.RewardRepository, forum.RedemptionRepository, forum.LedgerRepository]

	mu        sync.Mutex
	recent    []forum.Comment
	succeeded map[string]int
}

func newCrowd(f *fixture) *crowd {
	db := f.org.DB
	runner := core.NewRunner(core.RunnerDeps{
		Transactor: singleAttempt{db}, AuditLog: store.NewAuditLog(db), Receipts: store.NewReceipts(db), Clock: mocks.NewClock(), IDs: system.NewIDs(),
	})
	gate := forum.NewGate(forum.GateDeps{Runner: runner, Standings: f.standings, Profiles: f.profiles, Limit: ampleLimit{}})
	c := &crowd{
		fixture: f, reward: f.addReward(forum.RewardBadge, true, nil).ID, recent: make([]forum.Comment, 1), succeeded: map[string]int{},
		posting:  forum.NewPostService(f.posts, forum.PostDeps{Runner: runner, Gate: gate}),
		talking:  forum.NewCommentService(f.comments, f.posts, forum.CommentDeps{Runner: runner, Gate: gate}),
		voting:   forum.NewVotingService(f.votes, f.ledger, forum.VotingDeps{Gate: gate}),
		spending: forum.NewRewardService(f.rewards, f.redemptions, f.ledger, forum.RewardDeps{Runner: runner, Gate: gate, Effects: forum.Perks(f.perks)}),
	}
	for range 4 {
		actor := mocks.Person(core.RoleAdmin)
		actor.OrgID, actor.UserID = f.org.ID, f.addProfile(newUser()).UserID
		add(f, f.ledger.Append, f.newEntry(actor.UserID, forum.Balance{Karma: 500}))
		c.actors = append(c.actors, actor)
	}
	return c
}

// moves is what a member of the crowd may do, each as often as it is listed.
var moves = strings.Fields("post post comment comment comment reply reply delete delete-comment convert redeem" +
	strings.Repeat(" vote vote withdraw vote-comment vote-comment withdraw-comment", 4))

// step makes one move, mostly on the same few things as other steps, some of which have gone.
func (c *crowd) step(random *rand.Rand) error {
	c.mu.Lock()
	at := c.recent[max(len(c.recent)-1-random.IntN(3), 0)]
	c.mu.Unlock()
	move := moves[random.IntN(len(moves))]
	made, err := c.play(move, c.actors[random.IntN(len(c.actors))], at, forum.Directions()[random.IntN(2)])
	if errors.Is(err, core.ErrInternal) {
		return fmt.Errorf("%s: %w", move, errors.Unwrap(err))
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		if c.succeeded[move]++; made.PostID != "" {
			c.recent = append(c.recent, made)
		}
	}
	return nil
}

func (c *crowd) play(move string, actor core.ActorContext, at forum.Comment, direction forum.Direction) (made forum.Comment, err error) {
	ctx := c.t.Context()
	switch move {
	case "post":
		post, err := c.posting.Create(ctx, actor, forum.CreatePost{Content: "A post"})
		return forum.Comment{PostID: post.ID}, err
	case "comment":
		return c.talking.Create(ctx, actor, forum.CreateComment{PostID: at.PostID, Content: "A comment"})
	case "reply":
		return c.talking.Create(ctx, actor, forum.CreateComment{PostID: at.PostID, ParentID: at.ID, Content: "A reply"})
	case "vote":
		_, err = c.voting.VoteOnPost(ctx, actor, at.PostID, direction)
	case "withdraw":
		_, err = c.voting.WithdrawFromPost(ctx, actor, at.PostID)
	case "vote-comment":
		_, err = c.voting.VoteOnComment(ctx, actor, at.ID, direction)
	case "withdraw-comment":
		_, err = c.voting.WithdrawFromComment(ctx, actor, at.ID)
	case "delete":
		err = c.posting.Delete(ctx, actor, at.PostID)
	case "delete-comment":
		err = c.talking.Delete(ctx, actor, at.ID)
	case "convert":
		_, err = c.spending.Convert(ctx, actor, forum.ConvertKarma{Amount: 100})
	case "redeem":
		_, err = c.spending.Redeem(ctx, actor, forum.RedeemReward{ID: c.reward})
	}
	return made, err
}

func (c *crowd) wantEachSuccessCountedOnce() {
	c.t.Helper()
	total := 0
	for _, count := range c.succeeded {
		total += count
	}
	storetest.WantEqual(c.t, c.count("SELECT sum(writes) FROM forum_usage WHERE org_id = ?"), total)
}

func TestRandomOperationsKeepLedgerBalancesAndScoresInAgreement(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		c, random := newCrowd(f), rand.New(rand.NewPCG(1, 0))
		for step := range 600 {
			if storetest.Must(t, c.step(random)); step%10 == 9 {
				f.wantAgreement()
			}
		}
		c.wantEachSuccessCountedOnce()
		storetest.WantEqual(t, slices.Sorted(maps.Keys(c.succeeded)), slices.Compact(slices.Sorted(slices.Values(moves))))
	})
}

func TestParallelOperationsAgreeAndNeverDeadlock(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, f *fixture) {
		c := newCrowd(f)
		storetest.Must(t, errors.Join(storetest.Race(8, func(i int) (err error) {
			random := rand.New(rand.NewPCG(2, uint64(i)))
			for step := 0; step < 75 && err == nil; step++ {
				err = c.step(random)
			}
			return err
		})...))
		f.wantAgreement()
		c.wantEachSuccessCountedOnce()
	})
}
