package main_test

import (
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// startDemo returns the demo's owner, logged in, and their password.
func startDemo(in installation) (owner member, secret string) {
	in.t.Helper()
	needAgentTools(in.t)
	demo := in.launch("demo")
	in.t.Cleanup(func() { storetest.Must(in.t, demo.stop()) })
	eventually(in.t, "the demo has explained itself", func() bool { return demo.stdout.count("/docs") > 0 })
	login := regexp.MustCompile(`Log in as (\S+) with the password (\S+),`).FindStringSubmatch(demo.stdout.String())
	owner = member{client: demo.withLoginFrom(demo.tryLogIn(login[1], login[2])), email: login[1]}
	owner.orgID = as[struct {
		OrgID string `json:"org_id"`
	}](owner.get("/me")).OrgID
	eventually(in.t, "its run has passed", func() bool { return strings.Contains(owner.get("/runs").body, `"succeeded"`) })
	return owner, login[2]
}

// webPage is a reply of the console, read as a browser without script would.
type webPage struct {
	reply
	visitor client
	root    *html.Node
}

func (c client) open(path string) webPage {
	return c.pageOf(c.atRoot().with("Accept", "text/html").get(path))
}

func (c client) postForm(path string, fields url.Values) webPage {
	browser := c.atRoot().with("Accept", "text/html").with("Content-Type", "application/x-www-form-urlencoded")
	return c.pageOf(browser.send(http.MethodPost, path, verbatim(fields.Encode())))
}

func (c client) pageOf(r reply) webPage {
	root, err := html.Parse(strings.NewReader(r.body))
	storetest.Must(r.t, err)
	return webPage{reply: r, visitor: c, root: root}
}

func elements(under *html.Node, tags ...string) (found []*html.Node) {
	for node := range under.Descendants() {
		if node.Type == html.ElementNode && (len(tags) == 0 || slices.Contains(tags, node.Data)) {
			found = append(found, node)
		}
	}
	return found
}

func attribute(node *html.Node, name string) string {
	for _, a := range node.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func hasAttribute(node *html.Node, name string) bool {
	return slices.ContainsFunc(node.Attr, func(a html.Attribute) bool { return a.Key == name })
}

func textOf(node *html.Node) string {
	var text strings.Builder
	for part := range node.Descendants() {
		if part.Type == html.TextNode {
			text.WriteString(part.Data)
		}
	}
	return text.String()
}

// forms returns what each of the page's forms would post untouched, by address.
func (p webPage) forms() map[string]url.Values {
	forms := map[string]url.Values{}
	for _, form := range elements(p.root, "form") {
		if attribute(form, "method") != "post" {
			continue
		}
		fields := url.Values{}
		for _, control := range elements(form, "input", "textarea", "select") {
			switch name := attribute(control, "name"); {
			case control.Data == "textarea":
				fields.Set(name, textOf(control))
			case control.Data == "select":
				for i, option := range elements(control, "option") {
					if i == 0 || hasAttribute(option, "selected") {
						fields.Set(name, attribute(option, "value"))
					}
				}
			case attribute(control, "type") != "checkbox":
				fields.Set(name, attribute(control, "value"))
			case hasAttribute(control, "checked") && hasAttribute(control, "value"):
				fields.Add(name, attribute(control, "value"))
			case hasAttribute(control, "checked"):
				fields.Add(name, "on")
			}
		}
		forms[attribute(form, "action")] = fields
	}
	return forms
}

// try posts the last form whose address matches a pattern, in which * is an ID. It types in pairs of name and value.
func (p webPage) try(pattern string, typed ...string) webPage {
	p.t.Helper()
	forms, matches := p.forms(), regexp.MustCompile(strings.ReplaceAll(pattern, "*", `[0-9A-Z]{26}`)+`(\?|$)`).MatchString
	for _, address := range slices.Backward(slices.Sorted(maps.Keys(forms))) {
		if matches(address) {
			for pair := range slices.Chunk(typed, 2) {
				forms[address].Set(pair[0], pair[1])
			}
			return p.visitor.postForm(address, forms[address])
		}
	}
	p.t.Fatalf("%s (%d) has no form for %s, only %q", p.request, p.status, pattern, slices.Sorted(maps.Keys(forms)))
	return p
}

// submit is try for a form that must succeed. It returns the page that follows.
func (p webPage) submit(pattern string, typed ...string) webPage {
	p.t.Helper()
	next := p.try(pattern, typed...)
	if next.status == http.StatusSeeOther {
		address, _, _ := strings.Cut(next.header.Get("Location"), "#")
		next = p.visitor.open(address)
	}
	if next.status != http.StatusOK {
		p.t.Fatalf("%s: status %d, with %q", next.request, next.status, next.alerts())
	}
	return next
}

func (p webPage) alerts() (alerts []string) {
	for _, node := range elements(p.root) {
		if attribute(node, "role") == "alert" {
			alerts = append(alerts, textOf(node))
		}
	}
	return alerts
}

func (p webPage) text() string { return textOf(p.root) }

func (p webPage) shows(parts ...string) webPage {
	p.t.Helper()
	wantMention(p.t, p.text(), parts...)
	return p
}

func (p webPage) lacks(parts ...string) webPage {
	p.t.Helper()
	wantNoMention(p.t, p.text(), parts...)
	return p
}

// wantBlamed checks that just these fields are marked as wrong.
func (p webPage) wantBlamed(status int, fields ...string) webPage {
	p.t.Helper()
	var blamed []string
	for _, control := range elements(p.root) {
		if attribute(control, "aria-invalid") == "true" {
			blamed = append(blamed, attribute(control, "name"))
		}
	}
	if p.status != status || !slices.Equal(blamed, fields) {
		p.t.Errorf("%s: status %d blames %q with %q, want %d and %q", p.request, p.status, blamed, p.alerts(), status, fields)
	}
	return p
}

// crawl opens every page that links lead to, leaving out queries.
func (c client) crawl(t *testing.T) map[string]webPage {
	t.Helper()
	pages := map[string]webPage{}
	for queue := []string{"/projects"}; len(queue) > 0; queue = queue[1:] {
		address := queue[0]
		if _, seen := pages[address]; seen || !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "/api/") || address == "/docs" {
			continue
		}
		pages[address] = c.open(address)
		pages[address].want(http.StatusOK)
		for _, link := range elements(pages[address].root, "a") {
			next, _, _ := strings.Cut(attribute(link, "href"), "?")
			queue = append(queue, next)
		}
	}
	return pages
}
