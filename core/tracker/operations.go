package tracker

import "github.com/guildhall-hq/guildhall/core"

// The operations on projects.
var (
	OpCreateProject = core.NewOperation("create-project", core.RoleMember, core.ScopeTrackerWrite).OrgWide()
	OpGetProject    = core.NewOperation("get-project", core.RoleViewer, core.ScopeTrackerRead)
	OpListProjects  = core.NewOperation("list-projects", core.RoleViewer, core.ScopeTrackerRead)
	OpUpdateProject = core.NewOperation("update-project", core.RoleMember, core.ScopeTrackerWrite)
	OpDeleteProject = core.NewOperation("delete-project", core.RoleAdmin, core.ScopeTrackerAdmin)

	opConfirmProject = core.NewOperation("confirm-project", core.RoleViewer, core.AnyScope)
)

// The operations on tickets.
var (
	OpCreateTicket = core.NewOperation("create-ticket", core.RoleReporter, core.ScopeTrackerWrite)
	OpGetTicket    = core.NewOperation("get-ticket", core.RoleViewer, core.ScopeTrackerRead)
	OpListTickets  = core.NewOperation("list-tickets", core.RoleViewer, core.ScopeTrackerRead)
	OpUpdateTicket = core.NewOperation("update-ticket", core.RoleMember, core.ScopeTrackerWrite)
	OpListActivity = core.NewOperation("list-ticket-activity", core.RoleViewer, core.ScopeTrackerRead)
	OpDeleteTicket = core.NewOperation("delete-ticket", core.RoleMember, core.ScopeTrackerWrite)
)

// The operations on comments.
var (
	OpCreateComment = core.NewOperation("create-comment", core.RoleReporter, core.ScopeTrackerWrite)
	OpGetComment    = core.NewOperation("get-comment", core.RoleViewer, core.ScopeTrackerRead)
	OpListComments  = core.NewOperation("list-comments", core.RoleViewer, core.ScopeTrackerRead)
	OpUpdateComment = core.NewOperation("update-comment", core.RoleReporter, core.ScopeTrackerWrite)
	OpDeleteComment = core.NewOperation("delete-comment", core.RoleReporter, core.ScopeTrackerWrite)
)

// The operations on blockers.
var (
	OpAddBlocker    = core.NewOperation("add-blocker", core.RoleMember, core.ScopeTrackerWrite)
	OpListBlockers  = core.NewOperation("list-blockers", core.RoleViewer, core.ScopeTrackerRead)
	OpRemoveBlocker = core.NewOperation("remove-blocker", core.RoleMember, core.ScopeTrackerWrite)
)

// The operations on claims.
var (
	OpClaimTicket  = core.NewOperation("claim-ticket", core.RoleMember, core.ScopeTrackerWrite)
	OpClaimNext    = core.NewOperation("claim-next-ticket", core.RoleMember, core.ScopeTrackerWrite)
	OpRenewLease   = core.NewOperation("renew-lease", core.RoleMember, core.ScopeTrackerWrite).Bookkeeping()
	OpReleaseLease = core.NewOperation("release-lease", core.RoleMember, core.ScopeTrackerWrite)

	opSweepClaims = core.NewOperation("sweep-claims", core.RoleViewer, core.ScopeInstanceAdmin)
)

// The operations on attachments.
var (
	OpUploadAttachment   = core.NewOperation("upload-attachment", core.RoleReporter, core.ScopeTrackerWrite)
	OpGetAttachment      = core.NewOperation("get-attachment", core.RoleViewer, core.ScopeTrackerRead)
	OpListAttachments    = core.NewOperation("list-attachments", core.RoleViewer, core.ScopeTrackerRead)
	OpDownloadAttachment = core.NewOperation("download-attachment", core.RoleViewer, core.ScopeTrackerRead)
	OpDeleteAttachment   = core.NewOperation("delete-attachment", core.RoleReporter, core.ScopeTrackerWrite)

	opDiscardBlobs = core.NewOperation("discard-blobs", core.RoleViewer, core.ScopeInstanceAdmin)
)

// The operations on files of tickets and time.
var (
	OpImport            = core.NewOperation("import-file", core.RoleAdmin, core.ScopeTrackerAdmin)
	OpGetImportProgress = core.NewOperation("get-import-progress", core.RoleAdmin, core.ScopeTrackerAdmin)
	OpExportTickets     = core.NewOperation("export-tickets", core.RoleViewer, core.ScopeTrackerRead)

	opSweepImports = core.NewOperation("sweep-imports", core.RoleViewer, core.ScopeInstanceAdmin)
)

// The operations on time.
var (
	OpCreateTimeEntry  = core.NewOperation("create-time-entry", core.RoleMember, core.ScopeTrackerWrite)
	OpGetTimeEntry     = core.NewOperation("get-time-entry", core.RoleViewer, core.ScopeTrackerRead)
	OpListTimeEntries  = core.NewOperation("list-time-entries", core.RoleViewer, core.ScopeTrackerRead)
	OpUpdateTimeEntry  = core.NewOperation("update-time-entry", core.RoleMember, core.ScopeTrackerWrite)
	OpDeleteTimeEntry  = core.NewOperation("delete-time-entry", core.RoleMember, core.ScopeTrackerWrite)
	OpSubmitTimeEntry  = core.NewOperation("submit-time-entry", core.RoleMember, core.ScopeTrackerWrite)
	OpApproveTimeEntry = core.NewOperation("approve-time-entry", core.RoleAdmin, core.ScopeTrackerAdmin)
	OpRejectTimeEntry  = core.NewOperation("reject-time-entry", core.RoleAdmin, core.ScopeTrackerAdmin)
	OpReportTime       = core.NewOperation("report-time", core.RoleViewer, core.ScopeTrackerRead)
)
