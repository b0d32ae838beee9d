package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// renewEvery is how often a lease is renewed beside an import, to see how long writes wait.
const renewEvery = 20 * time.Millisecond

// measureImport imports a Jira file of ten times the usual tickets into a fresh server, and exports them.
func measureImport(ctx context.Context, opts options, dir string) (err error) {
	s, err := startGuildhall(ctx, opts, dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.stop()) }()
	var lease struct {
		ID string `json:"lease_id"`
	}
	if err := errors.Join(s.load(ctx, 1), s.do(ctx, s.claimNext(0), &lease)); err != nil {
		return err
	}
	count := opts.tickets * growthFactor
	file := jiraFile(count)

	var took, longestWait time.Duration
	var group errgroup.Group
	imported := make(chan struct{})
	group.Go(func() error {
		defer close(imported)
		began := time.Now()
		err := s.importFile(ctx, file, count)
		took = time.Since(began)
		return err
	})
	group.Go(func() error {
		for {
			began := time.Now()
			err := s.do(ctx, call{method: http.MethodPost, path: "/leases/" + lease.ID + "/renew", want: http.StatusOK}, nil)
			longestWait = max(longestWait, time.Since(began))
			select {
			case <-imported:
				return err
			case <-time.After(renewEvery):
				if err != nil {
					return err
				}
			}
		}
	})
	if err := group.Wait(); err != nil {
		return err
	}
	fmt.Printf("%d tickets, %d MB: %s\nlongest wait of another write: %s\npeak memory: %s\n",
		count, len(file)/1e6, took.Round(100*time.Millisecond), longestWait.Round(time.Millisecond), s.memory("VmHWM"))
	began := time.Now()
	err = s.do(ctx, get("/projects/"+s.project+"/export"), nil)
	fmt.Printf("export: %s\n", time.Since(began).Round(100*time.Millisecond))
	return err
}

func (s *subject) importFile(ctx context.Context, file string, tickets int) error {
	var report struct{ Created int }
	err := s.do(ctx, call{method: http.MethodPost, path: "/projects/" + s.project + "/import", body: file, want: http.StatusOK}, &report)
	if err == nil && report.Created != tickets {
		err = fmt.Errorf("imported %d tickets of %d", report.Created, tickets)
	}
	return err
}

// jiraFile has a label on every ticket, a comment on every second, and a parent over every tenth.
func jiraFile(tickets int) string {
	var file strings.Builder
	file.WriteString("Summary,Issue key,Issue id,Status,Priority,Reporter,Created,Labels,Description,Comment,Parent\n")
	for n := range tickets {
		title, description := ticketText(n)
		created := time.Date(2020, time.January, 1, 0, n, 0, 0, time.UTC).Format("02/Jan/06 3:04 PM")
		var comment, parent string
		if n%2 == 0 {
			comment = created + ";account;" + title
		}
		if n%10 == 1 {
			parent = fmt.Sprint(n - 1)
		}
		fmt.Fprintf(&file, "%s,OLD-%d,%d,%s,Medium,owner@example.com,%s,%s,%s,%s,%s\n",
			title, n+2, n, []string{"To Do", "In Progress", "Done"}[n%3], created, word(n%20), description, comment, parent)
	}
	return file.String()
}
