// Package console serves the pages where people steer the work.
//
// A view reads from services and returns a page. An action reads a form, calls a
// service and names where to go next; if it is refused, its view is shown again with
// what was typed. Neither holds a rule: hiding a button is a courtesy, and the service
// decides. The templates are the .templ files, from which make generate writes Go.
package console

import (
	"net/http"

	"github.com/guildhall-hq/guildhall/adapters/rest"
	"github.com/guildhall-hq/guildhall/core"
)

// Deps is what the console works with.
type Deps struct {
	Identity Identity
	Tracker  Tracker
	Runs     Runs
	Forum    Forum
	Gateway  Gateway
	Tools    Tools
	Webhooks Webhooks
	Records  Records
	Clock    core.Clock
	// PublicURL returns where people reach this server, or nothing if it is not set.
	PublicURL func() string
}

type (
	view func(*request) page
	// handler carries out a form. With no next path, the view is shown at once.
	handler func(*request) (next string)
)

// screen is a view with the forms that it holds. Their paths extend its own,
// so that it can be shown again when one is refused.
type screen struct {
	path   string
	view   view
	forms  map[string]handler
	public bool
}

type site struct{ deps *Deps }

// New returns the console.
func New(deps Deps) rest.Site { return site{deps: &deps} }

func (s site) Pages() []rest.Page {
	pages := []rest.Page{{Method: http.MethodGet, Path: assetsPath + ":name", Serve: serveAsset}}
	for _, screens := range [][]screen{
		entryScreens, signOnScreens, appScreens, accountScreens, projectScreens, ticketScreens, timeScreens, runScreens,
		forumScreens, rewardScreens, usageScreens, modelScreens, toolScreens, memberScreens, keyScreens, webhookScreens, recordScreens,
	} {
		for _, screen := range screens {
			pages = append(pages, rest.Page{Method: http.MethodGet, Path: screen.path, Serve: s.serve(screen, nil)})
			for suffix, handle := range screen.forms {
				pages = append(pages, rest.Page{Method: http.MethodPost, Path: screen.path + suffix, Serve: s.serve(screen, handle)})
			}
		}
	}
	return pages
}

func (s site) Refuse(visit rest.Visit, err error) { newRequest(s.deps, visit).showFailure(err) }

func (s site) serve(screen screen, handle handler) func(rest.Visit) {
	return func(visit rest.Visit) {
		r := newRequest(s.deps, visit)
		if !screen.public && r.AuthFailure != nil {
			r.turnAway()
			return
		}
		status := http.StatusOK
		if handle != nil {
			r.readForm(either[int64](screen.public, rest.MaxPublicBody, maxFormBytes))
			next := handle(r)
			if r.err == nil && next != "" {
				r.redirect(next)
				return
			}
			// A request that has stalled has ended, so nothing more can be read for its page.
			if r.err != nil && r.HTTP.Context().Err() != nil {
				r.showAlone(r.err)
				return
			}
			if r.err != nil {
				status = r.Fail(r.err)
				r.refusal, r.err, r.check = &refusal{ServiceError: core.AsServiceError(r.err)}, nil, core.Check{}
			}
		}
		switch page := screen.view(r); {
		case r.err != nil:
			r.showFailure(r.err)
		case page.elsewhere != "":
			r.redirect(page.elsewhere)
		default:
			r.show(status, page)
		}
	}
}
