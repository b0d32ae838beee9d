package main_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/danielgtaylor/huma/v2"
)

// world is at most one thing of each kind, made when it is first asked for.
type world struct {
	owner  member
	things map[string][]string
}

func newWorld(owner member) *world { return &world{owner: owner, things: map[string][]string{}} }

func (w *world) names(of string) []string {
	if w.things[of] == nil {
		w.things[of] = kinds()[of].make(w)
	}
	return w.things[of]
}

func (w *world) id(of string) string { return w.names(of)[0] }

// furnished makes a thing of every kind.
func (w *world) furnished() *world {
	for of, k := range kinds() {
		if !k.ofInstallation {
			w.names(of)
		}
	}
	return w
}

// unlessChangedBy returns the world for a read, and a fresh one for any other route.
func (w *world) unlessChangedBy(op operation) *world {
	if op.method == http.MethodGet {
		return w
	}
	return newWorld(w.owner)
}

// onEachSweptNode runs a sweep on both databases, as the operator of a node of its own.
func onEachSweptNode(t *testing.T, sweep func(t *testing.T, operator member, operations []operation)) {
	t.Helper()
	onEachInstallation(t, func(t *testing.T, in installation) {
		n := in.withIdleRuns().withProvider().serve(append(toolFlags(t), "--rate-limit=0", "--forum-rate-limit=0", "--access-request-rate-limit=0")...)
		operations := documentOf(n).operations
		for id := range specials {
			if !slices.ContainsFunc(operations, func(op operation) bool { return op.ID == id }) {
				t.Fatalf("specials has %q, which is not in /openapi.json", id)
			}
		}
		sweep(t, n.newOrg(), operations)
	})
}

// slot is a place in a request that names a thing.
type slot struct {
	in, name, kind string
	list           bool
}

var idField = regexp.MustCompile(`_ids?$`)

func (op operation) slots(t *testing.T) (slots []slot) {
	t.Helper()
	add := func(in, name string, schema *huma.Schema) {
		s := slot{in: in, name: name, kind: idFields[name], list: schema.Type == huma.TypeArray}
		if in == "path" {
			before, _, _ := strings.Cut(op.path, "/{"+name+"}")
			s.kind = path.Base(before)
		}
		s.kind = cmp.Or(specials[op.ID].kinds[name], s.kind)
		namesAThing := idField.MatchString(name) || (in == "path" && (name == "id" || len(schema.Examples) == 0))
		if _, known := kinds()[s.kind]; known {
			slots = append(slots, s)
		} else if namesAThing && s.kind != foreignID {
			t.Fatalf("%s: the sweeps cannot fill %s in the %s; add it to kinds or idFields", op.ID, name, in)
		}
	}
	for _, parameter := range op.Parameters {
		add(parameter.In, parameter.Name, parameter.Schema)
	}
	for _, name := range op.fields() {
		add("body", name, op.body.Properties[name])
	}
	return slots
}

func (op operation) fields() []string {
	if op.body == nil {
		return nil
	}
	return slices.Sorted(maps.Keys(op.body.Properties))
}

// call is a request to one route, which can be changed before it is sent.
type call struct {
	op    operation
	path  map[string]string
	query url.Values
	body  object
}

// call returns a request on the world's things that succeeds for its owner.
func (w *world) call(op operation) call {
	t := w.owner.node.t
	t.Helper()
	c := call{op: op, path: map[string]string{}, query: url.Values{}}
	for _, parameter := range op.Parameters {
		if parameter.In == "path" && len(parameter.Schema.Examples) > 0 {
			c.path[parameter.Name], _ = parameter.Schema.Examples[0].(string)
		}
	}
	var required []string
	if op.body != nil {
		c.body, required = object{}, op.body.Required
	}
	for _, name := range op.fields() {
		if examples := op.body.Properties[name].Examples; len(examples) > 0 {
			c.body[name] = examples[0]
		}
	}
	for _, s := range op.slots(t) {
		if s.in == "path" || (s.in == "body" && slices.Contains(required, s.name)) {
			c = c.naming(s, w.id(s.kind))
		}
	}
	if more := specials[op.ID].body; more != nil {
		maps.Copy(c.body, more(w))
	}
	for _, name := range required {
		if c.body[name] == nil {
			t.Fatalf("%s: the sweeps cannot fill %s in the body; give it an example, or add it to specials", op.ID, name)
		}
	}
	return c
}

// naming returns the call with an ID in one of its slots.
func (c call) naming(s slot, id string) call {
	if s.list && s.in == "body" {
		return c.withField(s.name, []string{id})
	}
	return c.withText(s.in, s.name, id)
}

func (c call) withText(in, name, text string) call {
	c.path, c.query = maps.Clone(c.path), maps.Clone(c.query)
	switch in {
	case "path":
		c.path[name] = text
	case "query":
		c.query.Set(name, text)
	default:
		return c.withField(name, text)
	}
	return c
}

func (c call) withField(name string, value any) call {
	c.body = maps.Clone(c.body)
	c.body[name] = value
	return c
}

func (c call) target() string {
	target := c.op.path
	for name, text := range c.path {
		target = strings.Replace(target, "{"+name+"}", url.PathEscape(text), 1)
	}
	return strings.TrimSuffix(target+"?"+c.query.Encode(), "?")
}

func (c call) sendAs(caller client) reply {
	if c.op.takesFile() {
		return caller.sendForm(c.target(), form{textFile})
	}
	if c.op.takesRawFile() {
		return caller.send(c.op.method, c.target(), verbatim(fmt.Sprint("title\nTicket ", serial())))
	}
	got := caller.send(c.op.method, c.target(), c.body)
	got.asGoodAsSuccess = specials[c.op.ID].lastRefusal
	return got
}

// able returns the person with a credential of the sort that the route takes.
func (m member) able(op operation) client {
	if specials[op.ID].needsLogin {
		return m.loggedIn().client
	}
	return m.client
}

func (r reply) wantSuccess() {
	r.t.Helper()
	if r.status/100 != 2 && (r.asGoodAsSuccess == "" || r.outcome().Code != r.asGoodAsSuccess) {
		r.t.Errorf("%s, want a success", r)
	}
}
