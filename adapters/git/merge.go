package git

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/guildhall-hq/guildhall/core/agentrun"
)

// updateCheckout has a folder's checked-out branch fast-forwarded with its files if
// they are clean, and the push refused if they are not.
const updateCheckout = "--receive-pack=git -c receive.denyCurrentBranch=updateInstead receive-pack"

// Squash implements [agentrun.Merger]. It needs git 2.38.
func (c Copies) Squash(ctx context.Context, repo agentrun.Repo, run agentrun.Run, message string) (agentrun.Commit, error) {
	own := c.For(repo, run)
	defer own.End(context.WithoutCancel(ctx)) //nolint:errcheck // Stale refs cost only space.
	commit, fresh, err := own.squash(ctx, message)
	if err != nil {
		return "", cmp.Or[error](conflictIn(err), agentrun.ErrWorktreeFailed.WithCause(err))
	}
	if fresh {
		if err := own.advanceBase(ctx, commit); err != nil {
			return "", err
		}
	}
	// Left behind, the branch would be where the ticket's next run starts. If it has
	// moved on, it holds other work and stays.
	branch := "refs/heads/" + run.Branch()
	_, _ = own.push(ctx, ":"+branch, "--force-with-lease="+branch+":"+string(run.Commit))
	return agentrun.Commit(commit), nil
}

func conflictIn(err error) error {
	if errors.Is(err, agentrun.ErrMergeConflict) {
		return err
	}
	return nil
}

// squash returns the commit that the base branch should be at, and whether it is a new one.
func (c Copy) squash(ctx context.Context, message string) (commit string, fresh bool, err error) {
	base, gated := c.refs+"base", string(c.run.Commit)
	if err := c.fetch(ctx, c.repo.BaseBranch, "base"); err != nil {
		return "", false, err
	}
	if _, err := c.line(ctx, "cat-file", "-e", gated); err != nil {
		if err := c.fetch(ctx, c.run.Branch(), "head"); err != nil {
			return "", false, err
		}
	}
	merged, err := c.line(ctx, "merge-tree", "--write-tree", "--name-only", "--no-messages", base, gated)
	tree, conflicts, _ := strings.Cut(merged, "\n")
	if exitedWith(err, 1) && conflicts != "" {
		return "", false, agentrun.ErrMergeConflict.WithMessage(fmt.Sprintf("%s, in %.500s", agentrun.ErrMergeConflict.Message, strings.ReplaceAll(strings.ToValidUTF8(conflicts, "?"), "\n", ", ")))
	}
	if err != nil {
		return "", false, err
	}
	tip, err := c.line(ctx, "rev-parse", base, base+"^{tree}")
	if commit, present, _ := strings.Cut(tip, "\n"); err != nil || present == tree {
		return commit, false, err
	}
	identity := append(Identity(c.run), "GIT_COMMITTER_NAME="+signable(c.run.Merge.ByName), "GIT_COMMITTER_EMAIL="+string(c.run.Merge.ByEmail))
	commit, err = c.commit(ctx, tree, message, identity, "-p", base)
	return commit, true, err
}

func (c Copy) advanceBase(ctx context.Context, commit string) error {
	var options []string
	if IsFolder(c.repo.Location) || strings.HasPrefix(c.repo.Location, "file://") {
		options = append(options, updateCheckout)
	}
	report, err := c.push(ctx, commit+":refs/heads/"+c.repo.BaseBranch, options...)
	switch {
	case err == nil:
		return nil
	case strings.Contains(report, "Working directory has"), strings.Contains(report, "Could not update working tree"):
		return agentrun.ErrPushRefused.WithMessage("the repository is a checkout with uncommitted work; commit or stash that, and merge again").WithCause(err)
	}
	return agentrun.ErrPushRefused.WithCause(err)
}
