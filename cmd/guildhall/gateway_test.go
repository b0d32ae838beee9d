package main_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAMemberCallsModelsThroughProvidersAndAliases(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		received := make(chan *http.Request, 1)
		address := startProvider(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			if r.Body = io.NopCloser(bytes.NewReader(body)); r.Method == http.MethodPost {
				copied := r.Clone(t.Context())
				copied.Header.Set("Body", string(body))
				received <- copied
			}
			answerAsAProvider(w, r)
		})
		id := owner.addProvider(address, object{"prefix": "acme/"})
		owner.addProvider(address, object{"prefix": "claude/", "format": "anthropic", "models": []string{"big"}})
		owner.post("/providers/"+id+"/test", nil).want(200)
		owner.post("/providers/"+id+"/sync", nil).want(200)
		owner.send(http.MethodPost, "/model-aliases", verbatim(`{"name":"fast","model":"acme/small","defaults":{"seed":9007199254740993,"temperature":1}}`)).want(201)
		agent, ticket := owner.newAgent(core.RoleMember), owner.newTicket(owner.newProject(), nil)
		key := strings.TrimPrefix(agent.header.Get("Authorization"), "Bearer ")

		listed := agent.atRoot().get("/v1/models").want(200)
		storetest.WantEqual(t, gjson.Get(listed.body, "data.#.id").Raw, `["acme/large","acme/small","claude/big","fast"]`)

		got := agent.with("X-Guildhall-Ticket", ticket.Key).atRoot().send(http.MethodPost, chatPath, verbatim(`{"model":"fast", "temperature":0,"new":{"n":1.10}}`))
		storetest.WantEqual(t, got.want(200).body, chatAnswer)
		sent := <-received
		storetest.WantEqual(t, sent.Header.Get("Body"), `{"model":"small", "temperature":0,"new":{"n":1.10},"seed":9007199254740993}`)
		wantNoMention(t, fmt.Sprint(sent.Header), key, ticket.Key)

		anthropic := owner.node.stranger().atRoot().with("X-Api-Key", key).with("Anthropic-Beta", "new-thing")
		anthropic.post("/v1/messages", object{"model": "claude/big", "max_tokens": 9}).want(200)
		sent = <-received
		storetest.WantEqual(t, sent.Header.Get("Anthropic-Beta"), "new-thing")
		wantNoMention(t, fmt.Sprint(sent.Header), key)

		storetest.WantEqual(t, agent.usage(""), []usageTotal{{"acme/small", 1, 0, 15, 20}, {"claude/big", 1, 0, 15, 20}})
		storetest.WantEqual(t, owner.usage("group_by=member"), []usageTotal{{agent.id, 2, 0, 30, 40}})
		storetest.WantEqual(t, owner.usage("group_by=ticket"), []usageTotal{{"", 1, 0, 15, 20}, {ticket.ID, 1, 0, 15, 20}})
		storetest.WantEqual(t, owner.newAgent(core.RoleMember).usage("group_by=day"), nil)
	})
}

func TestModelRoutesRefuseInTheirOwnShapes(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		owner.addProvider(startProvider(t, func(http.ResponseWriter, *http.Request) { t.Error("a call went upstream") }), object{"models": []string{"small"}})
		stranger, root, neighbour := owner.node.stranger(), owner.atRoot(), owner.node.newOrg()

		stranger.chat(nil).wantModelError(401, "UNAUTHENTICATED")
		storetest.WantEqual(t, gjson.Get(stranger.atRoot().post("/v1/messages", nil).wantModelError(401, "UNAUTHENTICATED").body, "type").Str, "error")
		owner.newAgent(core.RoleReporter).chat(nil).wantModelError(403, "INSUFFICIENT_ROLE")
		owner.withNewKey(object{"scopes": []string{"models:read"}}).chat(nil).wantModelError(403, "INSUFFICIENT_SCOPE")
		neighbour.chat(nil).wantModelError(404, "MODEL_NOT_FOUND")
		owner.with("X-Guildhall-Ticket", neighbour.newTicket(neighbour.newProject(), nil).ID).chat(nil).wantModelError(404, "TICKET_NOT_FOUND")
		root.post("/v1/messages", chatRequest(nil)).wantModelError(422, "FORMAT_MISMATCH")
		root.post("/v1/images/generations", nil).wantModelError(404, "ROUTE_NOT_FOUND")
		root.send(http.MethodPost, chatPath, verbatim(`{"model":"small","Model":"large"}`)).wantModelError(400, "INVALID_JSON")
		root.with("Expect", "100-continue").send(http.MethodPost, chatPath, verbatim(strings.Repeat(" ", 32<<20+1))).wantModelError(413, "BODY_TOO_LARGE")
		stranger.with("X-Api-Key", strings.TrimPrefix(owner.header.Get("Authorization"), "Bearer ")).get("/me").wantProblem(401, "UNAUTHENTICATED")

		id := owner.addProvider(plainProvider(), nil)
		owner.patch("/providers/"+id, object{"prices": object{"*": object{"inptu": 5}}}).wantProblem(422, "INVALID_INPUT", "prices")
		owner.patch("/providers/"+id, object{"base_url": emptyHub() + "/v1"}).wantProblem(422, "INVALID_INPUT", "api_key")
	})
}

