package forum_test

import (
	"strings"
	"testing"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func (f *fixture) lockPost() *gomock.Call {
	return f.then(f.posts.EXPECT().GetForUpdate(anyCtx, org, post.ID), post)
}

func TestCreatePost(t *testing.T) {
	content := strings.Repeat("é", 10_000)
	want := forum.Post{ID: firstID, OrgID: org, AuthorID: agent.UserID, AuthorKind: core.ActorAgent, Content: content, Version: 1, CreatedAt: now, UpdatedAt: now}

	f, got := succeeds(t, func(f *fixture) (forum.Post, error) {
		f.pass(agent)
		f.then(f.posts.EXPECT().Create(anyCtx, want))
		return f.postService().Create(f.ctx, agent, forum.CreatePost{Content: content})
	})

	servicetest.WantEqual(t, got, want)
	f.WantAudit(servicetest.Entry(agent, core.ActionCreate, "forum_post", firstID, servicetest.Added("content", `"`+content+`"`)))

	f = newFixture(t)
	f.pass(author)
	f.WantFailure(f.tryPost(content+"!"), core.ErrInvalidContent, "content")
}

func TestGetPost(t *testing.T) {
	_, got := succeeds(t, func(f *fixture) (forum.Post, error) {
		f.then(f.posts.EXPECT().Get(anyCtx, org, post.ID), post)
		return f.postService().Get(f.ctx, viewer, post.ID)
	})
	servicetest.WantEqual(t, got, post)
}

func TestAuthorOrAdminUpdatesPost(t *testing.T) {
	want := post
	want.Content, want.Version, want.UpdatedAt = "Better", 4, now
	for _, actor := range []core.ActorContext{author, admin} {
		f, got := succeeds(t, func(f *fixture) (forum.Post, error) {
			f.pass(actor)
			f.lockPost()
			f.then(f.posts.EXPECT().Update(anyCtx, want))
			return f.postService().Update(f.ctx, actor, forum.UpdatePost{ID: post.ID, Version: core.Set(post.Version), Content: core.Set("Better")})
		})

		servicetest.WantEqual(t, got, want)
		f.WantAudit(servicetest.Entry(actor, core.ActionUpdate, "forum_post", post.ID, servicetest.Changed("content", `"A lesson"`, `"Better"`)))
	}
}

// fruitlessEdits store nothing, whether they are of a post or of a comment.
var fruitlessEdits = map[string]struct {
	actor   core.ActorContext
	version core.Optional[core.Version]
	content core.Optional[string]
	want    error
	fields  []string
}{
	"no change":               {actor: author},
	"another's":               {actor: agent, want: core.ErrNotOwner},
	"without the admin scope": {actor: withScopes(admin, core.ScopeForumWrite), want: core.ErrInsufficientScope},
	"a stale version":         {actor: author, version: core.Set[core.Version](2), want: core.ErrVersionConflict, fields: []string{"version"}},
	"blank":                   {actor: author, content: core.Set(" "), want: core.ErrInvalidContent, fields: []string{"content"}},
}

func TestUpdatePostStoresNothing(t *testing.T) {
	for name, tt := range fruitlessEdits {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.pass(tt.actor)
			f.lockPost()

			_, err := f.postService().Update(f.ctx, tt.actor, forum.UpdatePost{ID: post.ID, Version: tt.version, Content: tt.content})

			f.WantFailure(err, tt.want, tt.fields...)
		})
	}
}

func TestDeletePost(t *testing.T) {
	f, _ := succeeds(t, func(f *fixture) (struct{}, error) {
		f.pass(admin)
		f.lockPost()
		f.then(f.posts.EXPECT().Delete(anyCtx, post))
		return done(f.postService().Delete(f.ctx, admin, post.ID))
	})
	f.WantAudit(servicetest.Entry(admin, core.ActionDelete, "forum_post", post.ID, servicetest.Removed("content", `"A lesson"`)))

	f = newFixture(t)
	f.pass(agent)
	f.lockPost()
	f.WantFailure(f.postService().Delete(f.ctx, agent, post.ID), core.ErrNotOwner)
}
