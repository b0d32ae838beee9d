package git

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const (
	maxDiffBytes = 2 << 20
	checkTimeout = 20 * time.Second
	// noSuchRef is how ls-remote says that it reached the repository but found nothing.
	noSuchRef = 2
)

// Copies is a folder with one bare copy of each repo.
type Copies struct{ dir string }

// NewCopies returns the copies in a folder, which is made when first needed.
func NewCopies(dir string) Copies { return Copies{dir: dir} }

// Check reports whether the repo can be reached and has its base branch.
func Check(ctx context.Context, repo agentrun.Repo) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	found, err := hasBranch(ctx, repo, repo.BaseBranch)
	if err == nil && !found {
		err = fmt.Errorf("the repository %s has no branch %s", repo.Name, repo.BaseBranch)
	}
	return err
}

func hasBranch(ctx context.Context, repo agentrun.Repo, branch string) (bool, error) {
	_, err := command{remote: true, args: []string{"ls-remote", "--exit-code", "--", repo.Location, "refs/heads/" + branch}}.run(ctx)
	if exitedWith(err, noSuchRef) {
		return false, nil
	}
	return err == nil, err
}

// Copy is one run's view of a repo's copy. Its refs are the run's own, so runs need no lock.
type Copy struct {
	dir  string
	repo agentrun.Repo
	run  agentrun.Run
	refs string
}

// For returns a run's view of its repo.
func (c Copies) For(repo agentrun.Repo, run agentrun.Run) Copy {
	// By location, so that a name which comes to mean another repository starts afresh.
	digest := sha256.Sum256([]byte(repo.Location))
	return Copy{dir: filepath.Join(c.dir, hex.EncodeToString(digest[:8])+".git"), repo: repo, run: run, refs: "refs/runs/" + string(run.ID) + "/"}
}

func (c Copy) command(args ...string) command {
	return command{args: append([]string{"--git-dir", c.dir}, args...)}
}

func (c Copy) line(ctx context.Context, args ...string) (string, error) {
	output, err := c.command(args...).run(ctx)
	return strings.TrimSpace(output), err
}

func (c Copy) fetch(ctx context.Context, branch, as string) error {
	if err := c.create(ctx); err != nil {
		return err
	}
	fetch := c.command("fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules", "--update-shallow", "--", c.repo.Location, "+refs/heads/"+branch+":"+c.refs+as)
	fetch.remote = true
	_, err := fetch.run(ctx)
	return err
}