func TestALoopbackProviderIsRefusedUnlessAllowedAndFloodsAreToo(t *testing.T) {
	owner := onSQLite(t).serve("--rate-limit=3").newOrg()
	owner.addProvider(plainProvider(), nil)

	owner.chat(nil).wantModelError(403, "EGRESS_DENIED")

	eventually(t, "the limit is met", func() bool { return owner.chat(nil).status == 429 })
	storetest.WantEqual(t, owner.chat(nil).wantModelError(429, "RATE_LIMITED").header.Get("X-Should-Retry"), "")
}

func TestEachEventArrivesAsItComesHoweverLarge(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		sent, next := []string{wordChunk, `{"big":"` + strings.Repeat("x", 4<<20) + `"}`}, make(chan struct{})
		owner.addProvider(startProvider(t, func(w http.ResponseWriter, r *http.Request) {
			for _, data := range sent {
				sendEvents(w, data)
				select {
				case <-next:
				case <-r.Context().Done():
				}
			}
			panic(http.ErrAbortHandler)
		}), nil)
		response, err := owner.openChat(t.Context(), object{"stream": true})
		storetest.Must(t, err)
		defer response.Body.Close()
		storetest.WantEqual(t, response.Header.Get("X-Accel-Buffering"), "no")

		for _, data := range sent {
			want := "data: " + data + "\n\n"
			got, err := io.ReadAll(io.LimitReader(response.Body, int64(len(want))))
			storetest.Must(t, err)
			storetest.WantEqual(t, string(got) == want, true)
			next <- struct{}{}
		}

		rest, err := io.ReadAll(response.Body)
		storetest.Must(t, err)
		storetest.WantEqual(t, gjson.Get(strings.TrimPrefix(string(rest), "data: "), "error.code").Str, "UPSTREAM_FAILED")
		storetest.WantEqual(t, owner.usage("")[0].EstimatedCalls, 1)
	})
}

func TestACallerWhoLeavesCancelsTheProviderAndIsChargedAnEstimate(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		arrived, cancelled := make(chan struct{}, 1), make(chan struct{}, 1)
		owner.addProvider(startProvider(t, func(w http.ResponseWriter, r *http.Request) {
			if body, _ := io.ReadAll(r.Body); gjson.GetBytes(body, "model").Str == "after" {
				sendEvents(w, wordChunk)
			}
			arrived <- struct{}{}
			<-r.Context().Done()
			cancelled <- struct{}{}
		}), nil)
		owner.post("/budgets", object{"period": "month", "max_tokens": 100_000}).want(201)

		for _, model := range []string{"before", "after"} {
			ctx, leave := context.WithCancel(t.Context())
			if model == "before" {
				go func() { <-arrived; leave() }()
			}
			if response, err := owner.openChat(ctx, object{"model": model, "stream": true}); err == nil {
				_, _ = response.Body.Read(make([]byte, 1))
				storetest.Must(t, response.Body.Close())
			}
			await(t, "the provider is cancelled", cancelled)
			leave()
		}

		eventually(t, "both are settled", func() bool { return len(owner.usage("")) == 2 })
		storetest.WantEqual(t, owner.usage(""), []usageTotal{{"after", 1, 1, 29, 31}, {"before", 1, 1, 27, 27}})
	})
}

func TestNoKeyOrPromptIsKeptAndUsageSurvivesAShutdown(t *testing.T) {
	const wrongKey = "sk-a-key-that-the-provider-refuses"
	in := onSQLite(t)
	n := in.serve(allowLoopback, "--log-level=debug")
	owner := n.newOrg()
	owner.addProvider(plainProvider(), nil)
	wrong := owner.addProvider(plainProvider(), object{"prefix": "wrong/", "api_key": wrongKey})
	refused, tested := owner.chat(object{"model": "wrong/small"}), owner.post("/providers/"+wrong+"/test", nil)
	refused.wantModelError(401, "invalid_api_key")
	tested.wantProblem(502, "PROVIDER_REFUSED")
	shown := refused.body + tested.body + owner.get("/providers").want(200).body + owner.get("/audit").want(200).body
	in.run(0, "secrets", "rotate")
	owner.chat(object{"stream": true}).want(200)

	storetest.Must(t, n.stop())

	files, err := filepath.Glob(filepath.Join(in.dir, "*.db*"))
	storetest.Must(t, err)
	for _, file := range files {
		content, err := os.ReadFile(file)
		storetest.Must(t, err)
		shown += string(content)
	}
	wantMention(t, shown, "SQLite format")
	wantNoMention(t, shown+n.stderr.String(), providerKey, wrongKey, prompt)
	restarted := owner.on(in.serve(allowLoopback))
	restarted.chat(nil).want(200)
	storetest.WantEqual(t, restarted.usage("model=small"), []usageTotal{{"small", 2, 0, 30, 40}})
}

func TestTheOperatorDeclaresAliasesForEveryOrg(t *testing.T) {
	in := onSQLite(t)
	in.writeFile("guildhall.yaml", "model_aliases: [{name: fast, model: small}, {name: fast, model: large}]")
	wantMention(t, in.run(3, "serve").stderr.String(), "model_aliases", "guildhall.yaml:1")

	in.writeFile("guildhall.yaml", "model_aliases: [{name: fast, model: small, defaults: {seed: 9007199254740993}}]")
	owner := in.serve(allowLoopback).newOrg()
	owner.addProvider(startProvider(t, func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) }), nil)

	storetest.WantEqual(t, owner.atRoot().post(chatPath, object{"model": "fast"}).body, `{"model":"small","seed":9007199254740993}`)
}
