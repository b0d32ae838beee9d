package forumstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// votable says where one type of subject, and the votes on it, are kept.
type votable struct {
	table, votesTable string
	notFound          error
}

var votables = map[core.EntityType]votable{
	forum.EntityPost:    {"forum_posts", "forum_post_votes", forum.ErrPostNotFound},
	forum.EntityComment: {"forum_comments", "forum_comment_votes", forum.ErrCommentNotFound},
}

type votes struct{ db *store.DB }

// NewVotes returns the repository of votes.
func NewVotes(db *store.DB) forum.VoteRepository { return votes{db: db} }

func (s votes) GetForUpdate(ctx context.Context, org core.OrgID, subject forum.Subject, voter core.UserID) (forum.Ballot, error) {
	of := votables[subject.Type]
	query := sqldb.ByID(ctx, s.db, org, subject.ID).Table(of.table).Select("author_id, score, created_at").Where("author_id IS NOT NULL")
	ballot, err := sqldb.One[subjectRow](sqldb.Locked(query), of.notFound)
	if err != nil {
		return forum.Ballot{}, err
	}
	ballot.OrgID, ballot.Subject, ballot.VoterID = org, subject, voter
	// A statement of its own, since the one that waited for the lock sees other tables as they were before.
	ballot.Direction, err = sqldb.One[voteRow](s.on(ctx, org, subject).Where("voter_id = ?", voter), nil)
	return ballot, err
}

func (s votes) Cast(ctx context.Context, org core.OrgID, voter core.UserID, subjects []forum.Subject) (map[forum.Subject]forum.Direction, error) {
	ids, cast := map[core.EntityType][]core.ID{}, map[forum.Subject]forum.Direction{}
	for _, subject := range subjects {
		ids[subject.Type] = append(ids[subject.Type], subject.ID)
	}
	for kind, of := range votables {
		if len(ids[kind]) == 0 {
			continue
		}
		var rows []voteRow
		if err := sqldb.InOrg(ctx, s.db, org).Table(of.votesTable).Where("subject_id IN ? AND voter_id = ?", ids[kind], voter).Find(&rows).Error; err != nil {
			return nil, err
		}
		for _, row := range rows {
			cast[forum.Subject{Type: kind, ID: row.SubjectID}] = row.Direction
		}
	}
	return cast, nil
}

func (s votes) Save(ctx context.Context, b forum.Ballot) error {
	if err := s.saveVote(ctx, b); err != nil {
		return err
	}
	subject := sqldb.ByID(ctx, s.db, b.OrgID, b.Subject.ID)
	if b.Subject.Type == forum.EntityPost {
		return sqldb.Update(subject, postRow{Score: b.Score, HotRank: forum.HotRank(b.Score, b.PostedAt)}, "score", "hot_rank")
	}
	return sqldb.Update(subject, commentRow{Score: b.Score}, "score")
}

func (s votes) saveVote(ctx context.Context, b forum.Ballot) error {
	if b.Direction == "" {
		return s.on(ctx, b.OrgID, b.Subject).Where("voter_id = ?", b.VoterID).Delete(&voteRow{}).Error
	}
	row := voteRow{OrgID: b.OrgID, SubjectID: b.Subject.ID, VoterID: b.VoterID, Direction: b.Direction}
	return sqldb.Upsert(sqldb.Query(ctx, s.db).Table(votables[b.Subject.Type].votesTable), row, []string{"org_id", "subject_id", "voter_id"}, "direction")
}

func (s votes) on(ctx context.Context, org core.OrgID, subject forum.Subject) *gorm.DB {
	return sqldb.InOrg(ctx, s.db, org).Table(votables[subject.Type].votesTable).Where("subject_id = ?", subject.ID)
}

// subjectRow is what posts and comments have in common.
type subjectRow struct {
	AuthorID  core.UserID
	Score     int
	CreatedAt sqldb.Millis
}

func (r subjectRow) Entity() forum.Ballot {
	return forum.Ballot{AuthorID: r.AuthorID, Score: r.Score, PostedAt: r.CreatedAt.Time()}
}

type voteRow struct {
	OrgID     core.OrgID
	SubjectID core.ID
	VoterID   core.UserID
	Direction forum.Direction
}

func (r voteRow) Entity() forum.Direction { return r.Direction }
