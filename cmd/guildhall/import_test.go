package main_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

type importReport struct {
	Format                    string
	Created, Updated, Skipped int
}

func samplePath(t *testing.T, name string) string {
	path, err := filepath.Abs(filepath.Join("../../adapters/interchange/testdata", name))
	storetest.Must(t, err)
	return path
}

func sampleFile(t *testing.T, name string) string {
	text, err := os.ReadFile(samplePath(t, name))
	storetest.Must(t, err)
	return string(text)
}

func (m member) tryImport(project, query, file string) reply {
	return m.with("Content-Type", "text/csv").send(http.MethodPost, "/projects/"+project+"/import?"+query, verbatim(file))
}

func (m member) wantImported(project, file string, want importReport) {
	m.node.t.Helper()
	storetest.WantEqual(m.node.t, as[importReport](m.tryImport(project, "", file)), want)
}

func (m member) projectKeyed(key string) string {
	m.node.t.Helper()
	return m.post("/projects", object{"key": key, "name": "A project"}).id()
}

func TestImportingAJiraFileOnceAndAgain(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project, jira := owner.projectKeyed("SHOP"), sampleFile(t, "jira.csv")
		owner.wantNoChange(func() {
			storetest.WantEqual(t, as[importReport](owner.tryImport(project, "dry_run=true", jira)), importReport{"jira", 3, 0, 0})
			owner.tryImport(project, "", strings.Replace(jira, "Café menu shows twice", "", 1)).wantProblem(422, "INVALID_IMPORT", "line 5, column 1 (Summary)")
			owner.tryImport(project, "", strings.Replace(jira, "billing,,,,,,", "billing,,,,,10031,", 1)).wantProblem(422, "DEPENDENCY_CYCLE", "line 4, column 16 (Parent)")
			owner.wantTickets("")
		})

		owner.wantImported(project, jira, importReport{"jira", 3, 0, 0})

		child := owner.ticket("SHOP-9")
		storetest.WantEqual(t, []string{child.Status, child.ParentID, child.CreatedAt}, []string{"in_review", owner.ticket("SHOP-2").ID, "2025-03-04T00:05:00Z"})
		wantMention(t, owner.get("/tickets/SHOP-9/comments").body, `"imported_author":"acct-1"`, "both use CHF")
		owner.wantTickets("q=chf&label=TAX", child)
		entry := itemsOf[auditEntry](owner.get("/audit"))[0]
		storetest.WantEqual(t, []string{string(entry.EntityType), entry.ActorID}, []string{"import", owner.id})
		storetest.WantEqual(t, owner.newTicket(project, nil).Number, 10)
		owner.wantNoChange(func() { owner.wantImported(project, jira, importReport{"jira", 0, 0, 3}) })

		owner.patch("/tickets/SHOP-2", object{"title": "Ours"}).want(200)
		newer := strings.NewReplacer("Code Review", "Done", "Invoice rewrite", "Theirs").Replace(jira)
		owner.wantImported(project, newer, importReport{"jira", 0, 1, 2})
		storetest.WantEqual(t, []string{owner.ticket("SHOP-9").Status, owner.ticket("SHOP-2").Title}, []string{"done", "Ours"})
		owner.wantImported(project, newer, importReport{"jira", 0, 0, 3})
		owner.wantImported(project, jira, importReport{"jira", 0, 1, 2})
	})
}

func TestAnExportImportsAsTheSameTickets(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project, agent := owner.projectKeyed("OLD"), owner.newAgent(core.RoleMember)
		owner.wantImported(project, sampleFile(t, "linear.csv"), importReport{"linear", 2, 0, 0})
		owner.newTicket(project, object{"description": "- a\r\nb", "labels": []string{"a, b"}, "assignee_id": agent.id, "due_date": "2030-01-15", "parent_id": "OLD-7"})
		owner.put("/tickets/OLD-7/blockers/OLD-8", nil).want(200)
		agent.post("/tickets/OLD-8/comments", object{"body": "=1"}).id()

		for _, format := range []string{"csv", "jsonl"} {
			key := strings.ToUpper(format)
			exported, fresh := owner.get("/projects/"+project+"/export?format="+format).want(200).body, owner.projectKeyed(key)
			owner.wantImported(fresh, exported, importReport{"guildhall", 3, 0, 0})
			storetest.WantEqual(t, owner.get("/projects/"+fresh+"/export?format="+format).body, strings.ReplaceAll(exported, "OLD-", key+"-"))
			wantMention(t, owner.get("/tickets/"+key+"-8").body, agent.id)
			owner.wantImported(project, exported, importReport{"guildhall", 0, 0, 3})
		}
		wantMention(t, owner.get("/projects/"+project+"/export").body, ",'=SUM(A1:A2) in a title,", owner.email)
		wantNoMention(t, owner.withNewKey(object{"scopes": []string{"tracker:read"}}).get("/projects/"+project+"/export").want(200).body, owner.email)
	})
}

