package llm

import (
	"io"
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

// NewImpatientUpstream is NewUpstream with another limit on silence.
func NewImpatientUpstream(client *http.Client, silence time.Duration) gateway.Upstream {
	return upstream{guarded: client, silence: silence}
}

// Relay passes a provider's event stream on, and returns what it counted.
func Relay(endpoint gateway.Endpoint, content io.Reader, reply gateway.Reply) (gateway.Tokens, error) {
	count := counter{request: gateway.Request{Endpoint: endpoint}}
	err := relay{count: &count}.run(content, reply)
	return count.total(), err
}

// Rewrite returns the body that a dispatch sends.
func Rewrite(d gateway.Dispatch) (string, error) {
	body, _, err := rewrite(d)
	return string(body), err
}
