package forum

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityPost is a post's type in the audit log.
const EntityPost core.EntityType = "forum_post"

const maxPostLength = 10_000

// PostID identifies a post.
type PostID core.ID

// Post is something that a member shares with the org.
type Post struct {
	ID         PostID
	OrgID      core.OrgID
	AuthorID   core.UserID
	AuthorKind core.ActorKind
	Content    string
	Score      int
	// CommentCount includes replies, but no placeholder.
	CommentCount int
	// Version and UpdatedAt follow edits, not votes or comments.
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreatePost is the input of [PostService.Create].
type CreatePost struct {
	Content string
}

// UpdatePost is the input of [PostService.Update].
type UpdatePost struct {
	ID      PostID
	Version core.Optional[core.Version]
	Content core.Optional[string]
}

func newPost(actor core.ActorContext, in CreatePost, id core.ID, now time.Time) (Post, error) {
	return Post{
		ID:         PostID(id),
		OrgID:      actor.OrgID,
		AuthorID:   actor.UserID,
		AuthorKind: actor.Kind,
		Content:    in.Content,
		Version:    1,
		CreatedAt:  now,
		UpdatedAt:  now,
	}.checked()
}

func (p Post) updated(in UpdatePost, now time.Time) (Post, error) {
	if err := p.Version.Require(in.Version); err != nil {
		return Post{}, err
	}
	p.Content = in.Content.Or(p.Content)
	p.Version, p.UpdatedAt = p.Version+1, now
	return p.checked()
}

func (p Post) checked() (Post, error) {
	var check core.Check
	p.Content = check.Text("content", p.Content, 1, maxPostLength)
	return p, check.Err()
}

func (p Post) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("content", p.Content)}
}

func (p Post) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityPost, p.ID, action, changes)
}
