package main_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
)

func TestEachSubsetOfRolesDoesItsShare(t *testing.T) {
	t.Parallel()
	for _, roles := range []string{"server", "worker", "controller", "server,worker", "server,controller", "worker,controller", "server,worker,controller"} {
		t.Run(roles, func(t *testing.T) {
			in := onSQLite(t)
			owner := in.serve("--roles=server").newOrg()
			project := owner.newProject()
			abandonClaim := func() string {
				key := owner.newTicket(project, nil).Key
				owner.post("/tickets/"+key+"/claim", object{"ttl_seconds": 1}).want(200)
				eventually(t, "the claim runs out", func() bool { return owner.ticket(key).Status == "todo" })
				return key
			}
			claimed := abandonClaim()
			owner.delete("/attachments/" + owner.attach(claimed, textFile).id()).want(204)

			n := in.serve("--roles=" + roles)

			n.stranger().atRoot().get("/healthz").want(200)
			n.stranger().atRoot().get("/readyz").want(200)
			serves, works, controls := strings.Contains(roles, "server"), strings.Contains(roles, "worker"), strings.Contains(roles, "controller")
			observe := func() []bool {
				return []bool{owner.on(n).atRoot().get(basePath+"/me").status == http.StatusOK, len(owner.blobsOnDisk()) == 0, owner.hasSweptClaim(claimed)}
			}
			abandonClaim() // A role that should not be running has this long to show itself.
			eventually(t, "each role has done its work, and no other", func() bool { return slices.Equal(observe(), []bool{serves, works, controls}) })
		})
	}
}

func TestThreeNodesWithOneRoleEachMakeAWhole(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		wantNoMention(t, in.serve("--roles=worker").stdout.String()+in.serve("--roles=controller").stdout.String(), "setup token")
		owner := in.serve("--roles=server").newOrg()

		owner.wantBackgroundWork(owner.blobsOnDisk)
	})
}
