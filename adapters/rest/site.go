package rest

import (
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

// MaxPublicBody is the most that a request may hold where no credential is needed.
const MaxPublicBody = route.MaxPublicBody

// Site is what browsers are shown, behind the same credentials and limits as the API.
type Site interface {
	Pages() []Page
	// Refuse explains a failure that came before any page, such as an unknown path.
	Refuse(visit Visit, err error)
}

// Page is one route of a [Site]. It is served to strangers too.
type Page struct {
	Method string
	// Path is from the root, and writes a parameter as :name.
	Path  string
	Serve func(Visit)
}

// Visit is one request to a [Site].
type Visit struct {
	HTTP   *http.Request
	Writer http.ResponseWriter
	// Actor is zero when AuthFailure is not nil.
	Actor       core.ActorContext
	AuthFailure error
	RequestID   string
	// Client is the visitor's IP address or, for IPv6, their network.
	Client string
	// HTTPS is whether the visitor reached us over TLS, perhaps through a proxy.
	HTTPS bool

	call *route.Call
}

// SetLogin gives the browser the login cookie.
func (v Visit) SetLogin(token core.Secret, expires time.Time) { v.call.SetLogin(token, expires) }

// ClearLogin takes the login cookie away.
func (v Visit) ClearLogin() { v.call.ClearLogin() }

// Extend gives a slow request longer than the server gives others.
func (v Visit) Extend(timeout time.Duration) error { return v.call.Extend(timeout) }

// Fail notes an error for the log, and returns the status that the API would give it.
func (v Visit) Fail(err error) (status int) { return v.call.Fail(err).Status }

func visitOf(c echo.Context) Visit {
	call := route.CallIn(c.Request().Context())
	for _, name := range c.ParamNames() {
		call.HTTP.SetPathValue(name, c.Param(name))
	}
	return Visit{
		HTTP: call.HTTP, Writer: call.Writer, Actor: call.Actor, AuthFailure: call.AuthFailure,
		RequestID: call.RequestID, Client: call.Client, HTTPS: call.HTTPS, call: call,
	}
}

func serveSite(router *echo.Echo, site Site) {
	for _, page := range site.Pages() {
		router.Add(page.Method, page.Path, func(c echo.Context) error {
			page.Serve(visitOf(c))
			return nil
		})
	}
}

// wantsPage is true of a browser that is not looking at one of the APIs.
func wantsPage(r *http.Request) bool {
	first, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	return first != "api" && first != "v1" && first != "mcp" && strings.Contains(r.Header.Get("Accept"), "text/html")
}
