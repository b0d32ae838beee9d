package wire

import (
	"path/filepath"
	"time"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/blob"
	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/interchange"
	"github.com/guildhall-hq/guildhall/adapters/jobs"
	"github.com/guildhall-hq/guildhall/adapters/rest/trackerrest"
	"github.com/guildhall-hq/guildhall/adapters/store/trackerstore"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var trackerSet = wire.NewSet(
	trackerstore.NewProjects, trackerstore.NewTickets, trackerstore.NewComments,
	trackerstore.NewGraph, trackerstore.NewBlockers, trackerstore.NewLeases, trackerstore.NewLapseFinder,
	trackerstore.NewAttachments, trackerstore.NewTimeEntries, blobStore,
	trackerstore.NewImports, trackerstore.NewImportFinder, trackerstore.NewExports, interchange.NewReader, roster,
	wire.Bind(new(identity.ProjectDirectory), new(*projectService)),

	newProjectService, wire.Struct(new(tracker.ProjectDeps), "*"),
	newTicketService, wire.Struct(new(tracker.TicketDeps), "*"),
	newCommentService, wire.Struct(new(tracker.CommentDeps), "*"),
	newActivityService, wire.Struct(new(tracker.ActivityDeps), "*"),
	newBlockerService, wire.Struct(new(tracker.BlockerDeps), "*"),
	newLeaseService, wire.Struct(new(tracker.LeaseDeps), "*"),
	newAttachmentService, wire.Struct(new(tracker.AttachmentDeps), "*"),
	newTimeEntryService, wire.Struct(new(tracker.TimeEntryDeps), "*"),
	newImportService, wire.Struct(new(tracker.ImportDeps), "*"),
	newExportService, wire.Struct(new(tracker.ExportDeps), "*"),
)

type (
	projectService    = tracker.ProjectService[tracker.ProjectRepository]
	ticketService     = tracker.TicketService[tracker.TicketRepository, tracker.ProjectRepository]
	commentService    = tracker.CommentService[tracker.CommentRepository, tracker.TicketRepository]
	activityService   = tracker.ActivityService[core.AuditLogRepository, tracker.TicketRepository]
	blockerService    = tracker.BlockerService[tracker.BlockerRepository, tracker.TicketRepository]
	leaseService      = tracker.LeaseService[tracker.LeaseRepository, tracker.TicketRepository, tracker.ProjectRepository]
	attachmentService = tracker.AttachmentService[tracker.AttachmentRepository, tracker.TicketRepository]
	timeEntryService  = tracker.TimeEntryService[tracker.TimeEntryRepository, tracker.TicketRepository, tracker.ProjectRepository]
	importService     = tracker.ImportService[tracker.ImportRepository, tracker.TicketRepository, tracker.ProjectRepository]
	exportService     = tracker.ExportService[tracker.ExportRepository, tracker.ProjectRepository]
)

func newProjectService(projects tracker.ProjectRepository, deps tracker.ProjectDeps) *projectService {
	return tracker.NewProjectService(projects, deps)
}

func newTicketService(tickets tracker.TicketRepository, projects tracker.ProjectRepository, deps tracker.TicketDeps) *ticketService {
	return tracker.NewTicketService(tickets, projects, deps)
}

func newCommentService(comments tracker.CommentRepository, tickets tracker.TicketRepository, deps tracker.CommentDeps) *commentService {
	return tracker.NewCommentService(comments, tickets, deps)
}

func newActivityService(log core.AuditLogRepository, tickets tracker.TicketRepository, deps tracker.ActivityDeps) *activityService {
	return tracker.NewActivityService(log, tickets, deps)
}

func newBlockerService(blockers tracker.BlockerRepository, tickets tracker.TicketRepository, deps tracker.BlockerDeps) *blockerService {
	return tracker.NewBlockerService(blockers, tickets, deps)
}

func newLeaseService(leases tracker.LeaseRepository, tickets tracker.TicketRepository, projects tracker.ProjectRepository, deps tracker.LeaseDeps) *leaseService {
	return tracker.NewLeaseService(leases, tickets, projects, deps)
}

func newAttachmentService(attachments tracker.AttachmentRepository, tickets tracker.TicketRepository, deps tracker.AttachmentDeps) *attachmentService {
	return tracker.NewAttachmentService(attachments, tickets, deps)
}

func newTimeEntryService(entries tracker.TimeEntryRepository, tickets tracker.TicketRepository, projects tracker.ProjectRepository, deps tracker.TimeEntryDeps) *timeEntryService {
	return tracker.NewTimeEntryService(entries, tickets, projects, deps)
}

func newImportService(imports tracker.ImportRepository, tickets tracker.TicketRepository, projects tracker.ProjectRepository, deps tracker.ImportDeps) *importService {
	return tracker.NewImportService(imports, tickets, projects, deps)
}

func newExportService(exports tracker.ExportRepository, projects tracker.ProjectRepository, deps tracker.ExportDeps) *exportService {
	return tracker.NewExportService(exports, projects, deps)
}

func roster(members *memberService) tracker.Roster { return bridge.Roster(members.Roster) }

func blobStore(config Config, live *settings.Live) (tracker.BlobStore, error) {
	values := live.Values()
	if values.S3URL == "" {
		return blob.NewDisk(filepath.Join(config.DataDir, blob.Folder)), nil
	}
	return blob.NewS3(blob.S3Config{URL: values.S3URL, Region: values.S3Region, AccessKey: values.S3AccessKey, SecretKey: values.S3SecretKey})
}

func trackerOffer(s *Services) offer {
	return offer{
		routes: trackerrest.New(trackerrest.Services{
			Projects: s.Projects, Tickets: s.Tickets, Comments: s.Comments, Activity: s.Activity, Blockers: s.Blockers,
			Leases: s.Leases, Attachments: s.Attachments, TimeEntries: s.TimeEntries, TimeReports: s.TimeEntries,
			Imports: s.Imports, Exports: s.Exports,
		}),
		jobs: []core.JobHandler{tracker.JobDiscardBlobs.Handler(s.Attachments.DiscardBlobs)},
		tasks: []jobs.Task{
			{Name: "sweep-claims", Every: time.Second, Due: s.Leases.SweepDue, Run: s.Leases.Sweep},
			{Name: "sweep-imports", Every: 2 * time.Second, Due: s.Imports.SweepDue, Run: s.Imports.Sweep},
		},
	}
}
