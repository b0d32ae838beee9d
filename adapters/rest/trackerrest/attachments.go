package trackerrest

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// Attachments is the service behind the attachment routes.
type Attachments interface {
	Upload(ctx context.Context, actor core.ActorContext, in tracker.UploadAttachment) (tracker.Attachment, error)
	Get(ctx context.Context, actor core.ActorContext, id tracker.AttachmentID) (tracker.Attachment, error)
	Download(ctx context.Context, actor core.ActorContext, id tracker.AttachmentID) (tracker.Download, error)
	List(ctx context.Context, actor core.ActorContext, ref tracker.TicketRef, page core.PageRequest) (core.Page[tracker.Attachment], error)
	Delete(ctx context.Context, actor core.ActorContext, id tracker.AttachmentID) error
}

type attachmentHandlers struct{ attachments Attachments }

func (h attachmentHandlers) register(api huma.API) {
	group := route.Group{API: api, Tag: "Attachments"}
	route.Handle(group, route.Spec{
		Method: http.MethodPost, Path: "/tickets/{id}/attachments", Status: http.StatusCreated,
		Op: tracker.OpUploadAttachment, Summary: "Attach a file to a ticket",
		MaxUpload: tracker.MaxAttachmentSize, Timeout: tracker.MaxUploadTime,
	}, h.upload)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/tickets/{id}/attachments",
		Op: tracker.OpListAttachments, Summary: "List a ticket's attachments, oldest first",
	}, h.list)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/attachments/{id}",
		Op: tracker.OpGetAttachment, Summary: "Describe an attachment",
	}, h.get)
	route.Handle(group, route.Spec{
		Method: http.MethodGet, Path: "/attachments/{id}/content",
		Op: tracker.OpDownloadAttachment, Summary: "Download an attachment",
		Timeout: tracker.MaxUploadTime,
	}, h.download)
	route.Handle(group, route.Spec{
		Method: http.MethodDelete, Path: "/attachments/{id}",
		Op: tracker.OpDeleteAttachment, Summary: "Delete your attachment or, as an admin, any",
	}, h.delete)
}

type attachmentPath struct {
	ID tracker.AttachmentID `path:"id"`
}

type attachment struct {
	ID          tracker.AttachmentID `json:"id"`
	TicketID    tracker.TicketID     `json:"ticket_id"`
	UploaderID  core.UserID          `json:"uploader_id"`
	FileName    string               `json:"filename" doc:"As the uploader gave it. Do not use it as a path."`
	ContentType string               `json:"content_type" doc:"As the uploader gave it."`
	Size        int64                `json:"size"`
	SHA256      string               `json:"sha256"`
	CreatedAt   time.Time            `json:"created_at"`
}

func showAttachment(a tracker.Attachment) attachment {
	return attachment{
		ID:          a.ID,
		TicketID:    a.TicketID,
		UploaderID:  a.UploaderID,
		FileName:    a.FileName,
		ContentType: a.MediaType,
		Size:        a.Size,
		SHA256:      a.SHA256,
		CreatedAt:   a.CreatedAt,
	}
}

func (h attachmentHandlers) upload(ctx context.Context, r route.Request[ticketPath, route.Upload]) (attachment, error) {
	uploaded, err := h.attachments.Upload(ctx, r.Actor, tracker.UploadAttachment{
		Ticket:    r.Params.Ticket,
		FileName:  r.Body.Name,
		MediaType: r.Body.MediaType,
		Content:   r.Body.Content,
	})
	return showAttachment(uploaded), err
}

func (h attachmentHandlers) list(ctx context.Context, r route.Request[ticketPaging, route.None]) (route.List[attachment], error) {
	page, err := h.attachments.List(ctx, r.Actor, r.Params.Ticket, r.Params.Page())
	return route.ListOf(page, showAttachment), err
}

func (h attachmentHandlers) get(ctx context.Context, r route.Request[attachmentPath, route.None]) (attachment, error) {
	found, err := h.attachments.Get(ctx, r.Actor, r.Params.ID)
	return showAttachment(found), err
}

func (h attachmentHandlers) download(ctx context.Context, r route.Request[attachmentPath, route.None]) (route.File, error) {
	opened, err := h.attachments.Download(ctx, r.Actor, r.Params.ID)
	a := opened.Attachment
	return route.File{Name: a.FileName, MediaType: a.MediaType, Size: a.Size, Content: opened.Content}, err
}

func (h attachmentHandlers) delete(ctx context.Context, r route.Request[attachmentPath, route.None]) (route.None, error) {
	return route.None{}, h.attachments.Delete(ctx, r.Actor, r.Params.ID)
}
