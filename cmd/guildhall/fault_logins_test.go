package main_test

import (
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// How much memory a flood takes is for the benchmark to say.
func TestAFloodOfLoginsIsRefusedRatherThanQueued(t *testing.T) {
	const flood = 300
	n := onSQLite(t).serve("--trusted-proxies=127.0.0.1")
	owner := n.newOrg()
	browser := owner.loggedIn()

	// Each is from an address of its own, so that no limit on guesses applies.
	replies := storetest.Race(flood, func(i int) reply {
		if i%30 == 0 {
			browser.get("/me").wantSuccess()
		}
		return n.tryLogIn(newEmail(core.RoleMember), password)
	})

	counts := tally(replies)
	if tested, refused := counts["401 INVALID_CREDENTIALS"], counts["429 RATE_LIMITED"]; tested == 0 || refused == 0 || tested+refused != flood {
		t.Errorf("the flood was answered with %v", counts)
	}
	for _, got := range replies {
		storetest.WantEqual(t, got.header.Get("Retry-After") != "", got.status == 429)
	}
	padding := strings.Repeat("x", 20<<10)
	n.tryLogIn(owner.email, padding).wantProblem(413, "BODY_TOO_LARGE", "body")
	n.stranger().atRoot().with("Content-Type", "application/x-www-form-urlencoded").send("POST", "/login", verbatim("password="+padding)).want(413)
	owner.loggedIn()
}
