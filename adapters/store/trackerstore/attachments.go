package trackerstore

import (
	"context"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

type attachments struct{ db *store.DB }

// NewAttachments returns the repository of attachments.
func NewAttachments(db *store.DB) tracker.AttachmentRepository { return attachments{db: db} }

func (s attachments) Create(ctx context.Context, attachment tracker.Attachment) error {
	return sqldb.Query(ctx, s.db).Create(new(newAttachmentRow(attachment))).Error
}

func (s attachments) Get(ctx context.Context, reach core.Reach, id tracker.AttachmentID) (tracker.Attachment, error) {
	return sqldb.One[attachmentRow](s.within(ctx, reach).Where("id = ?", id), tracker.ErrAttachmentNotFound)
}

func (s attachments) List(ctx context.Context, reach core.Reach, ticket tracker.TicketID, window core.Window) ([]tracker.Attachment, error) {
	return sqldb.All[attachmentRow](sqldb.OldestFirst(s.within(ctx, reach).Where("ticket_id = ?", ticket), "id", window))
}

func (s attachments) Delete(ctx context.Context, attachment tracker.Attachment) error {
	return sqldb.Affected(sqldb.ByID(ctx, s.db, attachment.OrgID, attachment.ID).Delete(&attachmentRow{}), tracker.ErrAttachmentNotFound)
}

// BlobPaths returns where every org's attachments are, in an SQLite database.
func BlobPaths(ctx context.Context, db *store.DB) (paths []tracker.BlobPath, err error) {
	err = sqldb.Query(ctx, db).Raw("SELECT concat_ws('/', org_id, project_id, ticket_id, id) FROM attachments ORDER BY 1").Scan(&paths).Error
	return paths, err
}

func (s attachments) within(ctx context.Context, reach core.Reach) *gorm.DB {
	return sqldb.InReach(ctx, s.db, reach, "project_id")
}

type attachmentRow struct {
	OrgID      core.OrgID
	ID         tracker.AttachmentID
	ProjectID  core.ProjectID
	TicketID   tracker.TicketID
	UploaderID core.UserID
	FileName   string
	MediaType  string
	Size       int64
	SHA256     string `gorm:"column:sha256"`
	CreatedAt  sqldb.Millis
}

func (attachmentRow) TableName() string { return "attachments" }

func newAttachmentRow(a tracker.Attachment) attachmentRow {
	return attachmentRow{
		OrgID:      a.OrgID,
		ID:         a.ID,
		ProjectID:  a.ProjectID,
		TicketID:   a.TicketID,
		UploaderID: a.UploaderID,
		FileName:   a.FileName,
		MediaType:  a.MediaType,
		Size:       a.Size,
		SHA256:     a.SHA256,
		CreatedAt:  sqldb.At(a.CreatedAt),
	}
}

func (r attachmentRow) Entity() tracker.Attachment {
	return tracker.Attachment{
		OrgID:      r.OrgID,
		ID:         r.ID,
		ProjectID:  r.ProjectID,
		TicketID:   r.TicketID,
		UploaderID: r.UploaderID,
		FileName:   r.FileName,
		MediaType:  r.MediaType,
		Size:       r.Size,
		SHA256:     r.SHA256,
		CreatedAt:  r.CreatedAt.Time(),
	}
}
