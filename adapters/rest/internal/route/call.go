package route

import (
	"context"
	"net/http"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

const loginCookie = "guildhall_session"

// Call is what the server has learnt about one request.
type Call struct {
	HTTP   *http.Request
	Writer http.ResponseWriter

	RequestID string
	// Client is the caller's IP address or, for IPv6, their network.
	Client string
	// HTTPS is whether the caller reached us over TLS, perhaps through a proxy.
	HTTPS bool
	// PublicURL is the setting, which may be empty.
	PublicURL string
	// Actor is zero when AuthFailure is not nil.
	Actor       core.ActorContext
	AuthFailure error
	// Reauthenticate judges the credential again, for a reply that lasts.
	Reauthenticate func() (core.ActorContext, error)
	// Stopping is closed when the server begins to stop.
	Stopping <-chan struct{}
	// Failure is the error that the reply reports, for the log.
	Failure *core.ServiceError
	// BreakOff asks that the connection be cut, so that half a reply cannot pass for a whole one.
	BreakOff bool

	// body is nil if the request has none.
	body *watchedBody
}

type callKey struct{}

// WithCall returns a context that carries the call.
func WithCall(ctx context.Context, call *Call) context.Context {
	return context.WithValue(ctx, callKey{}, call)
}

// CallIn returns the call of a request's context. The server gives every request one.
func CallIn(ctx context.Context) *Call {
	call, _ := ctx.Value(callKey{}).(*Call)
	return call
}

// Origin returns where a browser finds this server: its public URL, or else the
// address that the request was sent to.
func (c *Call) Origin() string {
	switch {
	case c.PublicURL != "":
		return c.PublicURL
	case c.HTTPS:
		return "https://" + c.HTTP.Host
	}
	return "http://" + c.HTTP.Host
}

// LoginToken returns the token in the login cookie, or nothing.
func (c *Call) LoginToken() core.Secret {
	if cookie, err := c.HTTP.Cookie(loginCookie); err == nil {
		return core.Secret(cookie.Value)
	}
	return ""
}

// SetLogin gives the browser a login cookie that scripts cannot read and other
// sites cannot send.
func (c *Call) SetLogin(token core.Secret, expires time.Time) {
	http.SetCookie(c.Writer, &http.Cookie{ //nolint:gosec // Secure would lock out plain HTTP on a private network.
		Name:     loginCookie,
		Value:    token.Reveal(),
		Path:     "/",
		Expires:  expires,
		HttpOnly: true,
		SameSite: http.SameSiteStrictMode,
		Secure:   c.HTTPS,
	})
}

// ClearLogin takes the login cookie away.
func (c *Call) ClearLogin() { c.SetLogin("", time.Unix(0, 0)) }
