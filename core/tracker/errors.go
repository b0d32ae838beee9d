package tracker

import "github.com/guildhall-hq/guildhall/core"

// The tracker's own failures.
var (
	ErrProjectNotFound = core.NewError(core.KindNotFound, "PROJECT_NOT_FOUND", "no such project")
	ErrProjectKeyTaken = core.NewError(core.KindAlreadyExists, "PROJECT_KEY_TAKEN", "another project has that key")
	ErrTicketNotFound  = core.NewError(core.KindNotFound, "TICKET_NOT_FOUND", "no such ticket")
	ErrCommentNotFound = core.NewError(core.KindNotFound, "COMMENT_NOT_FOUND", "no such comment")
)

// The failures of links between tickets.
var (
	ErrDependencyCycle = core.NewError(core.KindConstraintViolation, "DEPENDENCY_CYCLE", "that would make a ticket depend on itself")
	ErrTooManyBlockers = core.NewError(core.KindConstraintViolation, "TOO_MANY_BLOCKERS", "a ticket can have at most 100 blockers")
)

// The failures of claims.
var (
	ErrAlreadyClaimed = core.NewError(core.KindConflict, "ALREADY_CLAIMED", "the ticket is claimed")
	ErrTicketNotReady = core.NewError(core.KindConflict, "TICKET_NOT_READY", "a ticket that is closed, or has an open blocker, cannot be claimed")
	ErrLeaseNotFound  = core.NewError(core.KindNotFound, "LEASE_NOT_FOUND", "no such lease")
	ErrLeaseLost      = core.NewError(core.KindConflict, "LEASE_LOST", "the lease has ended; stop working on the ticket")
)

// The failures of attachments.
var (
	ErrAttachmentNotFound = core.NewError(core.KindNotFound, "ATTACHMENT_NOT_FOUND", "no such attachment")
	ErrAttachmentTooLarge = core.NewError(core.KindTooLarge, "BODY_TOO_LARGE", "the file is too large").WithField("file", "must be at most 25 MiB")
	ErrStorageUnavailable = core.NewError(core.KindUnavailable, "STORAGE_UNAVAILABLE", "the file store is unavailable; try again shortly")
)

// The failures of time entries.
var (
	ErrTimeEntryNotFound     = core.NewError(core.KindNotFound, "TIME_ENTRY_NOT_FOUND", "no such time entry")
	ErrTimeEntrySubmitted    = core.NewError(core.KindConflict, "TIME_ENTRY_SUBMITTED", "the entry awaits review; it can be changed again if it is rejected")
	ErrTimeEntryApproved     = core.NewError(core.KindConflict, "TIME_ENTRY_APPROVED", "the entry is approved, and can no longer be changed")
	ErrTimeEntryNotSubmitted = core.NewError(core.KindConflict, "TIME_ENTRY_NOT_SUBMITTED", "only a submitted entry can be approved or rejected")
	ErrSelfApproval          = core.NewError(core.KindPermissionDenied, "SELF_APPROVAL", "another admin must approve your time")
)

// The failures of imports.
var (
	ErrInvalidImport    = core.NewError(core.KindValidation, "INVALID_IMPORT", "the file cannot be imported, and nothing was stored")
	ErrAmbiguousDate    = core.NewError(core.KindValidation, "AMBIGUOUS_DATE", "the file's dates can be read in two ways, and nothing was stored")
	ErrImportTooLarge   = core.NewError(core.KindTooLarge, "BODY_TOO_LARGE", "the file is too large")
	ErrImportInProgress = core.NewError(core.KindConflict, "IMPORT_IN_PROGRESS", "another file is being imported into the project; try again when it is done")
	ErrImportNotFound   = core.NewError(core.KindNotFound, "IMPORT_NOT_FOUND", "no import is under way")
)
