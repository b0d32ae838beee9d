//go:build !race

package main_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTheConsoleInChromium(t *testing.T) {
	t.Parallel()
	b := openBrowser(t)
	t.Run("from the first run to a second member", func(t *testing.T) {
		b.t = t
		firstRunJourney(b, install(t, storetest.SQLite(t)).serve())
	})
	t.Run("signing on, and approving an app", func(t *testing.T) {
		b.t = t
		signOnJourney(b, install(t, storetest.SQLite(t)).withProvider().serve().newOrg())
	})
	t.Run("watching a run, and stopping it", func(t *testing.T) {
		b.t = t
		liveJourney(b, newYard(install(t, storetest.SQLite(t))).served().newShop("boxed", `await finish; echo "a <b>later</b> line"; sleep 600`))
	})
	t.Run("in the demo", func(t *testing.T) {
		b.t = t
		owner, secret := startDemo(install(t, storetest.SQLite(t)))
		b.visit(owner.node.url + "/projects/SHOP")
		b.inspect("login")
		b.fill("email", owner.email, "password", secret)
		b.follow("Log in")
		b.sees("Paying twice")
		tour(b, owner.node.url)
		webhookJourney(b, owner)
		boardJourney(b, owner)
		conflictJourney(b, owner)
		runJourney(b, owner.node.url)
		importJourney(b, owner.node.url)
		linkJourney(b, owner.node.url)
	})
}

func firstRunJourney(b browser, n node) {
	eventually(b.t, "the link is printed", func() bool { return n.stdout.count("/docs") > 0 })
	b.visit(regexp.MustCompile(`http://\S+/setup#\S+`).FindString(n.stdout.String()))
	b.until(`location.hash === ""`)
	b.fill("org_name", "Acme", "email", "owner@example.com", "password", "short")
	b.follow("Create the org")
	b.until(`document.activeElement.matches("[name=password][aria-invalid]")`)
	b.inspect("setup")
	b.fill("password", password)
	b.follow("Create the org")
	b.sees("No projects yet")
	b.inspect("first-run")

	b.follow("Invite the people")
	b.press("Invite someone")
	b.fill("email", "guest@example.com")
	b.follow("Make the link")
	link := inBrowser(b, chromedp.Text(chromedp.CSS(".snippet pre")))
	b.visit(n.url + "/account")
	b.follow("Log out")
	b.visit(link)
	b.fill("name", "Guest", "password", password)
	b.inspect("join")
	b.follow("Join")
	b.sees("Guest")

	b.follow("API keys")
	b.press("New key")
	b.fill("name", "Laptop")
	b.inspect("new-key")
	b.follow("Create")
	b.sees("claude mcp add")
	b.inspect("issued-key")
	b.visit("about:blank")
}

func liveJourney(b browser, s shop) {
	run := s.startRun()
	s.awaitLog(run, "awaiting finish")
	b.visit(s.node.url + "/runs/" + run.ID)
	b.fill("email", s.newPerson(core.RoleAdmin).email, "password", password)
	b.follow("Log in")
	s.letFinish(run)
	b.sees("awaiting finish\na <b>later</b> line")
	storetest.WantEqual(b.t, inBrowser(b, chromedp.TextContent(chromedp.CSS("#log"))), s.logOf(run))
	b.follow("Stop")
	b.until(`document.querySelector(".is-stopped") && !document.querySelector("[data-follow]")`)

	s.patch("/tickets/APP-1", object{"status": "done"}).want(http.StatusOK)
	s.open("/projects/APP/settings").submit("/autopilot", "concurrency", "2").shows("up to 2 runs").submit("/autopilot/delete").shows("Off.")
	b.visit("about:blank")
}

func tour(b browser, origin string) {
	for _, address := range []string{
		"projects", "projects/SHOP", "projects/SHOP/list", "projects/APP/settings", "tickets", "tickets/SHOP-1", "time", "time/approvals", "runs",
		"forum", "forum/leaderboard", "forum/rewards", "forum/bans", "usage", "models", "local-models", "tools",
		"members", "agents", "keys", "audit", "settings", "account",
	} {
		b.visit(origin + "/" + address)
		b.inspect(strings.ReplaceAll(address, "/", "-"))
	}
	b.follow("Forum")
	b.follow("2 comments")
	b.inspect("thread")
}

