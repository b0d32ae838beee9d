package mcpclient

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"sync/atomic"

	"github.com/modelcontextprotocol/go-sdk/jsonrpc"

	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

// exchange is the HTTP requests that one listing or call takes. It remembers how
// the last one fared, which the SDK's errors tell only as text.
type exchange struct {
	headers toolhub.Headers
	abort   context.CancelCauseFunc
	// allowance is how many more bytes may be read.
	allowance atomic.Int64
	last      atomic.Pointer[outcome]
}

type outcome struct {
	status    int
	inSession bool
	fault     error
}

func newExchange(headers toolhub.Headers, limit int64, abort context.CancelCauseFunc) *exchange {
	ex := &exchange{headers: headers, abort: abort}
	ex.allowance.Store(limit)
	ex.last.Store(&outcome{})
	return ex
}

func (e *exchange) note(request *http.Request, response *http.Response, err error) {
	last := outcome{fault: err, inSession: request.Header.Get("Mcp-Session-Id") != "" && request.Method == http.MethodPost}
	if err == nil {
		last.status, last.fault = response.StatusCode, answer.Refusal(response)
	}
	e.last.Store(&last)
}

// blame returns the fault in HTTP behind the SDK's error, if there was one.
func (e *exchange) blame(err error) error { return cmp.Or(e.last.Load().fault, err) }

// wasTurnedAway reports whether the server did not know the session. It should
// then answer 404, but many answer 400.
func (e *exchange) wasTurnedAway() bool {
	last := e.last.Load()
	return last.inSession && (last.status == http.StatusNotFound || last.status == http.StatusBadRequest)
}

// wasHeard reports whether an error is the server's answer to a call, and not a
// failure to deliver it.
func (e *exchange) wasHeard(refusal *jsonrpc.Error) bool {
	last := e.last.Load()
	return last.status == http.StatusOK || (last.status == http.StatusBadRequest && refusal.Code == jsonrpc.CodeInvalidParams)
}

// meteredBody ends its exchange when the server has said too much.
type meteredBody struct {
	io.ReadCloser
	exchange *exchange
}

func (b meteredBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if b.exchange.allowance.Add(-int64(n)) < 0 {
		b.exchange.abort(toolhub.ErrUpstreamTooLarge)
		return 0, toolhub.ErrUpstreamTooLarge
	}
	return n, err
}
