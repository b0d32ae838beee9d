package main_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// The exit codes.
const (
	failed      = 1
	badUsage    = 2
	cannotStart = 3
)

func TestOrgCreate(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		var first founding
		printed := in.run(0, "org", "create", "--name", "Café Works", "--email", " Owner@Example.com ", "--json").stdout.String()
		storetest.Must(t, json.Unmarshal([]byte(printed), &first))
		second := map[string]string{}
		for line := range strings.Lines(in.run(0, "org", "create", "--name", "cafe works", "--email", "second@example.com").stdout.String()) {
			second[strings.Fields(line)[0]] = strings.Fields(line)[1]
		}
		in.with("GUILDHALL_PASSWORD=not the owner's password").run(failed, "org", "create", "--name", "Third", "--email", "owner@example.com")

		n := in.serve()
		storetest.WantEqual(t, []string{first.Slug, second["slug"]}, []string{"cafe-works", "cafe-works-2"})
		for key, want := range map[string]caller{
			first.APIKey:      {UserID: first.UserID, OrgID: first.OrgID, Email: "owner@example.com", Role: core.RoleOwner, Scopes: []core.Scope{"*", "instance:admin"}},
			second["api_key"]: {UserID: second["user_id"], OrgID: second["org_id"], Email: "second@example.com", Role: core.RoleOwner, Scopes: []core.Scope{"*"}},
		} {
			got := as[caller](n.withKey(key).get("/me"))
			got.CredentialID = ""
			storetest.WantEqual(t, got, want)
		}
		n.tryLogIn("owner@example.com", password).want(200)
	})
}

func TestResetPasswordEndsLoginsButNotKeys(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		const newPassword = "a new password"
		n, browser := owner.node, owner.loggedIn()

		n.with("GUILDHALL_PASSWORD="+newPassword).run(0, "user", "reset-password", "--email", strings.ToUpper(owner.email))

		browser.wantLockedOut()
		n.tryLogIn(owner.email, password).wantProblem(401, "INVALID_CREDENTIALS")
		n.tryLogIn(owner.email, newPassword).want(200)
		audited := owner.get("/audit?entity_type=account")
		storetest.WantEqual(t, itemsOf[auditEntry](audited)[0].ActorKind, core.ActorSystem)
		wantNoMention(t, audited.body, newPassword, "argon2")
	})
}

func TestMakeOperatorMovesTheRightAtOnce(t *testing.T) {
	onEachInstallation(t, func(_ *testing.T, in installation) {
		n := in.serve()
		former, successor := n.newOrg(), n.newOrg()
		browser := successor.loggedIn()
		former.get("/settings").want(200)
		browser.get("/settings").wantProblem(403, "INSUFFICIENT_SCOPE")

		in.run(0, "user", "make-operator", "--email", successor.email)

		former.get("/settings").wantProblem(403, "INSUFFICIENT_SCOPE")
		browser.get("/settings").want(200)
		successor.get("/settings").wantProblem(403, "INSUFFICIENT_SCOPE")
	})
}

func TestMigrateNeedsNoConfigurationAndCanBeRepeated(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		in = in.with("GUILDHALL_DATA=")
		for range 2 {
			storetest.WantEqual(t, in.run(0, "migrate").stderr.String(), "")
		}

		_, err := os.Stat(filepath.Join(in.dir, "data", "guildhall.db"))
		storetest.WantEqual(t, err == nil, in.database == "")
	})
}

func TestExitCodes(t *testing.T) {
	in := onSQLite(t)
	for _, tt := range []struct {
		env, command string
		code         int
		names        string
	}{
		{command: "version"},
		{command: "--help"},
		{command: "completion bash"},
		{command: "serv", code: badUsage, names: "serv"},
		{command: "org delete", code: badUsage, names: "delete"},
		{command: "serve --port 80", code: badUsage, names: "--port"},
		{command: "org create --name Acme", code: badUsage, names: "email"},
		{command: "config unset", code: badUsage, names: "--help"},
		{env: "GUILDHALL_PASSWORD=", command: "org create --name Acme --email owner@example.com", code: badUsage, names: "GUILDHALL_PASSWORD"},
		{env: "GUILDHALL_PASSWORD=short", command: "org create --name Acme --email owner@example.com", code: failed, names: "password"},
		{command: "org create --name Acme --email owner", code: failed, names: "email"},
		{command: "user reset-password --email stranger@example.com", code: failed, names: "account"},
		{command: "user make-operator --email stranger@example.com", code: failed, names: "account"},
		{command: "serve --rate-limit many", code: cannotStart, names: "--rate-limit"},
		{env: "GUILDHALL_RATE_LIMT=1", command: "serve", code: cannotStart, names: "GUILDHALL_RATE_LIMT"},
		{command: "migrate --data guildhall.db/inside", code: cannotStart, names: "guildhall.db"},
	} {
		ended := in.with(strings.Fields(tt.env)...).run(tt.code, strings.Fields(tt.command)...)
		wantMention(t, ended.stderr.String(), tt.names)
		if printed := ended.stdout.String() != ""; printed != (tt.code == 0) {
			t.Errorf("%q printed %q on standard output", tt.command, &ended.stdout)
		}
	}
}