func importJourney(b browser, origin string) {
	send := func(name string) {
		file, err := filepath.Abs(filepath.Join("..", "..", "adapters", "interchange", "testdata", name))
		storetest.Must(b.t, err)
		b.do(chromedp.SetUploadFiles(chromedp.CSS("[name=file]"), []string{file}))
		b.follow("Import")
	}
	b.visit(origin + "/projects/APP/transfer")
	send("clockify-ambiguous.csv")
	b.until(`document.querySelector("[name=date_order][aria-invalid]")`)
	b.inspect("import-refused")
	send("jira.csv")
	b.sees("Issue Type")
	b.inspect("imported")
}

func webhookJourney(b browser, owner member) {
	b.visit(owner.node.url + "/webhooks")
	b.press("New webhook")
	b.fill("url", obligingReceiver(), "events", "webhook.*")
	b.inspect("new-webhook")
	b.follow("Create")
	b.sees("whsec_")
	b.inspect("webhooks")
	b.follow(obligingReceiver())
	b.do(chromedp.Click(chromedp.CSS(".record summary")))
	b.sees(`"type": "webhook.create"`)
	b.inspect("webhook")
}

func boardJourney(b browser, owner member) {
	b.visit(owner.node.url + "/projects/SHOP")
	b.do(chromedp.KeyEvent(kb.ArrowDown))
	b.until(`document.activeElement.id === "SHOP-12"`)
	b.do(chromedp.KeyEvent(kb.ArrowRight, chromedp.KeyModifiers(chromedp.ModifierShift)))
	b.sees("SHOP-12 moved to Todo")
	b.until(`document.activeElement.matches("[data-status=todo] #SHOP-12")`)
	b.do(chromedp.DragAndDrop(chromedp.CSS("#SHOP-11"), chromedp.CSS("[data-status=in_review]")))
	b.sees("SHOP-11 moved to In review")
	wantMention(b.t, owner.get("/tickets/SHOP-12").body, `"status":"todo"`)
	wantMention(b.t, owner.get("/tickets/SHOP-11").body, `"status":"in_review"`)
}

func conflictJourney(b browser, owner member) {
	b.visit(owner.node.url + "/tickets/SHOP-5")
	b.press("Edit")
	b.fill("description", "My words")
	owner.patch("/tickets/SHOP-5", object{"description": "Their words"}).want(http.StatusOK)
	b.follow("Save")
	b.sees("Their words")
	b.inspect("conflict")
	b.follow("Save")
	wantMention(b.t, owner.get("/tickets/SHOP-5").body, "My words")

	file := filepath.Join(b.t.TempDir(), "quote.txt")
	storetest.Must(b.t, os.WriteFile(file, []byte("A quote"), 0o600))
	b.press("Attach")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("[type=file]"), []string{file}))
	b.follow("Attach")
	b.sees("quote.txt")
}

func runJourney(b browser, origin string) {
	b.visit(origin + "/tickets/APP-2")
	b.press("Start a run")
	b.follow("Start")
	b.sees("I have no script for this ticket")
	b.sees("Succeeded")
	b.sees("Download")

	b.visit(origin + "/runs")
	b.follow("Run on APP-1")
	b.sees(`+echo "Hello, ${1:-world}!"`)
	b.inspect("run")
	b.follow("Merge")
	b.sees("Merged")
}

// linkJourney follows a link from another site, on which the browser holds the login cookie back.
func linkJourney(b browser, origin string) {
	chat := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = fmt.Fprintf(w, `<!doctype html><a href="%s/tickets/SHOP-1">Look</a>`, origin)
	}))
	defer chat.Close()
	b.visit(strings.Replace(chat.URL, "127.0.0.1", "localhost", 1))
	b.press("Look")
	b.sees("charged twice")
	b.visit("about:blank")
}
