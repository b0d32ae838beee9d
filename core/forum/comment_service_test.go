package forum_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func commentEntry(actor core.ActorContext, action core.Action, id forum.CommentID, changes ...core.Change) core.AuditEntry {
	return servicetest.Entry(actor, action, "forum_comment", id, changes...).Under("forum_post", core.ID(post.ID))
}

func (f *fixture) findComment(found forum.Comment) {
	f.then(f.comments.EXPECT().Get(anyCtx, org, comment.ID), found)
}

func (f *fixture) lockComment(found forum.Comment) {
	f.then(f.comments.EXPECT().GetForUpdate(anyCtx, org, comment.ID), found)
}

func (f *fixture) recount(comments int) {
	counted := post
	counted.CommentCount = comments
	f.then(f.posts.EXPECT().Update(anyCtx, counted))
}

func TestCreateCommentOrReply(t *testing.T) {
	content := strings.Repeat("é", 2_000)
	for _, parent := range []forum.CommentID{"", comment.ID} {
		want := forum.Comment{
			ID: firstID, OrgID: org, PostID: post.ID, ParentID: parent, AuthorID: agent.UserID, AuthorKind: core.ActorAgent,
			Content: content, Version: 1, CreatedAt: now, UpdatedAt: now,
		}
		f, got := succeeds(t, func(f *fixture) (forum.Comment, error) {
			f.pass(agent)
			if f.lockPost(); parent != "" {
				f.findComment(comment)
			}
			f.then(f.comments.EXPECT().Create(anyCtx, want))
			f.recount(3)
			return f.commentService().Create(f.ctx, agent, forum.CreateComment{PostID: post.ID, ParentID: parent, Content: content})
		})

		servicetest.WantEqual(t, got, want)
		changes := []core.Change{servicetest.Added("content", `"`+content+`"`)}
		if parent != "" {
			changes = append(changes, servicetest.Added("parent_id", `"`+string(parent)+`"`))
		}
		f.WantAudit(commentEntry(agent, core.ActionCreate, firstID, changes...))
	}
}

func TestCreateCommentRefuses(t *testing.T) {
	for name, tt := range map[string]struct {
		content string
		parent  forum.Comment
		want    error
		field   string
	}{
		"too much content":         {strings.Repeat("a", 2_001), forum.Comment{}, core.ErrInvalidContent, "content"},
		"a deleted parent":         {"Yes", placeholder, forum.ErrCommentNotFound, "parent_id"},
		"a parent on another post": {"Yes", forum.Comment{ID: comment.ID, PostID: firstID}, forum.ErrParentMismatch, "parent_id"},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.pass(agent)
			if f.lockPost(); tt.parent.ID != "" {
				f.findComment(tt.parent)
			}

			_, err := f.commentService().Create(f.ctx, agent, forum.CreateComment{PostID: post.ID, ParentID: tt.parent.ID, Content: tt.content})

			f.WantFailure(err, tt.want, tt.field)
		})
	}
}

func TestGetCommentFindsNoPlaceholder(t *testing.T) {
	f, got := succeeds(t, func(f *fixture) (forum.Comment, error) {
		f.findComment(comment)
		return f.commentService().Get(f.ctx, viewer, comment.ID)
	})
	servicetest.WantEqual(t, got, comment)

	f.findComment(placeholder)
	f.WantFailure(errOf(f.commentService().Get(f.ctx, viewer, comment.ID)), forum.ErrCommentNotFound)
}

func TestListCommentsAndReplies(t *testing.T) {
	f, thread := newFixture(t), forum.Thread{PostID: post.ID}
	f.posts.EXPECT().Get(anyCtx, org, post.ID).Return(post, nil).AnyTimes()
	f.comments.EXPECT().Get(anyCtx, org, comment.ID).Return(placeholder, nil).AnyTimes()
	expect := func(window core.Window, found []forum.Comment) {
		f.then(f.comments.EXPECT().List(anyCtx, org, thread, window), found)
	}

	servicetest.WantPaging(f.Fixture, comment, forum.Comment{}, core.ID(comment.ID), expect, func(page core.PageRequest) (core.Page[forum.Comment], error) {
		return f.commentService().List(f.ctx, viewer, thread, page)
	})
	thread.Parent = core.Set(comment.ID)
	servicetest.WantPaging(f.Fixture, comment, forum.Comment{}, core.ID(comment.ID), expect, func(page core.PageRequest) (core.Page[forum.Comment], error) {
		return f.commentService().Replies(f.ctx, viewer, comment.ID, page)
	})

	f.posts.EXPECT().Get(anyCtx, org, forum.PostID("")).Return(forum.Post{}, forum.ErrPostNotFound)
	f.WantFailure(errOf(f.commentService().List(f.ctx, viewer, forum.Thread{}, core.PageRequest{})), forum.ErrPostNotFound)
	f.comments.EXPECT().Get(anyCtx, org, forum.CommentID("")).Return(forum.Comment{}, forum.ErrCommentNotFound)
	f.WantFailure(errOf(f.commentService().Replies(f.ctx, viewer, "", core.PageRequest{})), forum.ErrCommentNotFound)
}

func TestUpdateComment(t *testing.T) {
	want := comment
	want.Content, want.Version, want.UpdatedAt = "Better", 4, now
	f, got := succeeds(t, func(f *fixture) (forum.Comment, error) {
		f.pass(author)
		f.lockComment(comment)
		f.then(f.comments.EXPECT().Update(anyCtx, want))
		return f.commentService().Update(f.ctx, author, forum.UpdateComment{ID: comment.ID, Content: core.Set("Better")})
	})
	servicetest.WantEqual(t, got, want)
	f.WantAudit(commentEntry(author, core.ActionUpdate, comment.ID, servicetest.Changed("content", `"A remark"`, `"Better"`)))

	for name, tt := range fruitlessEdits {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.pass(tt.actor)
			f.lockComment(comment)

			_, err := f.commentService().Update(f.ctx, tt.actor, forum.UpdateComment{ID: comment.ID, Version: tt.version, Content: tt.content})

			f.WantFailure(err, tt.want, tt.fields...)
		})
	}
}

func TestDeleteComment(t *testing.T) {
	reach := func(f *fixture, actor core.ActorContext) *gomock.Call {
		f.pass(actor)
		f.findComment(comment)
		return f.lockPost()
	}
	f, _ := succeeds(t, func(f *fixture) (struct{}, error) {
		reach(f, author)
		f.lockComment(comment)
		f.then(f.comments.EXPECT().Delete(anyCtx, comment))
		f.recount(1)
		return done(f.commentService().Delete(f.ctx, author, comment.ID))
	})
	f.WantAudit(commentEntry(author, core.ActionDelete, comment.ID, servicetest.Removed("content", `"A remark"`)))

	f = newFixture(t)
	reach(f, agent)
	f.lockComment(comment)
	f.WantFailure(f.commentService().Delete(f.ctx, agent, comment.ID), core.ErrNotOwner)

	reach(f, admin)
	f.lockComment(placeholder)
	f.WantFailure(f.commentService().Delete(f.ctx, admin, comment.ID), forum.ErrCommentNotFound)

	reach(f, author).Return(forum.Post{}, forum.ErrPostNotFound)
	f.WantFailure(f.commentService().Delete(f.ctx, author, comment.ID), forum.ErrCommentNotFound)
}
