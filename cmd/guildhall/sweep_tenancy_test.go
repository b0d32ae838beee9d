package main_test

import (
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const unusedID = "7ZZZZZZZZZZZZZZZZZZZZZZZZZ"

// boundary is a line between a caller and things that they must not reach.
type boundary struct {
	beyond *world
	// divides reports whether things of the kind lie on one side or the other.
	divides func(kind) bool
	// caller returns a client that reaches the world, but not what is beyond.
	caller func(within *world, op operation) client
}

func TestEveryRouteWithIDsFromBeyondReach(t *testing.T) {
	onEachSweptNode(t, func(t *testing.T, operator member, operations []operation) {
		t.Run("another org", func(t *testing.T) {
			operator := operator.reportingTo(t)
			b := boundary{
				beyond:  newWorld(operator.node.newOrg()).furnished(),
				divides: func(k kind) bool { return !k.ofInstallation },
				caller:  func(within *world, op operation) client { return within.owner.able(op) },
			}
			b.beyond.owner.wantNoChange(func() { b.sweep(t, operator, operations) })
		})
		t.Run("another project", func(t *testing.T) {
			operator := operator.reportingTo(t)
			boundary{
				beyond:  newWorld(operator).furnished(),
				divides: func(k kind) bool { return k.inProject },
				caller: func(within *world, _ operation) client {
					return within.owner.withNewKey(object{"project_ids": []string{within.id("projects")}}).client
				},
			}.sweep(t, operator, operations)
		})
	})
}

func (b boundary) sweep(t *testing.T, operator member, operations []operation) {
	t.Helper()
	// Reads go first, while the things beyond are still on the first page of any list.
	furnished := newWorld(operator).furnished()
	for _, op := range operations {
		if op.method == http.MethodGet {
			b.wantNoLeak(furnished.call(op).sendAs(b.caller(furnished, op)))
		}
	}
	for _, op := range operations {
		for _, s := range op.slots(t) {
			if b.divides(kinds()[s.kind]) {
				b.try(furnished.unlessChangedBy(op), op, s)
			}
		}
	}
}

// try fills one slot from beyond and then from within, which shows that it was
// the ID that was refused.
func (b boundary) try(within *world, op operation, s slot) {
	c, caller, foreign := within.call(op), b.caller(within, op), b.beyond.names(s.kind)
	if specials[op.ID].orgWide && !b.divides(kind{}) {
		c.naming(s, foreign[0]).sendAs(caller).wantProblem(403, "PROJECT_LIMITED")
		return
	}
	if s.in != "path" {
		foreign = foreign[:1]
	}
	within.owner.wantNoChange(func() {
		unused := c.naming(s, unusedID).sendAs(caller)
		for _, name := range foreign {
			got := c.naming(s, name).sendAs(caller)
			if !s.keptOut(got) || !reflect.DeepEqual(got.outcome(), unused.outcome()) {
				got.t.Errorf("with %s from beyond reach, %s; with an unused ID, %s", s.name, got, unused)
			}
			b.wantNoLeak(got)
		}
	})
	got := c.naming(s, within.id(s.kind)).sendAs(caller)
	if got.wantSuccess(); s.in == "query" && len(itemsOf[resource](got)) == 0 {
		got.t.Errorf("%s, so the filter proves nothing; make the kind %s show in it", got, s.kind)
	}
}

func (s slot) keptOut(r reply) bool {
	got := r.outcome()
	switch s.in {
	case "path":
		return got.Status == http.StatusNotFound && strings.HasSuffix(string(got.Code), "_NOT_FOUND") && got.Code != "ROUTE_NOT_FOUND"
	case "query":
		return got.Status == http.StatusOK && len(itemsOf[resource](r)) == 0
	default:
		return (got.Status == http.StatusNotFound || got.Status == http.StatusForbidden) && slices.Equal(got.Fields, []string{s.name})
	}
}

func (b boundary) wantNoLeak(r reply) {
	for of, names := range b.beyond.things {
		if b.divides(kinds()[of]) && strings.Contains(r.body, names[0]) {
			r.t.Errorf("%s, which shows %s %s from beyond reach", r, of, names[0])
		}
	}
}
