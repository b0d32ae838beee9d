package llm

import (
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

// NewImpatientUpstream is NewUpstream with another limit on silence.
func NewImpatientUpstream(client *http.Client, silence time.Duration) gateway.Upstream {
	return upstream{guarded: client, silence: silence}
}

// Rewrite returns the body that a dispatch sends.
func Rewrite(d gateway.Dispatch) (string, error) {
	body, _, err := rewrite(d)
	return string(body), err
}