// create makes the copy under another name, so that it appears whole or not at all.
func (c Copy) create(ctx context.Context) error {
	if _, err := os.Stat(c.dir); err == nil {
		return nil
	}
	draft := c.dir + "." + rand.Text()
	defer os.RemoveAll(draft)
	if _, err := (command{args: []string{"init", "--quiet", "--bare", "--template=", draft}}).run(ctx); err != nil {
		return err
	}
	if err := os.Rename(draft, c.dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

// Begin fetches the base branch, and notes where the run starts: on its branch if
// an earlier run left that, so that no work is overwritten.
func (c Copy) Begin(ctx context.Context) error {
	if err := c.fetch(ctx, c.repo.BaseBranch, "base"); err != nil {
		return err
	}
	switch resumed, err := hasBranch(ctx, c.repo, c.run.Branch()); {
	case err != nil:
		return err
	case resumed:
		return c.fetch(ctx, c.run.Branch(), "start")
	}
	_, err := c.line(ctx, "update-ref", c.refs+"start", c.refs+"base")
	return err
}

// Start returns the commit from which the run began.
func (c Copy) Start(ctx context.Context) (agentrun.Commit, error) {
	commit, err := c.line(ctx, "rev-parse", "--verify", c.refs+"start")
	return agentrun.Commit(commit), err
}

// CheckOut makes a new folder a repository of its own, on the run's branch: at its
// start, or at what was last received. Nothing in it refers to the copy.
func (c Copy) CheckOut(ctx context.Context, dir string, received bool) error {
	tip := c.refs + "start"
	if received {
		tip = c.refs + "head"
	}
	branch := "refs/heads/" + c.run.Branch()
	for _, args := range [][]string{
		{"init", "--quiet", "--template=", "--initial-branch=" + c.run.Branch(), dir},
		{"-C", dir, "fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--update-head-ok", "--update-shallow", c.dir, tip + ":" + branch, c.refs + "base:refs/heads/" + c.repo.BaseBranch},
		{"-C", dir, "reset", "--quiet", "--hard"},
	} {
		if _, err := (command{args: args}).run(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Receive takes in a bundle of the agent's HEAD, and describes the change.
func (c Copy) Receive(ctx context.Context, bundle string) (agentrun.Change, error) {
	start, head := c.refs+"start", c.refs+"head"
	if _, err := c.line(ctx, "-c", "fetch.fsckObjects=true", "fetch", "--quiet", "--no-tags", "--no-write-fetch-head", bundle, "+HEAD:"+head); err != nil {
		return agentrun.Change{}, err
	}
	commit, err := c.onTopOf(ctx, start, head)
	if err != nil {
		return agentrun.Change{}, err
	}
	sinceStart, err := c.line(ctx, "diff", "--shortstat", start, head)
	if err != nil {
		return agentrun.Change{}, err
	}
	summary, err := c.line(ctx, "diff", "--shortstat", c.refs+"base..."+head)
	if err != nil {
		return agentrun.Change{}, err
	}
	show := c.command("-c", "core.quotePath=false", "diff", "--no-ext-diff", c.refs+"base..."+head)
	show.limit = maxDiffBytes
	diff, err := show.run(ctx)
	if len(diff) == maxDiffBytes {
		diff += "\n[guildhall] the diff is cut off here; the branch has all of it\n"
	}
	return agentrun.Change{Commit: agentrun.Commit(commit), Moved: true, Empty: sinceStart == "" || summary == "", Summary: summary, Diff: diff}, err
}

// onTopOf returns head's commit. If the agent rewrote history, it first puts head's
// files in a commit that follows start, so that the branch is never forced.
func (c Copy) onTopOf(ctx context.Context, start, head string) (string, error) {
	if _, err := c.line(ctx, "merge-base", "--is-ancestor", start, head); !exitedWith(err, 1) {
		commit, unread := c.line(ctx, "rev-parse", "--verify", head+"^{commit}")
		return commit, cmp.Or(err, unread)
	}
	parents := []string{"-p", start}
	// A rebase brings in the base branch, which must then count as merged.
	if shared, err := c.line(ctx, "merge-base", c.refs+"base", head); err == nil {
		if _, err := c.line(ctx, "merge-base", "--is-ancestor", shared, start); err != nil {
			parents = append(parents, "-p", shared)
		}
	}
	commit, err := c.commit(ctx, head+"^{tree}", "Work on "+c.run.TicketKey, Identity(c.run), parents...)
	if err == nil {
		_, err = c.line(ctx, "update-ref", head, commit)
	}
	return commit, err
}

func (c Copy) commit(ctx context.Context, tree, message string, identity []string, parents ...string) (string, error) {
	write := c.command(append([]string{"commit-tree", tree}, parents...)...)
	write.stdin, write.env = message, identity
	commit, err := write.run(ctx)
	return strings.TrimSpace(commit), err
}

// Push moves the run's branch, and no other, forward to a commit.
func (c Copy) Push(ctx context.Context, commit agentrun.Commit) error {
	_, err := c.push(ctx, string(commit)+":refs/heads/"+c.run.Branch())
	return err
}

func (c Copy) push(ctx context.Context, refspec string, options ...string) (string, error) {
	push := c.command(slices.Concat([]string{"push", "--porcelain", "--no-follow-tags", "--recurse-submodules=no"}, options, []string{"--", c.repo.Location, refspec})...)
	push.remote = true
	report, err := push.run(ctx)
	if err != nil {
		err = fmt.Errorf("%w: %s", err, userInfo.ReplaceAllString(strings.TrimSpace(report), "://"))
	}
	return report, err
}

// End drops the run's refs. The base stays under a shared name, so that the next fetch is small.
func (c Copy) End(ctx context.Context) error {
	if _, err := os.Stat(c.dir); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	// It fails if another run is doing the same, which serves as well.
	_, _ = c.line(ctx, "update-ref", "refs/cache/base", c.refs+"base")
	var err error
	for _, name := range []string{"base", "start", "head"} {
		_, failure := c.line(ctx, "update-ref", "-d", c.refs+name)
		err = errors.Join(err, failure)
	}
	return err
}

// Identity returns the variables under which commits are the run's agent's.
func Identity(run agentrun.Run) []string {
	name, email := signable(run.AgentName), strings.ToLower(string(run.AgentID))+"@agents.guildhall.invalid"
	return []string{"GIT_AUTHOR_NAME=" + name, "GIT_AUTHOR_EMAIL=" + email, "GIT_COMMITTER_NAME=" + name, "GIT_COMMITTER_EMAIL=" + email}
}

// signable replaces a name that git would refuse, being all punctuation.
func signable(name string) string {
	if strings.Trim(name, " \t.,:;<>\"'\\") == "" {
		return "Guildhall"
	}
	return name
}
