package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"strconv"
	"time"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

const (
	// boardTarget is the longest that the board of a project with -tickets may take.
	boardTarget = 50 * time.Millisecond
	// smallBoard is enough tickets to fill the same columns as the large project does.
	smallBoard = 500
	boardViews = 20
)

// measureBoard times the console's board, one view at a time, for a small project and a large one.
func measureBoard(ctx context.Context, opts options, dir string) error {
	var took [2]time.Duration
	fmt.Printf("%-10s %12s\n", "tickets", "one view")
	for i, size := range []int{smallBoard, opts.tickets} {
		s, err := startGuildhall(ctx, opts, filepath.Join(dir, strconv.Itoa(i)))
		if err != nil {
			return err
		}
		took[i], err = s.timeBoard(ctx, size, opts.rounds*boardViews)
		if err := errors.Join(err, s.stop()); err != nil {
			return err
		}
		fmt.Printf("%-10d %12s\n", size, took[i].Round(10*time.Microsecond))
	}
	fmt.Printf("the large board costs %.2f times the small, and %.2f of the target of %s\n",
		took[1].Seconds()/took[0].Seconds(), took[1].Seconds()/boardTarget.Seconds(), boardTarget)
	return nil
}

// timeBoard leaves one column empty, which is the costliest to find out without an index.
func (s *subject) timeBoard(ctx context.Context, tickets, views int) (time.Duration, error) {
	statuses := tracker.Statuses()[1:]
	err := forEach(ctx, tickets, func(ctx context.Context, n int) error {
		title, description := ticketText(n)
		body := fmt.Sprintf(`{"title":%q,"description":%q,"status":%q,"labels":["bug"]}`, title, description, statuses[n%len(statuses)])
		return s.do(ctx, post("/projects/"+s.project+"/tickets", body), nil)
	})
	browser := newClient(s.url, s.key)
	browser.http.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	took := make([]time.Duration, views)
	for i := 0; i < views && err == nil; i++ {
		began := time.Now()
		err = browser.do(ctx, get("/projects/APP"), nil)
		took[i] = time.Since(began)
	}
	return median(took), err
}
