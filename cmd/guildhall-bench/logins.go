package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

const floodConnections = 1000

// measureLogins floods a server with wrong passwords: short ones, ones that just fit a
// stranger's request, and ones that would fit a member's.
func measureLogins(ctx context.Context, opts options, dir string) error {
	for _, size := range []int{20, 16_000, 1_000_000} {
		// Trusting the proxy lets each guess come from an address of its own, which no throttle stops.
		server, err := startProcess(ctx, opts.server, "serve", "--data", dir, "--listen", "127.0.0.1:0", "--hub-cache", dir,
			"--trusted-proxies", "127.0.0.1", "--log-level", "warn")
		if err != nil {
			return err
		}
		answers, err := floodLogins(ctx, server.url, strings.Repeat("x", size), time.Duration(opts.rounds)*opts.duration)
		peak := server.memory("VmHWM")
		if err := errors.Join(err, server.stop()); err != nil {
			return err
		}
		fmt.Printf("%d connections, passwords of %d bytes: peak memory %s\n", floodConnections, size, peak)
		for _, status := range slices.Sorted(maps.Keys(answers)) {
			fmt.Printf("  %s: %d\n", status, answers[status])
		}
	}
	return nil
}

// floodLogins counts the answers by their status.
func floodLogins(ctx context.Context, url, password string, duration time.Duration) (map[string]int, error) {
	// A refused body is not sent, so a connection is not reset before its answer is read.
	transport := &http.Transport{MaxIdleConnsPerHost: floodConnections, MaxConnsPerHost: floodConnections, ExpectContinueTimeout: time.Minute}
	defer transport.CloseIdleConnections()
	var (
		mu    sync.Mutex
		group errgroup.Group
	)
	answers, began := map[string]int{}, time.Now()
	for connection := range floodConnections {
		group.Go(func() error {
			for n := 0; time.Since(began) < duration; n++ {
				status, err := guess(ctx, transport, url, fmt.Sprintf("2001:db8:%x:%x::1", connection, n), password)
				if err != nil {
					return err
				}
				mu.Lock()
				answers[status]++
				mu.Unlock()
			}
			return nil
		})
	}
	return answers, group.Wait()
}

func guess(ctx context.Context, transport http.RoundTripper, url, from, password string) (status string, err error) {
	start, end := fmt.Sprintf(`{"email":"%x@example.com","password":"`, from), `"}`
	body := io.MultiReader(strings.NewReader(start), strings.NewReader(password), strings.NewReader(end))
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url+"/api/v1/auth/login", body)
	if err != nil {
		return "", err
	}
	request.ContentLength = int64(len(start) + len(password) + len(end))
	request.Header = http.Header{"X-Forwarded-For": {from}, "Expect": {"100-continue"}}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return "", err
	}
	_, err = io.Copy(io.Discard, response.Body)
	if !slices.Contains([]int{http.StatusUnauthorized, http.StatusRequestEntityTooLarge, http.StatusTooManyRequests}, response.StatusCode) {
		err = fmt.Errorf("a wrong password was answered with %s", response.Status)
	}
	return response.Status, errors.Join(err, response.Body.Close())
}
