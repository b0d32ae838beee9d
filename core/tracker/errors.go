package tracker

import "github.com/guildhall-hq/guildhall/core"

// The tracker's own failures.
var (
	ErrProjectNotFound = core.NewError(core.KindNotFound, "PROJECT_NOT_FOUND", "no such project")
	ErrProjectKeyTaken = core.NewError(core.KindAlreadyExists, "PROJECT_KEY_TAKEN", "another project has that key")
	ErrTicketNotFound  = core.NewError(core.KindNotFound, "TICKET_NOT_FOUND", "no such ticket")
	ErrCommentNotFound = core.NewError(core.KindNotFound, "COMMENT_NOT_FOUND", "no such comment")
)
