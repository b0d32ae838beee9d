// Package hub downloads from the Hugging Face hub, and reads and writes its cache in the
// layout that the hub's other clients share.
package hub

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	// Four silences and the pauses between them fit in one turn of a pull.
	attempts       = 4
	silenceTimeout = 15 * time.Second
	firstPause     = 250 * time.Millisecond
	longestPause   = 5 * time.Second

	reportInterval = 250 * time.Millisecond
	lockPoll       = 200 * time.Millisecond
	maxRedirects   = 10
)

// Config says where the hub and its cache are.
type Config struct {
	URL   string
	Token core.Secret
	Cache string
}

type hub struct {
	Config
	client *http.Client
	// checks holds, by blob, the verifications that a turn was too short for.
	checks sync.Map
}

// New returns the hub. It is the operator's, so it may be at any address, and is reached
// through the proxy that the environment names.
func New(config Config) gateway.Hub {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, DisableCompression: true, IdleConnTimeout: silenceTimeout}
	return &hub{Config: config, client: &http.Client{Transport: transport, CheckRedirect: checkRedirect}}
}

// transient is a failure that is worth another attempt.
type transient struct {
	cause error
	wait  time.Duration
}

func (t transient) Error() string { return t.cause.Error() }

func (h *hub) Fetch(ctx context.Context, file gateway.HubFile, report func(gateway.Progress) error) error {
	d := &download{hub: h, file: file, report: report}
	for failures := 0; ; failures++ {
		reached := d.furthest
		err := d.attempt(ctx)
		if d.furthest > reached {
			failures = 0
		}
		setback, again := errors.AsType[transient](err)
		switch _, coded := errors.AsType[*core.ServiceError](err); {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return core.ErrInterrupted.WithCause(ctx.Err())
		case coded:
			return err
		case !again:
			return gateway.ErrCacheUnavailable.WithMessage("cannot write to the model cache: " + err.Error())
		case failures+1 == attempts:
			return gateway.ErrHubOffline.WithMessage(fmt.Sprintf("the hub cannot be reached (%v); pull again to resume", setback))
		}
		select {
		case <-time.After(min(max(setback.wait, firstPause<<failures), longestPause)):
		case <-ctx.Done():
		}
	}
}

// checkRedirect keeps the token from any other host or port. A HEAD stops at the hub's own
// answer, which alone describes the file, unless the hub only points to another of its paths.
func checkRedirect(next *http.Request, via []*http.Request) error {
	first := via[0].URL
	elsewhere := next.URL.Scheme != first.Scheme || next.URL.Host != first.Host
	switch {
	case len(via) > maxRedirects:
		return errors.New("too many redirects")
	case next.Method == http.MethodHead && (elsewhere || next.Response.Header.Get("X-Linked-Etag") != ""):
		return http.ErrUseLastResponse
	case elsewhere:
		next.Header.Del("Authorization")
	}
	return nil
}
