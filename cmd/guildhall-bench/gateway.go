package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"
	"time"
)

const (
	openStreams = 1000

	chatPath    = "/v1/chat/completions"
	chatFields  = `"model":"small","max_tokens":100,"messages":[{"role":"user","content":"Say hello, in as few words as you can."}]`
	instantChat = `{"id":"c","object":"chat.completion","model":"small","choices":[{"index":0,"message":{"role":"assistant","content":"Hello"},` +
		`"finish_reason":"stop"}],"usage":{"prompt_tokens":10,"completion_tokens":5,"total_tokens":15}}`
	firstEvent = `data: {"choices":[{"index":0,"delta":{"content":"Hello"}}]}` + "\n\n"
)

// serveUpstream answers a call at once. It begins a stream, and never ends it.
func serveUpstream(ctx context.Context) error {
	return listenAndServe(ctx, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); !strings.Contains(string(body), `"stream":true`) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, instantChat)
			return
		}
		w.Header().Set("Content-Type", "text/event-stream")
		_, _ = io.WriteString(w, firstEvent)
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}))
}

func serveProxy(ctx context.Context, upstream string) error {
	target, err := url.Parse(upstream)
	if err != nil {
		return err
	}
	return listenAndServe(ctx, httputil.NewSingleHostReverseProxy(target))
}

// measureGateway compares the latency that Guildhall adds to a call with that of a bare
// reverse proxy, each in a process of its own, and then holds streams open.
func measureGateway(ctx context.Context, opts options, dir string) (err error) {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	upstream, err := startProcess(ctx, self, "-upstream")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, upstream.stop()) }()
	proxy, err := startProcess(ctx, self, "-proxy", upstream.url)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, proxy.stop()) }()
	ours, err := startGuildhall(ctx, opts, dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.stop()) }()
	provider := fmt.Sprintf(`{"name":"Bench","format":"openai","base_url":"%s/v1","api_key":"not-a-real-key","prices":{"*":{"input":1,"output":2}}}`, upstream.url)
	if err := ours.do(ctx, post("/providers", provider), nil); err != nil {
		return err
	}

	gateway := newClient(ours.url, ours.key)
	report := func(name string) error {
		took, err := latencies(ctx, opts, newClient(upstream.url, ""), newClient(proxy.url, ""), gateway)
		if err == nil {
			base, our := (took[1] - took[0]).Seconds(), (took[2] - took[0]).Seconds()
			fmt.Printf("%-18s %10.3f %10.3f %6.2f\n", name, base*1000, our*1000, our/base)
		}
		return err
	}
	fmt.Printf("milliseconds added to a sequential call\n%-18s %10s %10s %6s\n", "", "proxy", "guildhall", "ratio")
	if err := report("no budget"); err != nil {
		return err
	}
	if err := ours.do(ctx, post("/budgets", `{"period":"month","max_tokens":1000000000000}`), nil); err != nil {
		return err
	}
	if err := report("under a budget"); err != nil {
		return err
	}
	return holdStreams(ctx, gateway, ours.process)
}

// latencies gives the clients alternate turns, and returns the median time of a call for each.
func latencies(ctx context.Context, opts options, clients ...*client) ([]time.Duration, error) {
	chat := call{method: http.MethodPost, path: chatPath, body: "{" + chatFields + "}", want: http.StatusOK}
	samples := make([][]time.Duration, len(clients))
	for range opts.rounds {
		for i, c := range clients {
			for turn := time.Now(); time.Since(turn) < opts.duration; {
				began := time.Now()
				if err := c.do(ctx, chat, nil); err != nil {
					return nil, err
				}
				samples[i] = append(samples[i], time.Since(began))
			}
		}
	}
	medians := make([]time.Duration, len(clients))
	for i := range clients {
		medians[i] = median(samples[i])
	}
	return medians, nil
}

func holdStreams(ctx context.Context, gateway *client, server *process) error {
	ctx, closeAll := context.WithCancel(ctx)
	defer closeAll()
	transport := new(http.Transport)
	err := forEach(ctx, openStreams, func(context.Context, int) error {
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, gateway.base+chatPath, strings.NewReader(`{"stream":true,`+chatFields+"}"))
		if err != nil {
			return err
		}
		request.Header.Set("Authorization", "Bearer "+gateway.key)
		response, err := transport.RoundTrip(request) //nolint:bodyclose // It stays open until ctx ends.
		if err != nil {
			return err
		}
		event := make([]byte, len(firstEvent))
		if _, err := io.ReadFull(response.Body, event); err != nil || string(event) != firstEvent {
			return errors.Join(fmt.Errorf("a stream began with %s %q", response.Status, event), err)
		}
		return nil
	})
	if err == nil {
		fmt.Printf("peak memory with %d streams open: %s\n", openStreams, server.memory("VmHWM"))
	}
	return err
}
