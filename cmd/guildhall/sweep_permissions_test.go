package main_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/core"
)

// includes restates the rule for scopes, so that the product is not its own judge.
func includes(held, needed core.Scope) bool {
	area, _, _ := strings.Cut(string(needed), ":")
	ladder := []core.Scope{core.Scope(area + ":read"), core.Scope(area + ":write"), core.Scope(area + ":admin")}
	if area != "instance" {
		ladder = append(ladder, "*")
	}
	return needed == "" || slices.Index(ladder, held) >= slices.Index(ladder, needed)
}

func TestEveryRouteAgainstEveryRoleAndScope(t *testing.T) {
	onEachSweptNode(t, func(t *testing.T, operator member, operations []operation) {
		guarded := slices.DeleteFunc(slices.Clone(operations), func(op operation) bool { return specials[op.ID].public })
		coOwner := operator.newPerson(core.RoleOwner).withNewKey(nil)

		t.Run("no credential", func(t *testing.T) { sweepStrangers(operator.reportingTo(t), operations) })
		for _, role := range core.Roles() {
			t.Run("role "+string(role), func(t *testing.T) { sweepRole(operator.reportingTo(t), coOwner.reportingTo(t), role, guarded) })
		}
		for _, scope := range core.Scopes() {
			t.Run("scope "+string(scope), func(t *testing.T) { sweepScope(operator.reportingTo(t), scope, guarded) })
		}
		t.Run("read scopes change nothing", func(t *testing.T) { sweepReader(operator.reportingTo(t), guarded) })
	})
}

// callsOn returns a request for each route, all on one world.
func callsOn(w *world, operations []operation) []call {
	calls := make([]call, len(operations))
	for i, op := range operations {
		calls[i] = w.call(op)
	}
	return calls
}

func sweepStrangers(operator member, operations []operation) {
	n := operator.node
	strangers := []client{n.stranger(), n.withKey("guild_unknown"), n.stranger().with("Cookie", "guildhall_session=unknown")}
	for _, c := range callsOn(newWorld(operator), operations) {
		switch special := specials[c.op.ID]; {
		case special.public != (c.op.Role == ""):
			n.t.Errorf("%s: only a route that specials calls public may lack a role", c.op.ID)
		case !special.public:
			for _, stranger := range strangers {
				c.sendAs(stranger).wantProblem(401, "UNAUTHENTICATED")
			}
		case !special.testedElsewhere:
			c.sendAs(n.stranger()).wantSuccess()
		}
	}
}

// sweepRole makes things as an owner and then takes the role, so that it is never
// ownership that decides.
func sweepRole(operator, coOwner member, role core.Role, operations []operation) {
	var allowed, refused []call
	untouched := newWorld(operator)
	for _, op := range operations {
		if slices.Index(core.Roles(), role) >= slices.Index(core.Roles(), op.Role) {
			allowed = append(allowed, untouched.unlessChangedBy(op).call(op))
		} else {
			refused = append(refused, untouched.call(op))
		}
	}
	coOwner.setRole(operator, role).want(200)
	defer func() { coOwner.setRole(operator, core.RoleOwner).want(200) }()

	coOwner.wantNoChange(func() {
		for _, c := range refused {
			c.sendAs(operator.client).wantProblem(403, "INSUFFICIENT_ROLE")
		}
	})
	for _, c := range allowed {
		c.sendAs(operator.able(c.op)).wantSuccess()
	}
}

func sweepScope(operator member, scope core.Scope, operations []operation) {
	key, untouched := operator.withNewKey(object{"scopes": []core.Scope{scope}}), newWorld(operator)
	var refused []call
	for _, op := range operations {
		switch {
		case !includes(scope, op.Scope):
			refused = append(refused, untouched.call(op))
		case specials[op.ID].needsLogin:
			untouched.call(op).sendAs(key.client).wantProblem(403, "SESSION_REQUIRED")
		default:
			untouched.unlessChangedBy(op).call(op).sendAs(key.client).wantSuccess()
		}
	}
	operator.wantNoChange(func() {
		for _, c := range refused {
			c.sendAs(key.client).wantProblem(403, "INSUFFICIENT_SCOPE")
		}
	})
}

// sweepReader goes by the method alone, and so catches a write that is declared a read.
func sweepReader(operator member, operations []operation) {
	scopes := slices.DeleteFunc(core.Scopes(), func(scope core.Scope) bool { return !strings.HasSuffix(string(scope), ":read") })
	reader, calls := operator.withNewKey(object{"scopes": scopes}), callsOn(newWorld(operator), operations)
	operator.wantNoChange(func() {
		for _, c := range calls {
			if got := c.sendAs(reader.client); c.op.method != http.MethodGet && got.status != http.StatusForbidden {
				got.t.Errorf("%s, want 403", got)
			}
		}
	})
}
