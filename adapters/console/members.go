package console

import (
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

var memberScreens = []screen{
	{path: "/members", view: showMembers, forms: map[string]handler{
		"/invites": invite, "/invites/:invite/delete": withdrawInvite, "/:member": updateMember, "/:member/delete": removeMember,
		"/newcomers/:newcomer": approveNewcomer, "/newcomers/:newcomer/delete": denyNewcomer,
	}},
	{path: "/agents", view: showAgents, forms: map[string]handler{"": createAgent, "/:agent": updateAgent, "/:agent/delete": deleteAgent}},
}

func showMembers(r *request) page {
	invites := allIfAllowed(r, identity.OpListInvites, r.Identity.Invites.List)
	var newcomers core.Page[identity.Newcomer]
	if r.may(identity.OpListNewcomers) {
		// Anyone whom the provider knows can add to this list, so the page shows only its start.
		newcomers = ask(r, r.Identity.Newcomers.List, core.PageRequest{Limit: core.MaxPageSize})
	}
	return page{title: "Members", section: "/members", body: r.membersPage(onePage(r, r.Identity.Members.List), invites, newcomers.Items)}
}

// governs reports whether the visitor outranks a role enough to give it or take it away.
func (r *request) governs(role core.Role) bool {
	return r.Actor.HasRole(core.RoleOwner) || !role.AtLeast(core.RoleAdmin)
}

func (r *request) roleChoice(kind core.ActorKind, role core.Role) field {
	return choice("role", "Role", named(slices.DeleteFunc(core.Roles(), func(role core.Role) bool {
		return !r.governs(role) || kind == core.ActorAgent && role == core.RoleOwner
	}))).is(role)
}

func invite(r *request) string {
	r.issued = ask(r, r.Identity.Invites.Create, identity.CreateInvite{Email: value[core.Email](r, "email"), Role: value[core.Role](r, "role")}).Token
	return ""
}

func withdrawInvite(r *request) string {
	tell(r, r.Identity.Invites.Delete, identity.InviteID(r.param("invite")))
	return "/members"
}

func updateMember(r *request) string {
	ask(r, r.Identity.Members.Update, identity.UpdateMember{
		UserID: core.UserID(r.param("member")), Name: change[string](r, "name"), Role: change[core.Role](r, "role"),
	})
	return "/members"
}

func removeMember(r *request) string {
	tell(r, r.Identity.Members.Remove, core.UserID(r.param("member")))
	return "/members"
}

func showAgents(r *request) page {
	return page{title: "Agents", section: "/agents", body: r.agentsPage(onePage(r, r.Identity.Agents.List))}
}

func (r *request) agentFields(agent identity.Member) []field {
	return []field{
		line("name", "Name").is(agent.Name).needed().half(),
		r.roleChoice(core.ActorAgent, agent.Role).half(),
		line("profile", "Profile").is(agent.Profile).help("For runs: a profile from the server's settings file. Leave it empty for an agent that only uses a key."),
	}
}

func createAgent(r *request) string {
	ask(r, r.Identity.Agents.Create, identity.CreateAgent{Name: r.text("name"), Role: value[core.Role](r, "role"), Profile: r.text("profile")})
	return "/agents"
}

func updateAgent(r *request) string {
	ask(r, r.Identity.Agents.Update, identity.UpdateAgent{
		ID: core.UserID(r.param("agent")), Name: change[string](r, "name"), Role: change[core.Role](r, "role"), Profile: change[string](r, "profile"),
	})
	return "/agents"
}

func deleteAgent(r *request) string {
	tell(r, r.Identity.Agents.Delete, core.UserID(r.param("agent")))
	return "/agents"
}
