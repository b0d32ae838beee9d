package main_test

import (
	"bufio"
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

const unavailable = "503 DATABASE_UNAVAILABLE"

// ownPostgres is a server that no other test uses.
type ownPostgres struct {
	t      *testing.T
	config store.Config
	dir    string
}

func startPostgres(t *testing.T) ownPostgres {
	// The script removes the cluster when cat's input ends, as it does if this process dies.
	script := exec.CommandContext(context.WithoutCancel(t.Context()), "../../.ci/with-postgres", "sh", "-c", `echo "$GUILDHALL_TEST_POSTGRES" && cat`)
	script.Env, script.Stderr = append(os.Environ(), "GUILDHALL_TEST_POSTGRES="), t.Output()
	input, err := script.StdinPipe()
	storetest.Must(t, err)
	printed, err := script.StdoutPipe()
	storetest.Must(t, err)
	lacking(t, "a shell", script.Start())
	t.Cleanup(func() { storetest.Must(t, errors.Join(input.Close(), script.Wait())) })
	line, _ := bufio.NewReader(printed).ReadString('\n') // If it fails, there is no URL.
	address, err := url.ParseRequestURI(strings.TrimSpace(line))
	lacking(t, "PostgreSQL's server binaries", err)
	return ownPostgres{t: t, config: storetest.PostgresOn(t, address.String()), dir: address.Query().Get("host")}
}

func (p ownPostgres) control(args ...string) {
	p.t.Helper()
	if output, err := exec.CommandContext(p.t.Context(), "sh", append([]string{filepath.Join(p.dir, "pg_ctl")}, args...)...).CombinedOutput(); err != nil {
		p.t.Fatalf("pg_ctl %s: %v\n%s", args, err, output)
	}
}

func TestPostgreSQLRestartsUnderLoad(t *testing.T) {
	postgres := startPostgres(t)
	n := install(t, postgres.config).with(unlimited).serve(allowLoopback)
	owner, probe, far := n.newOrg(), n.stranger().atRoot(), newReceiver(t)
	browser, hook, invited := owner.loggedIn(), owner.newWebhook(far.url, "forum_post.create"), owner.invite(newEmail(core.RoleMember), core.RoleMember)
	w := owner.startWriters(n)
	owner.newPost()
	underWay := await(t, "a job is under way", far.requests)
	far.takeTheRest()

	// One is an orderly shutdown, and the other a crash.
	for _, mode := range []string{"fast", "immediate"} {
		w.awaitProgress()
		postgres.control("stop", "--mode="+mode)
		if mode == "fast" {
			underWay.answer <- http.StatusOK
		}

		w.awaitFailures(unavailable)
		for _, refused := range []reply{
			probe.get("/readyz"), owner.get("/projects"), browser.get("/me"), n.tryLogIn(owner.email, password),
			n.stranger().post("/invites/accept", object{"token": invited.Token, "password": password}),
		} {
			refused.wantProblem(503, "DATABASE_UNAVAILABLE")
			wantNoMention(t, refused.body, "guildhall_test", postgres.dir)
		}
		owner.chat(nil).wantModelError(503, "DATABASE_UNAVAILABLE")
		browser.atRoot().with("Accept", "text/html").get("/").want(503)
		probe.get("/healthz").want(200)
		postgres.control("start")
	}

	w.awaitProgress()
	w.wantNothingLost(unavailable)
	eventually(t, "the server is ready again", func() bool { return probe.get("/readyz").status == 200 })
	// Only now, so that the turn of the job that was cut short lapses while this waits its own.
	t.Parallel()
	owner.wantBackgroundWork(owner.blobsOnDisk)
	eventually(t, "the job is done", func() bool { return owner.deliveries(hook.ID, "")[0].Status == "succeeded" })
}
