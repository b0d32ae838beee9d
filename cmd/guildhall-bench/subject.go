package main

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
)

const ownerEmail = "owner@example.com"

var ownerPassword = rand.Text()

// subject is a running server that answers the tracker's routes, with what has been loaded into it.
type subject struct {
	*process
	*client
	project string
	tickets []string
}

type created struct {
	ID string `json:"id"`
}

func startGuildhall(ctx context.Context, opts options, dir string) (*subject, error) {
	if err := opts.createDatabase(ctx, dir); err != nil {
		return nil, err
	}
	found := command(ctx, opts.server, "org", "create", "--data", dir, "--database-url", opts.databaseURL(dir), "--name", "Bench", "--email", ownerEmail, "--json")
	found.Env = append(found.Env, "GUILDHALL_PASSWORD="+ownerPassword)
	output, err := found.Output()
	if err != nil {
		return nil, fmt.Errorf("create an org: %w", err)
	}
	var org struct {
		APIKey string `json:"api_key"`
	}
	if err := json.Unmarshal(output, &org); err != nil {
		return nil, err
	}
	server, err := serveGuildhall(ctx, opts, dir)
	if err != nil {
		return nil, err
	}
	return newSubject(ctx, server, org.APIKey)
}

// serveGuildhall keeps the rate limiter at work, with a limit that no load reaches.
func serveGuildhall(ctx context.Context, opts options, dir string) (*process, error) {
	return startProcess(ctx, opts.server, "serve", "--data", dir, "--listen", "127.0.0.1:0", "--rate-limit", "2000000000", "--forum-rate-limit", "0",
		"--database-url", opts.databaseURL(dir), "--egress-allow", "127.0.0.1/32", "--hub-cache", filepath.Join(dir, "hub"))
}

func startBaseline(ctx context.Context, dir string) (*subject, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	server, err := startProcess(ctx, self, "-baseline", dir)
	if err != nil {
		return nil, err
	}
	return newSubject(ctx, server, "none")
}

func newSubject(ctx context.Context, server *process, key string) (*subject, error) {
	s := &subject{process: server, client: newClient(server.url+"/api/v1", key)}
	var project created
	if err := s.do(ctx, post("/projects", `{"key":"APP","name":"Bench"}`), &project); err != nil {
		return nil, errors.Join(err, s.stop())
	}
	s.project = project.ID
	return s, nil
}

// load files tickets until the subject holds total. Ticket n is the same in every subject.
func (s *subject) load(ctx context.Context, total int) error {
	first := len(s.tickets)
	s.tickets = append(s.tickets, make([]string, total-first)...)
	return forEach(ctx, total-first, func(ctx context.Context, i int) error {
		var ticket created
		err := s.do(ctx, s.createTicket(first+i), &ticket)
		s.tickets[first+i] = ticket.ID
		return err
	})
}

// workload is one row of a comparison.
type workload struct {
	name    string
	request func(s *subject, n int) call
	// usesUp is true of work that takes one ticket for each request.
	usesUp bool
}

var (
	getOne     = workload{name: "get one", request: (*subject).getTicket}
	list50     = workload{name: "list 50", request: (*subject).listTickets}
	searchRare = workload{name: "search, rare word", request: (*subject).searchRareWord}
	claimNext  = workload{name: "claim-next", request: (*subject).claimNext, usesUp: true}
	create     = workload{name: "create", request: (*subject).createTicket}
)

func (s *subject) doing(work workload, opts options) side {
	doing := side{client: s.client, workload: func(n int) call { return work.request(s, n) }}
	if work.usesUp {
		doing.limit = max(opts.tickets/(opts.rounds+1), 1)
	}
	return doing
}

// The requests of the workloads. Each returns the nth request of a turn.

func (s *subject) createTicket(n int) call {
	title, description := ticketText(n)
	return post("/projects/"+s.project+"/tickets", fmt.Sprintf(`{"title":%q,"description":%q}`, title, description))
}

func (s *subject) getTicket(n int) call {
	return get("/tickets/" + s.tickets[scatter(n, len(s.tickets))])
}

func (s *subject) searchRareWord(n int) call {
	return get("/tickets?q=" + rareWord(scatter(n, len(s.tickets))/rareWordTickets))
}

func (s *subject) claimNext(int) call {
	return call{method: http.MethodPost, path: "/projects/" + s.project + "/claim-next", body: `{"ttl_seconds":3600}`, want: http.StatusOK}
}

func (s *subject) listTickets(int) call { return get("/tickets?limit=50&project_id=" + s.project) }
