package main_test

import (
	"fmt"
	"maps"
	"path/filepath"

	"github.com/guildhall-hq/guildhall/core"
)

// withIdleRuns declares a repository and a profile on a node that takes no run and
// has no controller, so that runs stay queued and autopilot starts none.
func (in installation) withIdleRuns() installation {
	in.t.Helper()
	writeFiles(in.t, in.dir, files{"swept.yaml": `
repositories: [{name: swept, path: unused, orgs: [acme, acme-2]}]
profiles: [{name: swept, command: [unused]}]`})
	return in.with("GUILDHALL_CONFIG="+filepath.Join(in.dir, "swept.yaml"), "GUILDHALL_MAX_RUNS=0", "GUILDHALL_ROLES=server,worker")
}

// withRunKinds adds the things of agent runs to [kinds].
func withRunKinds(all map[string]kind) map[string]kind {
	ofRun := func(field func(agentRun) string) func(*world) []string {
		return func(w *world) []string { return []string{field(as[agentRun](w.owner.get("/runs/" + w.id("runs"))))} }
	}
	maps.Copy(all, map[string]kind{
		"runs": {inProject: true, make: func(w *world) []string {
			return []string{w.owner.post("/tickets/"+w.owner.newTicket(w.id("projects"), nil).ID+"/runs", freeAgent(w)).id()}
		}},
		"run-tickets": {inProject: true, make: ofRun(func(run agentRun) string { return run.TicketID })},
		"run-agents":  {make: ofRun(func(run agentRun) string { return run.AgentID })},
		"autopilots": {inProject: true, make: func(w *world) []string {
			w.owner.put("/projects/"+w.id("projects")+"/autopilot", anyAgent(w)).want(200)
			return w.names("projects")
		}},
	})
	return all
}

// freeAgent readies the world's project for a run, and names a new agent for it.
func freeAgent(w *world) object {
	name := fmt.Sprint("coder ", serial())
	w.owner.patch("/projects/"+w.id("projects"), object{"repository": "swept"}).want(200)
	w.owner.post("/agents", object{"name": name, "role": core.RoleMember, "profile": "swept"}).id()
	return object{"agent": name}
}

func anyAgent(w *world) object {
	freeAgent(w)
	return object{}
}
