package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"path/filepath"
	"strconv"
)

const (
	ticketsPerOrg = 1000
	// deepPage is how many pages of 200 come before the deep one.
	deepPage = 4
)

// tenant is one org of many, with a project.
type tenant struct {
	*subject
	deepCursor string
}

// tenancy is a server with many orgs. Requests go to each in turn, so that no cache favours one.
type tenancy []*tenant

// measureScale compares Guildhall on -orgs orgs of 1,000 tickets with itself on -tickets in all.
func measureScale(ctx context.Context, opts options, dir string) (err error) {
	var sides [2]tenancy
	for i, orgs := range []int{max(opts.tickets/ticketsPerOrg, 1), opts.orgs} {
		data := filepath.Join(dir, strconv.Itoa(i))
		first, failure := startGuildhall(ctx, opts, data)
		if failure != nil {
			return failure
		}
		defer func() { err = errors.Join(err, first.stop()) }()
		if sides[i], err = loadTenancy(ctx, first, orgs); err != nil {
			return err
		}
		if err := opts.analyze(ctx, data); err != nil {
			return err
		}
	}
	fmt.Printf("requests a second, by tickets held\n%-22s %10d %10d %6s\n", "", len(sides[0])*ticketsPerOrg, len(sides[1])*ticketsPerOrg, "cost")
	for _, work := range []struct {
		name    string
		request func(*tenant, int) call
	}{
		{getOne.name, (*tenant).getTicket},
		{list50.name, (*tenant).listTickets},
		{searchRare.name, (*tenant).searchRareWord},
		{"search, common word", func(*tenant, int) call { return get("/tickets?q=" + word(0)) }},
		{"a deep page", func(t *tenant, _ int) call { return get("/tickets?cursor=" + t.deepCursor) }},
		{"by status and label", func(*tenant, int) call { return get("/tickets?status=done&label=bug") }},
		{"the audit log", func(*tenant, int) call { return get("/audit?entity_type=ticket") }},
		{"a ticket's audit log", func(t *tenant, n int) call { return get("/audit?entity_id=" + t.tickets[scatter(n, ticketsPerOrg)]) }},
		{create.name, (*tenant).createTicket},
	} {
		small, large, err := compare(ctx, opts, sides[0].doing(work.request), sides[1].doing(work.request))
		if err != nil {
			return err
		}
		fmt.Printf("%-22s %10.0f %10.0f %6.2f\n", work.name, small, large, small/large)
	}
	fmt.Printf("peak memory of the larger, its loading included: %s\n", sides[1][0].memory("VmHWM"))
	return nil
}

func (all tenancy) doing(request func(*tenant, int) call) side {
	return side{client: all[0].client, workload: func(n int) call {
		t := all[n%len(all)]
		c := request(t, scatter(n, 1<<30))
		c.key = t.key
		return c
	}}
}

// loadTenancy files the orgs' tickets in turns, so that they lie mingled, as they would after years of use.
func loadTenancy(ctx context.Context, first *subject, orgs int) (all tenancy, err error) {
	if all, err = foundOrgs(ctx, first, orgs); err != nil {
		return nil, err
	}
	err = forEach(ctx, orgs*ticketsPerOrg, func(ctx context.Context, i int) error {
		t, n := all[i%orgs], i/orgs
		title, description := ticketText(n)
		body := fmt.Sprintf(`{"title":%q,"description":%q,"status":%q,"labels":[%q]}`,
			title, description, []string{"todo", "done"}[n%2], []string{"bug", "task", "idea"}[n%3])
		var ticket created
		err := t.do(ctx, post("/projects/"+t.project+"/tickets", body), &ticket)
		t.tickets[n] = ticket.ID
		return err
	})
	if err != nil {
		return nil, err
	}
	return all, forEach(ctx, orgs, func(ctx context.Context, i int) (err error) {
		page := struct {
			Next *string `json:"next_cursor"`
		}{&all[i].deepCursor}
		for n := 0; n < deepPage && err == nil; n++ {
			err = all[i].do(ctx, get("/tickets?limit=200&cursor="+all[i].deepCursor), &page)
		}
		return err
	})
}

// foundOrgs has the operator make each org, and in it a key and a project.
func foundOrgs(ctx context.Context, first *subject, orgs int) (tenancy, error) {
	all, browser := tenancy{{subject: first}}, newClient(first.base, "")
	browser.http.Jar, _ = cookiejar.New(nil) // It fails only for options.
	answered := func(path, body string) call {
		return call{method: http.MethodPost, path: path, body: body, want: http.StatusOK}
	}
	err := browser.do(ctx, answered("/auth/login", fmt.Sprintf(`{"email":%q,"password":%q}`, ownerEmail, ownerPassword)), nil)
	for err == nil && len(all) < orgs {
		var org, project created
		var issued struct{ Key string }
		err = errors.Join(
			browser.do(ctx, post("/orgs", fmt.Sprintf(`{"name":"Org %d"}`, len(all))), &org),
			browser.do(ctx, answered("/auth/switch-org", fmt.Sprintf(`{"org_id":%q}`, org.ID)), nil),
			browser.do(ctx, post("/api-keys", `{"name":"Bench","scopes":["*"]}`), &issued),
			browser.do(ctx, post("/projects", `{"key":"APP","name":"Bench"}`), &project))
		all = append(all, &tenant{subject: &subject{process: first.process, project: project.ID, client: &client{http: first.http, base: first.base, key: issued.Key}}})
	}
	for _, t := range all {
		t.tickets = make([]string, ticketsPerOrg)
	}
	return all, err
}