func TestImportAndExportFromTheCommandLineAndTheConsole(t *testing.T) {
	owner := onSQLite(t).serve().newOrg()
	project := owner.projectKeyed("APP")
	shell := owner.node.with("GUILDHALL_URL="+owner.node.url, "GUILDHALL_API_KEY="+strings.TrimPrefix(owner.header.Get("Authorization"), "Bearer "))
	clockify := samplePath(t, "clockify-ambiguous.csv")

	wantMention(t, shell.run(1, "import", clockify, "--project", "app").stderr.String(), "--date-order", "AMBIGUOUS_DATE")
	wantMention(t, shell.run(1, "import", clockify, "--project", "NONE").stderr.String(), "NONE")
	done := shell.run(0, "import", clockify, "--project", "app", "--date-order", "dmy")
	wantMention(t, done.stdout.String()+done.stderr.String(), "clockify: 2 created", "100%", "User One")
	wantMention(t, shell.run(0, "export", "time").stdout.String(), ",2025-04-03,90,User One,", ",2025-04-05,45,", ",draft,")
	wantMention(t, shell.run(0, "export", "audit").stdout.String(), ",create,import,")
	shell.run(2, "export")

	browser := owner.loggedIn().atRoot().with("Accept", "text/html")
	send := func(fields ...part) webPage {
		return browser.pageOf(browser.sendForm("/projects/APP/transfer/import", append(form(fields), part{field: "file", name: "issues.json", content: sampleFile(t, "github.json")})))
	}
	send(part{field: "timezone", content: "Mars"}).wantBlamed(422, "timezone")
	send(part{field: "dry_run", content: "on"}).shows("Nothing was stored", "#40")
	owner.wantTickets("")
	send().shows("Imported")
	browser.open("/tickets/APP-12").shows("user1")

	shell.run(0, "export", "--project", "APP", "--format", "jsonl", "-o", "out.jsonl")
	saved, err := os.ReadFile(filepath.Join(owner.node.dir, "out.jsonl"))
	storetest.Must(t, err)
	storetest.WantEqual(t, string(saved), owner.get("/projects/"+project+"/export?format=jsonl").body)
}

func TestAnImportCutByAKillIsFinished(t *testing.T) {
	const tickets = 6000
	file := []string{"id,title"}
	for n := range tickets {
		file = append(file, fmt.Sprint(n+1, ",Ticket ", n))
	}
	onEachInstallation(t, func(t *testing.T, in installation) {
		doomed := in.serveUntilStopped("--rate-limit=0")
		owner := doomed.newOrg()
		project := owner.projectKeyed("APP")
		progress := func() struct{ Total, Stored int } {
			return as[struct{ Total, Stored int }](owner.get("/projects/" + project + "/import"))
		}
		cut := make(chan error)
		go func() {
			_, err := owner.exchange(http.MethodPost, "/projects/"+project+"/import", verbatim(strings.Join(file, "\n")), new(reply))
			cut <- err
		}()
		eventually(t, "part of the file is stored", func() bool { return progress().Stored > 0 })
		storetest.Must(t, doomed.command.Process.Kill())
		if <-cut == nil {
			t.Fatal("the import ended before the kill")
		}

		owner.client = owner.on(in.serve("--rate-limit=0"))

		eventually(t, "the import is over", func() bool { return progress().Total == 0 })
		storetest.WantEqual(t, strings.Count(owner.get("/projects/"+project+"/export?format=jsonl").body, "\n"), tickets)
		owner.wantImported(project, strings.Join(file, "\n"), importReport{"spreadsheet", 0, 0, tickets})
	})
}
