package main_test

import (
	"strings"
	"testing"

	"github.com/danielgtaylor/huma/v2"
)

func TestEveryRouteNamesBadInputAndStoresNothing(t *testing.T) {
	onEachSweptNode(t, func(_ *testing.T, operator member, operations []operation) {
		calls := callsOn(newWorld(operator).furnished(), operations)
		auditCursor := as[page[resource]](operator.get("/audit?limit=1")).NextCursor
		memberCursor := as[page[resource]](operator.get("/members?limit=1")).NextCursor
		browser := operator.loggedIn()

		operator.wantNoChange(func() {
			for _, c := range calls {
				borrowed := auditCursor
				if c.op.path == "/audit" {
					borrowed = memberCursor
				}
				sweepParameters(browser.client, c, borrowed)
				if c.op.body != nil {
					sweepBody(browser.client, c)
				}
				if c.op.takesFile() {
					sweepForm(browser.client, c.target())
				}
			}
		})
	})
}

func sweepParameters(caller client, c call, anotherListsCursor string) {
	if !specials[c.op.ID].foreignQuery {
		c.withText("query", "stray", "1").sendAs(caller).wantProblem(422, "INVALID_INPUT", "stray")
	}
	for _, p := range c.op.Parameters {
		if p.In == "header" {
			c.sendAs(caller.with(p.Name, "caf\xe9")).wantProblem(422, "INVALID_CONTENT", p.Name)
			continue
		}
		with := func(text string) reply { return c.withText(p.In, p.Name, text).sendAs(caller) }
		with("a\x00").wantProblem(422, "INVALID_CONTENT", p.Name)
		with("caf\xe9").wantProblem(422, "INVALID_CONTENT", p.Name)
		if p.Schema.Type == huma.TypeInteger || p.Schema.Type == huma.TypeBoolean || p.Schema.Format == "date-time" {
			with("words").wantProblem(400, "INVALID_PARAMETER", p.Name)
		}
		switch p.Name {
		case "limit":
			with("-1").wantProblem(422, "INVALID_INPUT", p.Name)
			with("201").wantProblem(422, "INVALID_INPUT", p.Name)
		case "cursor":
			with("forged").wantProblem(400, "INVALID_CURSOR", p.Name)
			with(anotherListsCursor).wantProblem(400, "INVALID_CURSOR", p.Name)
		}
	}
}

var oversized = verbatim(`{"text": "` + strings.Repeat("x", 1<<20) + `"}`)

func sweepBody(caller client, c call) {
	caller.send(c.op.method, c.target(), verbatim(`{"cut": "sho`)).wantProblem(400, "INVALID_JSON", "body")
	caller.send(c.op.method, c.target(), verbatim(`[]`)).wantProblem(400, "INVALID_JSON", "body")
	caller.with("Expect", "100-continue").send(c.op.method, c.target(), oversized).wantProblem(413, "BODY_TOO_LARGE", "body")
	c.withField("stray", 1).sendAs(caller).wantProblem(422, "INVALID_INPUT", "stray")
	for _, name := range c.op.fields() {
		c.withField(name, "a\x00").sendAs(caller).wantProblem(422, "INVALID_CONTENT", name)
		c.withField(name, [][]bool{{true}}).sendAs(caller).wantProblem(400, "INVALID_JSON", name)
	}
}

func sweepForm(caller client, target string) {
	caller.post(target, object{"file": "text"}).wantProblem(415, "UNSUPPORTED_MEDIA_TYPE")
	caller.sendForm(target, verbatim("no form")).wantProblem(400, "UNREADABLE_BODY")
	caller.sendForm(target, form{{field: "stray", name: "notes.txt"}}).wantProblem(422, "INVALID_INPUT", "file")
	caller.sendForm(target, form{textFile, textFile}).wantProblem(422, "INVALID_INPUT", "file")
	for _, name := range []string{"", "a\x00", "caf\xe9", "two\r\nlines", strings.Repeat("x", 256)} {
		caller.sendForm(target, form{{field: "file", name: name}}).wantProblem(422, "INVALID_CONTENT", "filename")
	}
}
