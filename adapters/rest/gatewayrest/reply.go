package gatewayrest

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// sendTimeout is how long a caller may take to read one chunk.
const sendTimeout = 2 * time.Minute

// reply is a [gateway.Reply] to an HTTP request. Only a stream is flushed, so any other
// answer ends after its call has been charged.
type reply struct {
	call          *route.Call
	connection    *http.ResponseController
	begun, stream bool
}

// newReply lifts the server's time-outs, which a model can outlast.
func newReply(call *route.Call) (*reply, error) {
	r := &reply{call: call, connection: http.NewResponseController(call.Writer)}
	return r, errors.Join(r.connection.SetReadDeadline(time.Time{}), r.connection.SetWriteDeadline(time.Time{}))
}

func (r *reply) Begin(status int, header gateway.Header, stream bool) {
	r.begun, r.stream = true, stream
	maps.Copy(r.call.Writer.Header(), header)
	if stream {
		r.call.Writer.Header().Set("X-Accel-Buffering", "no")
	}
	if r.call.Writer.WriteHeader(status); stream {
		_ = r.Send(nil) // If the caller has gone, the next Send says so.
	}
}

func (r *reply) Send(chunk []byte) error {
	if err := r.connection.SetWriteDeadline(time.Now().Add(sendTimeout)); err != nil {
		return err
	}
	if _, err := r.call.Writer.Write(chunk); err != nil || !r.stream {
		return err
	}
	return r.connection.Flush()
}

// finish returns a failure that can still be the reply. One that comes in the middle of a
// stream becomes its last event, as in the APIs themselves.
func (r *reply) finish(endpoint gateway.Endpoint, err error) error {
	if !r.begun {
		return err
	}
	// The end of the reply is written later, and must not meet the deadline of the last chunk.
	_ = r.connection.SetWriteDeadline(time.Now().Add(sendTimeout))
	if err == nil {
		return nil
	}
	problem, name := r.call.Fail(err), "event: error\n"
	if endpoint == gateway.EndpointChat {
		name = ""
	}
	if r.stream {
		_ = r.Send(fmt.Appendf(nil, "%sdata: %s\n\n", name, r.call.ModelError(problem))) // The caller may be what failed.
	}
	return nil
}
