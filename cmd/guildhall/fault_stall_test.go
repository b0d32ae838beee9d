package main_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// stall sends the start of a request, and then neither sends nor reads.
func (n node) stall(start string) net.Conn {
	n.t.Helper()
	conn, err := new(net.Dialer).DialContext(n.t.Context(), "tcp", strings.TrimPrefix(n.url, "http://"))
	storetest.Must(n.t, err)
	n.t.Cleanup(func() { _ = conn.Close() }) // The server has closed it already.
	_, err = io.WriteString(conn, start)
	storetest.Must(n.t, err)
	return conn
}

// head returns the header of a request, with a length if a body is to follow.
func (c client) head(request string, length int) string {
	var text strings.Builder
	_ = c.with("Content-Length", fmt.Sprint(length)).header.Write(&text) // A builder never fails.
	return request + " HTTP/1.1\r\nHost: guildhall\r\n" + text.String() + "\r\n"
}

// slowFile takes longer to trickle than a stalled client is given.
const slowFile = "title\nSlow but steady to the end."

// trickle sends a byte a second, in the background.
func trickle(conn net.Conn, text string) net.Conn {
	go func() {
		for i := range len(text) {
			time.Sleep(time.Second)
			write(conn, text[i:i+1])
		}
	}()
	return conn
}

// wantClosed reads what the server sent before it hung up.
func wantClosed(t *testing.T, what string, conn net.Conn) string {
	t.Helper()
	storetest.Must(t, conn.SetReadDeadline(time.Now().Add(patience)))
	sent, err := io.ReadAll(conn)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("the server still waits for %s", what)
	}
	return string(sent)
}

func TestClientsThatStallHoldNobodyUpAndAreCutOff(t *testing.T) {
	// The file is more than a socket's buffers take.
	const largeFile, crowd = 12 << 20, 6
	n := install(t, storetest.SQLite(t)).serve("--log-level=debug")
	owner := n.newOrg()
	project, browser := owner.newProject(), owner.loggedIn().with("Content-Type", formType)
	holder := owner.newTicket(project, nil).Key
	for range largeFile / 400_000 {
		owner.newTicket(project, object{"description": strings.Repeat("𝄞", 100_000)})
	}
	file := owner.attach(holder, part{field: "file", name: "large", content: strings.Repeat("x", largeFile)}).id()
	senders, readers := map[net.Conn]string{}, map[net.Conn]string{}
	for range crowd {
		for what, start := range map[string]string{
			"anything":             "",
			"headers":              "GET /healthz HTTP/1.1\r\nHost: guildhall\r\n",
			"a body":               owner.head("POST /api/v1/projects", 100) + `{"key":`,
			"an attachment":        owner.with("Content-Type", formType).head("POST /api/v1/tickets/"+holder+"/attachments", 1000) + formStart,
			"a form's attachment":  browser.head("POST /tickets/"+holder+"/attachments", 1000) + formStart,
			"an import it refuses": owner.head("POST /api/v1/projects/none/import", 1000) + "title\n",
			"a call over MCP":      owner.with("Accept", "application/json, text/event-stream").head("POST /mcp", 100) + "{",
		} {
			senders[n.stall(start)] = what
		}
	}
	for _, path := range []string{"/projects/" + project + "/export", "/attachments/" + file + "/content"} {
		for range crowd / 2 {
			id := fmt.Sprint("reader-", serial(), "-")
			readers[n.stall(owner.with("X-Request-Id", id).head("GET "+basePath+path, 0))] = id
		}
	}

	// An org's imports take turns, so it is another org that must not be held up.
	senders[n.stall(owner.head("POST /api/v1/projects/"+project+"/import", 1000)+"title\n")] = "an import"
	neighbour := n.newOrg()
	neighbour.wantImported(neighbour.newProject(), "title\nAnother", importReport{"spreadsheet", 1, 0, 0})
	steady := trickle(n.stall(neighbour.with("Connection", "close").head("POST /api/v1/projects/"+neighbour.newProject()+"/import", len(slowFile))), slowFile)

	eventually(t, "the uploads are begun", func() bool { return len(owner.blobsOnDisk()) == 1+2*crowd })
	owner.patch("/tickets/"+holder, object{"title": "Not held up"}).want(200)
	owner.get("/tickets?limit=1").want(200)
	storetest.WantEqual(t, n.stderr.count("UNREADABLE_BODY")+n.stderr.count("reader-"), 0)
	// Only now, so that the server's time-outs run while this waits its turn.
	t.Parallel()

	for conn, what := range senders {
		wantNoMention(t, wantClosed(t, what, conn), "HTTP/1.1 2", "HTTP/1.1 5")
	}
	for conn, id := range readers {
		eventually(t, "the server gives up on "+id, func() bool { return n.stderr.count(id) > 0 })
		response, err := http.ReadResponse(bufio.NewReader(strings.NewReader(wantClosed(t, id, conn))), nil)
		storetest.Must(t, err)
		_, err = io.Copy(io.Discard, response.Body)
		storetest.WantError(t, errors.Join(err, response.Body.Close()), io.ErrUnexpectedEOF)
	}
	wantMention(t, wantClosed(t, "a slow import", steady), "HTTP/1.1 200", `"created":1`)
	wantNoMention(t, n.stderr.String(), "INTERNAL")
	awaitBlobs(t, owner.blobsOnDisk, file)
}
