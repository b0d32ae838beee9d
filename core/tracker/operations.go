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
