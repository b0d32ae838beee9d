package console

import (
	"bytes"
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/a-h/templ"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
)

const (
	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
	noticeCookie  = "guildhall_notice"
	noticeSeconds = 60
)

// page is what a view returns.
type page struct {
	title string
	// section is the address of the sidebar's entry to mark. With none there is no sidebar.
	section string
	body    templ.Component
	// elsewhere sends the visitor on, in place of all the above.
	elsewhere string
}

// show renders the body first, which tells the frame whether a form explained the refusal.
func (r *request) show(status int, p page) {
	if p.section != "" {
		if r.may(identity.OpGetOrg) && r.ok() {
			r.org, r.err = r.Identity.Orgs.Get(r.HTTP.Context(), r.Actor)
		}
		r.everyProject()
	}
	// The page for a request that stalled is rendered after that request has ended.
	ctx := context.WithoutCancel(r.HTTP.Context())
	var body, document bytes.Buffer
	if r.ok() {
		if err := p.body.Render(ctx, &body); err != nil {
			r.err = err
		}
	}
	if r.ok() {
		r.err = r.frame(p, r.takeNotice(), templ.Raw(body.String())).Render(ctx, &document)
	}
	switch {
	case r.err != nil && p.section != "":
		r.showAlone(r.err)
		return
	case r.err != nil:
		status = r.Fail(r.err)
	}
	header := r.Writer.Header()
	header.Set("Content-Type", "text/html; charset=utf-8")
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("Referrer-Policy", "same-origin")
	r.Writer.WriteHeader(status)
	// Writing fails only when the visitor has gone.
	_, _ = document.WriteTo(r.Writer)
}

func (r *request) showFailure(err error) {
	if r.Actor.UserID == "" {
		r.showAlone(err)
		return
	}
	status, p := r.failure(err)
	p.section = "/"
	r.show(status, p)
}

// showAlone explains a failure without the sidebar, which needs the database.
func (r *request) showAlone(err error) { r.show(r.failure(err)) }

func (r *request) failure(err error) (status int, p page) {
	r.err, r.check, status = nil, core.Check{}, r.Fail(err)
	return status, page{title: http.StatusText(status), body: r.failurePage(status, core.AsServiceError(err))}
}

// turnAway answers a visitor who is not logged in.
func (r *request) turnAway() {
	switch here := r.HTTP.URL.RequestURI(); {
	case core.AsServiceError(r.AuthFailure).Kind != core.KindUnauthenticated:
		r.showAlone(r.AuthFailure)
	case r.HTTP.Method == http.MethodPost:
		r.readForm(maxFormBytes)
		r.refusal = &refusal{ServiceError: core.ErrUnauthenticated.WithMessage("you are no longer logged in, so nothing was saved")}
		r.showAlone(r.refusal.ServiceError)
	case r.cameFromAnotherSite():
		// The browser held the cookie back, and will send it when one of our own pages asks.
		r.show(http.StatusOK, r.onward("Opening Guildhall", here))
	default:
		r.redirect("/login" + either(here == "/", "", "?next="+url.QueryEscape(here)))
	}
}

// cameFromAnotherSite falls back on the referrer, as browsers send Sec-Fetch-Site only over HTTPS and to localhost.
func (r *request) cameFromAnotherSite() bool {
	if site := r.HTTP.Header.Get("Sec-Fetch-Site"); site != "" {
		return site == "cross-site"
	}
	from, err := url.Parse(r.HTTP.Referer())
	return err == nil && from.Host != "" && from.Host != r.HTTP.Host && !strings.HasSuffix(r.origin(), "//"+from.Host)
}

// onward is a page that goes on by itself. Unlike a redirect, it starts a navigation of our own.
func (r *request) onward(title, to string) page {
	r.Writer.Header().Set("Refresh", "0; url="+to)
	return page{title: title, body: onwardPage(title, to)}
}

func (r *request) redirect(to string) {
	// The content policy lets no form lead to another site, even by a redirect.
	if !strings.HasPrefix(to, "/") {
		r.show(http.StatusOK, r.onward("Leaving Guildhall", to))
		return
	}
	r.Writer.Header().Set("Location", to)
	r.Writer.WriteHeader(http.StatusSeeOther)
}

// notify has the next page confirm what was done, if it was.
func (r *request) notify(text string) {
	if r.ok() {
		r.setCookie(noticeCookie, text, noticeSeconds)
	}
}

func (r *request) takeNotice() string {
	cookie, err := r.HTTP.Cookie(noticeCookie)
	if err != nil {
		return ""
	}
	r.setCookie(noticeCookie, "", -1)
	text, _ := url.QueryUnescape(cookie.Value)
	return text
}

func (r *request) setCookie(name, text string, seconds int) {
	http.SetCookie(r.Writer, &http.Cookie{ //nolint:gosec // Secure would lock out plain HTTP on a private network.
		Name: name, Value: url.QueryEscape(text), Path: "/", MaxAge: seconds,
		HttpOnly: true, SameSite: http.SameSiteStrictMode, Secure: r.HTTPS,
	})
}
