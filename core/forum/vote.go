package forum

import (
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// EntityVote is a vote's type in the audit log, where it has the ID of its subject.
const EntityVote core.EntityType = "forum_vote"

// Direction is the way that a vote goes.
type Direction string

// The directions.
const (
	Up   Direction = "up"
	Down Direction = "down"
)

// Directions returns both directions.
func Directions() []Direction { return []Direction{Up, Down} }

var directionValues = map[Direction]int{Up: 1, Down: -1}

// Subject is the thing that a vote or a ledger entry is about.
type Subject struct {
	Type core.EntityType
	ID   core.ID
}

// Subject returns the post as the subject of a vote.
func (id PostID) Subject() Subject { return Subject{Type: EntityPost, ID: core.ID(id)} }

// Subject returns the comment as the subject of a vote.
func (id CommentID) Subject() Subject { return Subject{Type: EntityComment, ID: core.ID(id)} }

// Ballot is one member's say on a post or a comment, and how that stands.
type Ballot struct {
	OrgID   core.OrgID
	Subject Subject
	VoterID core.UserID
	// Direction is empty when the member has no vote.
	Direction Direction

	// AuthorID, Score and PostedAt are the subject's.
	AuthorID core.UserID
	Score    int
	PostedAt time.Time
}

func (b Ballot) cast(direction Direction) (Ballot, error) {
	var check core.Check
	direction = core.OneOf(&check, "direction", direction, Directions())
	switch {
	case check.Err() != nil:
		return Ballot{}, check.Err()
	case b.VoterID == b.AuthorID:
		return Ballot{}, ErrSelfVote
	case b.Direction == direction:
		return Ballot{}, ErrDuplicateVote
	}
	return b.turned(direction), nil
}

func (b Ballot) withdrawn() (Ballot, error) {
	if b.Direction == "" {
		return Ballot{}, ErrVoteNotFound
	}
	return b.turned(""), nil
}

func (b Ballot) turned(to Direction) Ballot {
	b.Score += directionValues[to] - directionValues[b.Direction]
	b.Direction = to
	return b
}

// change says what the step from b to after is called in the audit log and in the ledger.
func (b Ballot) change(after Ballot) (core.Action, LedgerReason) {
	switch {
	case b.Direction == "":
		return core.ActionCreate, ReasonVote
	case after.Direction == "":
		return core.ActionDelete, ReasonVoteWithdrawn
	}
	return core.ActionUpdate, ReasonVoteChanged
}

func (b Ballot) snapshot() core.Snapshot {
	return core.Snapshot{core.Field("direction", b.Direction)}
}

func (b Ballot) audit(actor core.ActorContext, action core.Action, changes []core.Change) core.AuditEntry {
	return core.RecordAudit(actor, EntityVote, b.Subject.ID, action, changes).Under(b.Subject.Type, b.Subject.ID)
}
