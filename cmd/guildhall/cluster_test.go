package main_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/blob/blobtest"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

const (
	serverRoles = "--roles=server"
	workerRoles = "--roles=worker,controller"
)

// cluster is nodes that share only a database, a bucket and a master key.
type cluster struct {
	bucket           blobtest.Bucket
	servers, workers []node
}

func startCluster(t *testing.T) cluster {
	config, c := storetest.Postgres(t), cluster{bucket: blobtest.NewBucket(t)}
	start := func(roles string) node {
		config.Dir = t.TempDir()
		// A busy machine can take longer than a node allows to open many connections at once.
		return install(t, config).withBucket(c.bucket.Config).
			with(unlimited, "PGCONNECT_TIMEOUT=60", "GUILDHALL_MASTER_KEY=dGhlIGtleSB0aGF0IGV2ZXJ5IG5vZGUgaXMgZ2l2ZW4=").serve(roles, allowLoopback)
	}
	for range 2 {
		c.servers, c.workers = append(c.servers, start(serverRoles)), append(c.workers, start(workerRoles))
	}
	return c
}

// serversFor returns the servers for use in a subtest.
func (c cluster) serversFor(t *testing.T) []node {
	servers := slices.Clone(c.servers)
	for i := range servers {
		servers[i].t = t
	}
	return servers
}

func TestTwoServersAndTwoWorkersActAsOne(t *testing.T) {
	t.Parallel()
	c := startCluster(t)
	operator := c.servers[0].newOrg()

	for name, check := range map[string]func(*testing.T, ...node){
		"claims":         checkFiftyAgentsDrainAProject,
		"budgets":        checkFiftyCallsAgainstABudget,
		"revocation":     checkRevocation,
		"token refresh":  checkOneRefresh,
		"periodic tasks": checkEachLapseIsRecordedOnce,
	} {
		t.Run(name, func(t *testing.T) { check(t, c.serversFor(t)...) })
	}
	t.Run("settings", func(t *testing.T) {
		operator.reportingTo(t).put("/settings/log_level", object{"value": "debug"}).want(200)
		for _, n := range slices.Concat(c.servers, c.workers) {
			eventually(t, "the node logs every request", func() bool {
				n.stranger().with("X-Request-Id", "after-the-change").atRoot().get("/healthz")
				return n.stderr.count("after-the-change") > 0
			})
		}
		operator.on(c.serversFor(t)[1]).delete("/settings/log_level").want(204)
	})
	t.Run("rolling restart", func(t *testing.T) { checkRollingRestart(t, c) })
}

func checkEachLapseIsRecordedOnce(t *testing.T, nodes ...node) {
	owner := nodes[0].newOrg()
	project, want := owner.newProject(), map[string]int{}
	for i := range 20 {
		id := owner.newTicket(project, nil).ID
		owner.on(nodes[i%2]).post("/tickets/"+id+"/claim", object{"ttl_seconds": 1}).want(200)
		want[id] = 1
	}

	lapses := map[string]int{}
	eventually(t, "every claim is swept", func() bool {
		clear(lapses)
		for _, entry := range allOf[auditEntry](owner, "/audit?actor_id="+string(core.SystemUserID)+"&project_id="+project) {
			lapses[entry.EntityID]++
		}
		return len(lapses) == len(want)
	})
	storetest.WantEqual(t, lapses, want)
}

func checkRollingRestart(t *testing.T, c cluster) {
	servers := c.serversFor(t)
	owner, far := servers[0].newOrg(), newTallyingReceiver(t)
	hook, holder := owner.newWebhook(far.url, "ticket.create"), owner.newTicket(owner.newProject(), nil)
	file := owner.attach(holder.Key, textFile).id()
	w := owner.startWriters(slices.Clone(servers)...)
	restart := func(n node, roles string) node {
		w.awaitProgress()
		storetest.Must(t, n.stop())
		w.awaitProgress()
		n.t = t
		return n.serve(roles, allowLoopback)
	}

	for i := range servers {
		restart(c.workers[i], workerRoles)
		servers[i] = restart(servers[i], serverRoles)
		w.replace(i, servers[i])
	}

	w.awaitProgress()
	w.wantNothingLost(noAnswer)
	owner.client = owner.on(servers[1])
	eventually(t, "every event is delivered", func() bool { return len(owner.deliveries(hook.ID, "?status=pending")) == 0 })
	storetest.WantEqual(t, slices.Collect(maps.Values(far.counts())), slices.Repeat([]int{1}, len(w.tickets)+1))
	storetest.WantEqual(t, owner.get("/attachments/"+file+"/content").want(200).body, textFile.content)
	owner.delete("/attachments/" + file).want(204)
	owner.wantBackgroundWork(c.bucket.Keys)
}
