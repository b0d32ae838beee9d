package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

const connections = 16

// call is one request, and the status without which the measurement is void.
type call struct {
	method, path, body string
	want               int
	// key, if set, is used in place of the client's.
	key string
}

func get(path string) call { return call{method: http.MethodGet, path: path, want: http.StatusOK} }

func post(path, body string) call {
	return call{method: http.MethodPost, path: path, body: body, want: http.StatusCreated}
}

type client struct {
	http      *http.Client
	base, key string
}

func newClient(base, key string) *client {
	transport := &http.Transport{MaxIdleConnsPerHost: connections, MaxConnsPerHost: connections, DisableCompression: true}
	return &client{http: &http.Client{Transport: transport}, base: base, key: key}
}

// do reads the whole reply, and decodes it only if asked to.
func (c *client) do(ctx context.Context, call call, into any) (err error) {
	request, err := http.NewRequestWithContext(ctx, call.method, c.base+call.path, strings.NewReader(call.body))
	if err != nil {
		return err
	}
	if key := cmp.Or(call.key, c.key); key != "" {
		request.Header.Set("Authorization", "Bearer "+key)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := c.http.Do(request)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, response.Body.Close()) }()
	if response.StatusCode != call.want {
		body, err := io.ReadAll(response.Body)
		return errors.Join(fmt.Errorf("%s %s: %s: %s", call.method, call.path, response.Status, body), err)
	}
	if into != nil {
		if err := json.NewDecoder(response.Body).Decode(into); err != nil {
			return err
		}
	}
	_, err = io.Copy(io.Discard, response.Body)
	return err
}

// forEach calls do for 0 to count-1, over every connection.
func forEach(ctx context.Context, count int, do func(context.Context, int) error) error {
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range connections {
		group.Go(func() error {
			for n := int(next.Add(1) - 1); n < count; n = int(next.Add(1) - 1) {
				if err := do(ctx, n); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// side is one of the things that a comparison drives.
type side struct {
	*client
	workload func(n int) call
	// limit, when not zero, ends a turn after that many requests: for work that runs out.
	limit int
}

var errTurnOver = errors.New("the turn is over")

// rate drives one turn, and returns requests a second.
func (s side) rate(ctx context.Context, duration time.Duration) (float64, error) {
	var done atomic.Int64
	began := time.Now()
	err := forEach(ctx, cmp.Or(s.limit, math.MaxInt), func(_ context.Context, n int) error {
		if time.Since(began) >= duration {
			return errTurnOver
		}
		done.Add(1)
		// The outer context, so that the end of a turn cuts no request short.
		return s.do(ctx, s.workload(n), nil)
	})
	if errors.Is(err, errTurnOver) {
		err = nil
	}
	return float64(done.Load()) / time.Since(began).Seconds(), err
}

// compare gives two sides alternate turns, after a short one each to warm up, and
// returns their median rates.
func compare(ctx context.Context, opts options, a, b side) (rateA, rateB float64, err error) {
	var rates [2][]float64
	for round := range opts.rounds + 1 {
		duration := opts.duration
		if round == 0 {
			duration /= 10
		}
		for i, s := range []side{a, b} {
			rate, err := s.rate(ctx, duration)
			if err != nil {
				return 0, 0, err
			}
			rates[i] = append(rates[i], rate)
		}
	}
	return median(rates[0][1:]), median(rates[1][1:]), nil
}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }
