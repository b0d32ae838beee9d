package console

import (
	"errors"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

var appScreens = []screen{
	{path: "/apps", view: showApps, forms: map[string]handler{"/:grant/delete": revokeApp}},
	{path: "/apps/requests/:request", view: showAccessRequest, forms: map[string]handler{"/approve": approveAccess, "/deny": denyAccess}},
}

var accessOutcomes = map[identity.AccessRequestStatus]string{
	identity.AccessApproved: "This request is approved. You can go back to the app.",
	identity.AccessDenied:   "This request was denied, and the app has no access.",
	identity.AccessFailed:   "This request failed, because it names a project or a tool that its approver does not have. The app must ask again.",
	identity.AccessExpired:  "This request has expired. The app must ask again.",
}

func showApps(r *request) page {
	return page{title: "Apps", section: "/apps", body: r.appsPage(onePage(r, where(r.Identity.AppGrants.List, "")))}
}

func revokeApp(r *request) string {
	tell(r, r.Identity.AppGrants.Revoke, core.CredentialID(r.param("grant")))
	return "/apps"
}

func (r *request) accessRequestID() identity.AccessRequestID {
	return identity.AccessRequestID(r.param("request"))
}

func reviewPath(id identity.AccessRequestID) string { return path("apps", "requests", id) }

func showAccessRequest(r *request) page {
	asked := ask(r, r.Identity.AccessRequests.Get, r.accessRequestID())
	if errors.Is(r.err, identity.ErrAccessRequestNotFound) {
		r.err = identity.ErrAccessRequestNotFound.WithMessage("this org has no such request. If it is for another of yours, switch to that under Account and open the link again")
	}
	return page{title: "Access request", section: "/apps", body: r.accessRequestPage(asked)}
}

func (r *request) approvedRoleChoice(requested core.Role) field {
	highest := requested.LoweredTo(r.Actor.Role)
	roles := slices.DeleteFunc(core.Roles(), func(role core.Role) bool { return !highest.AtLeast(role) })
	return choice("approved_role", "Role to give it", named(roles)).is(highest).help("It never has a higher role than you have.")
}

// projectName names a project that an app asks for, which need not exist.
func (r *request) projectName(id core.ProjectID) string {
	if at := slices.IndexFunc(r.everyProject(), func(p tracker.Project) bool { return p.ID == id }); at >= 0 {
		return r.projects[at].Name
	}
	return "Unknown project"
}

func approveAccess(r *request) string {
	ask(r, r.Identity.AccessRequests.Approve, identity.ApproveAccess{ID: r.accessRequestID(), Role: value[core.Role](r, "approved_role")})
	return reviewPath(r.accessRequestID())
}

func denyAccess(r *request) string {
	ask(r, r.Identity.AccessRequests.Deny, r.accessRequestID())
	return reviewPath(r.accessRequestID())
}
