package main_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func listenOnLoopback(t *testing.T) net.Listener {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	storetest.Must(t, err)
	return listener
}

func wantPlainFailure(t *testing.T, ended *process, names string) {
	t.Helper()
	storetest.WantEqual(t, ended.stdout.String(), "")
	wantMention(t, ended.stderr.String(), names)
	if lines := ended.stderr.count("\n"); lines != 1 {
		t.Errorf("the message takes %d lines:\n%s", lines, &ended.stderr)
	}
}

func TestTakenPortStopsTheStart(t *testing.T) {
	in, taken := onSQLite(t), listenOnLoopback(t)

	ended := in.run(cannotStart, "serve", "--listen", taken.Addr().String())

	wantPlainFailure(t, ended, taken.Addr().String())
	storetest.Must(t, taken.Close())
}

func TestUnreachableDatabaseStopsTheStart(t *testing.T) {
	in, closed := onSQLite(t), listenOnLoopback(t)
	storetest.Must(t, closed.Close())

	ended := in.run(cannotStart, "serve", "--database-url", "postgres://guildhall:hidden@"+closed.Addr().String()+"/guildhall")

	wantPlainFailure(t, ended, closed.Addr().String())
	wantNoMention(t, ended.stderr.String(), "hidden")
}

func TestSIGTERMLetsARequestFinishAndItsDataSurvive(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		const project = `{"key": "APP", "name": "The app"}`
		n := in.serve()
		owner, host := n.newOrg(), strings.TrimPrefix(n.url, "http://")
		conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", host)
		storetest.Must(t, err)
		replies := bufio.NewReader(conn)
		exchange := func(text string, want int) {
			t.Helper()
			_, err := io.WriteString(conn, text)
			storetest.Must(t, err)
			response, err := http.ReadResponse(replies, nil)
			storetest.Must(t, err)
			storetest.Must(t, response.Body.Close())
			storetest.WantEqual(t, response.StatusCode, want)
		}
		exchange(fmt.Sprintf("POST /api/v1/projects HTTP/1.1\r\nHost: %s\r\nAuthorization: %s\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n",
			host, owner.header.Get("Authorization"), len(project)), http.StatusContinue)

		storetest.Must(t, n.command.Process.Signal(syscall.SIGTERM))
		eventually(t, "the server takes no new connection", func() bool {
			late, err := new(net.Dialer).DialContext(t.Context(), "tcp", host)
			return err != nil || late.Close() != nil
		})

		exchange(project, http.StatusCreated)
		storetest.Must(t, errors.Join(conn.Close(), n.wait(0)))
		storetest.WantEqual(t, len(itemsOf[resource](owner.on(in.serve()).get("/projects"))), 1)
	})
}

func TestMetricsAreTheOperators(t *testing.T) {
	n := onSQLite(t).serve()
	operator, owner := n.newOrg(), n.newOrg()
	owner.get("/tickets/SECRET-1").want(404)

	n.stranger().atRoot().get("/metrics").wantProblem(401, "UNAUTHENTICATED")
	owner.atRoot().get("/metrics").wantProblem(403, "INSUFFICIENT_SCOPE")
	operator.withNewKey(nil).atRoot().get("/metrics").wantProblem(403, "INSUFFICIENT_SCOPE")
	metrics := operator.atRoot().get("/metrics").want(200).body
	wantMention(t, metrics, `guildhall_http_requests_total{method="GET",route="/api/v1/tickets/:id",status="404"} 1`)
	wantNoMention(t, metrics, "SECRET")
}
