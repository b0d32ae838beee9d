package forum

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityComment is a comment's type in the audit log.
const EntityComment core.EntityType = "forum_comment"

const maxCommentLength = 2_000

// CommentID identifies a comment.
type CommentID core.ID

// Comment is a remark on a post, or a reply to another comment on it.
type Comment struct {
	ID     CommentID
	OrgID  core.OrgID
	PostID PostID
	// ParentID is empty unless the comment is a reply.
	ParentID   CommentID
	AuthorID   core.UserID
	AuthorKind core.ActorKind
	Content    string
	Score      int
	// Deleted marks the placeholder that keeps a deleted comment's replies in
	// their thread. It has no author, content or score, and shows only in lists.
	Deleted   bool
	Version   core.Version
	CreatedAt time.Time
	UpdatedAt time.Time
}

// CreateComment is the input of [CommentService.Create].
type CreateComment struct {
	PostID   PostID
	ParentID CommentID
	Content  string
}

// UpdateComment is the input of [CommentService.Update].
type UpdateComment struct {
	ID      CommentID
	Version core.Optional[core.Version]
	Content core.Optional[string]
}

// Thread chooses among the comments on one post.
type Thread struct {
	PostID PostID
	// Parent, when set, leaves only that comment's direct replies or, when set to
	// nothing, only the comments that are not replies.
	Parent core.Optional[CommentID]
}

// Position returns the comment's place in a list.
func (c Comment) Position() core.Position { return core.Position{ID: core.ID(c.ID)} }

func newComment(actor core.ActorContext, in CreateComment, id core.ID, now time.Time) (Comment, error) {
	return Comment{
		ID:         CommentID(id),
		OrgID:      actor.OrgID,
		PostID:     in.PostID,
		ParentID:   in.ParentID,
		AuthorID:   actor.UserID,
		AuthorKind: actor.Kind,
		Content:    in.Content,
		Version:    1,
		CreatedAt:  now,
		UpdatedAt:  now,
	}.checked()
}

// living takes the result of a lookup, and counts a placeholder as not found.
func living(c Comment, err error) (Comment, error) {
	if err == nil && c.Deleted {
		return Comment{}, ErrCommentNotFound
	}
	return c, err
}

func (c Comment) updated(in UpdateComment, now time.Time) (Comment, error) {
	if err := c.Version.Require(in.Version); err != nil {
		return Comment{}, err
	}
	c.Content = in.Content.Or(c.Content)
	c.Version, c.UpdatedAt = c.Version+1, now
	return c.checked()
}

func (c Comment) checked() (Comment, error) {
	var check core.Check
	c.Content = check.Text("content", c.Content, 1, maxCommentLength)
	return c, check.Err()
}

func (c Comment) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("content", c.Content), core.Field("parent_id", c.ParentID)}
}

func (c Comment) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityComment, c.ID, action, changes).Under(EntityPost, core.ID(c.PostID))
}
