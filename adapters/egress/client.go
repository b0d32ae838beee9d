// Package egress is the one HTTP client for every URL that an org can set.
package egress

import (
	"context"
	"errors"
	"maps"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"syscall"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	dialTimeout      = 10 * time.Second
	idleTimeout      = 90 * time.Second
	idleConnsPerHost = 64
	maxHeaderBytes   = 256 << 10
	maxRedirects     = 5
)

// NewClient returns a client that refuses, with [core.ErrEgressDenied], to connect
// to any address that is neither public nor in allow. It judges the address that
// a name resolved to, as it connects, so neither DNS nor a redirect gets round it.
//
// It uses no proxy, which would hide the address, and has no time-out once it has
// connected: callers bound their requests by context.
func NewClient(allow []netip.Prefix) *http.Client {
	dialer := &net.Dialer{Timeout: dialTimeout, Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !permitted(target.Addr(), allow) {
			return core.ErrEgressDenied
		}
		return nil
	}}
	return &http.Client{
		CheckRedirect: checkRedirect,
		Transport: &http.Transport{
			DialContext:            dialer.DialContext,
			ForceAttemptHTTP2:      true,
			TLSHandshakeTimeout:    dialTimeout,
			IdleConnTimeout:        idleTimeout,
			MaxIdleConns:           idleConnsPerHost * 8,
			MaxIdleConnsPerHost:    idleConnsPerHost,
			MaxResponseHeaderBytes: maxHeaderBytes,
		},
	}
}

// checkRedirect sends another origin no header that could be a credential.
// net/http would withhold only those that it knows by name.
func checkRedirect(next *http.Request, via []*http.Request) error {
	if len(via) > maxRedirects {
		return errors.New("too many redirects")
	}
	if first := via[0].URL; next.URL.Scheme != first.Scheme || next.URL.Host != first.Host {
		maps.DeleteFunc(next.Header, func(name string, _ []string) bool {
			return !slices.Contains([]string{"Accept", "Content-Type", "User-Agent"}, name)
		})
	}
	return nil
}

// Explain returns the failure of a request as [core.ErrEgressDenied],
// [core.ErrUpstreamTimeout], [core.ErrInterrupted] or [core.ErrUpstreamFailed]. Its
// cause leaves out the URL, whose query may hold a secret. err must not be nil.
func Explain(err error) *core.ServiceError {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	if known, ok := errors.AsType[*core.ServiceError](err); ok {
		return known
	}
	switch timeout, ok := errors.AsType[net.Error](err); {
	case errors.Is(err, context.DeadlineExceeded), ok && timeout.Timeout():
		return core.ErrUpstreamTimeout.WithCause(err)
	case errors.Is(err, context.Canceled):
		return core.ErrInterrupted.WithCause(err)
	}
	return core.ErrUpstreamFailed.WithCause(err)
}
