package main_test

import (
	"database/sql"
	"errors"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

const registrationToken = "the-initial-access-token"

// startNodeProvider runs npm's oidc-provider, and returns its issuer and what it prints.
func startNodeProvider(t *testing.T) (issuer string, printed *output) {
	t.Helper()
	command, printed := peer(t, "oidc-provider.js", registrationToken), &output{}
	command.Stdout = printed
	storetest.Must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // The end of the test has killed it.
	announced := regexp.MustCompile(`(?m)^issuer (\S+)\n`)
	eventually(t, "the provider listens", func() bool { return announced.MatchString(printed.String()) })
	return announced.FindStringSubmatch(printed.String())[1], printed
}

// throughNodeProvider fills in its login page and its consent page.
func (v trip) throughNodeProvider(email string) trip {
	t := v.browser.node.t
	t.Helper()
	jar, err := cookiejar.New(nil)
	storetest.Must(t, err)
	browser := http.Client{Jar: jar, CheckRedirect: func(next *http.Request, _ []*http.Request) error {
		if v.address = next.URL.String(); next.URL.Hostname() != "localhost" {
			v.address = next.URL.RequestURI()
			return http.ErrUseLastResponse
		}
		return nil
	}}
	for _, form := range []url.Values{nil, {"prompt": {"login"}, "login": {email}, "password": {"any"}}, {"prompt": {"consent"}}} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, v.address, strings.NewReader(form.Encode()))
		storetest.Must(t, err)
		if request.Header.Set("Content-Type", "application/x-www-form-urlencoded"); form == nil {
			request.Method = http.MethodGet
		}
		response, err := browser.Do(request)
		storetest.Must(t, err)
		page, err := io.ReadAll(response.Body)
		if storetest.Must(t, errors.Join(err, response.Body.Close())); response.StatusCode >= http.StatusBadRequest {
			t.Fatalf("the provider answered %s: %s", response.Status, page)
		}
	}
	return v
}

func TestNodesRegisterOneClientWithAProvider(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		issuer, printed := startNodeProvider(t)
		in = in.with("GUILDHALL_ROLES=server", "GUILDHALL_OIDC_ISSUER="+issuer, "GUILDHALL_OIDC_ALLOWED_DOMAINS=staff.example")
		unready := in.serve()
		operator := unready.newOrg()
		unready.stranger().postForm("/login/sign-on", nil).shows("public_url").want(http.StatusBadGateway)
		operator.put("/settings/public_url", object{"value": unready.url}).want(http.StatusOK)
		unready.stranger().postForm("/login/sign-on", nil).shows("oidc_registration_token").want(http.StatusBadGateway)
		storetest.Must(t, unready.stop())

		in = in.with("GUILDHALL_OIDC_REGISTRATION_TOKEN=" + registrationToken)
		nodes := []node{in.serve()}
		if in.database != "" {
			nodes = append(nodes, in.serve())
		}
		n := nodes[0]
		operator.client = operator.on(n)
		begun := storetest.Race(8, func(i int) reply { return nodes[i%len(nodes)].stranger().postForm("/login/sign-on", nil).reply })
		storetest.WantEqual(t, tally(begun), map[string]int{"200": 8})
		person := n.stranger().leave("/login/sign-on", nil).throughNodeProvider("one@staff.example").arrive().signedOn()
		eventually(t, "the token is refreshed", func() bool {
			return person.get("/me").status == http.StatusOK && printed.count("granted refresh_token") > 0
		})
		storetest.WantEqual(t, printed.count("registered "), 1)
		client := regexp.MustCompile(`registered (\S+) (\S+)`).FindStringSubmatch(printed.String())
		wantMention(t, operator.get("/app-instance").body, client[1], `"status":"active"`)
		wantNoMention(t, operator.get("/app-instance").body+n.stderr.String(), client[2])

		operator.delete("/app-instance").want(http.StatusNoContent)
		n.stranger().leave("/login/sign-on", nil).throughNodeProvider("one@staff.example").arrive().signedOn()
		storetest.WantEqual(t, printed.count("registered "), 2)
		eventually(t, "the retired client's login ends", func() bool { return person.get("/me").status == http.StatusUnauthorized })

		if in.database == "" {
			db, err := sql.Open("sqlite", filepath.Join(in.dir, "guildhall.db")+"?_pragma=busy_timeout(60000)")
			storetest.Must(t, err)
			_, err = db.ExecContext(t.Context(), "UPDATE app_instances SET status = 'pending'")
			storetest.Must(t, errors.Join(err, db.Close()))
			n.stranger().postForm("/login/sign-on", nil).want(http.StatusInternalServerError)
			wantMention(t, in.run(3, "serve").stderr.String(), `unknown status "pending"`)
			storetest.WantEqual(t, printed.count("registered "), 2)
		}
	})
}

func TestSignOnsSurviveABackupAMoveAndNewMasterKeys(t *testing.T) {
	old, target, file := onSQLite(t), storetest.Postgres(t), filepath.Join(t.TempDir(), "backup.zip")
	issuer, printed := startNodeProvider(t)
	settings := []string{
		"GUILDHALL_ROLES=server", "GUILDHALL_OIDC_ISSUER=" + issuer, "GUILDHALL_OIDC_ALLOWED_DOMAINS=staff.example",
		"GUILDHALL_OIDC_REGISTRATION_TOKEN=" + registrationToken,
	}
	n := old.with(settings...).serve()
	operator := n.newOrg()
	operator.put("/settings/public_url", object{"value": n.url}).want(http.StatusOK)
	set := func(email string) trip { return n.stranger().leave("/login/sign-on", nil).throughNodeProvider(email) }
	person, app := set("one@staff.example").arrive().signedOn(), operator.newApp(nil)
	set("two@elsewhere.example").arrive().shows("Waiting for approval")
	underWay := set("one@staff.example")
	waiting := operator.get("/newcomers").body
	old.run(0, "backup", file)

	in := install(t, storetest.SQLite(t)).with(settings...)
	in.run(0, "restore", file)
	// The client's secret and the refresh token.
	wantMention(t, in.run(0, "secrets", "rotate").stdout.String(), "key: 2\n")
	in.run(0, "migrate", "--to", target.URL.Reveal())
	in = in.with("GUILDHALL_DATABASE_URL=" + target.URL.Reveal())
	wantMention(t, in.run(0, "secrets", "rotate").stdout.String(), "key: 2\n")

	moved, refreshed := in.serve(), printed.count("granted refresh_token")
	eventually(t, "the token is refreshed", func() bool {
		return person.on(moved).get("/me").status == http.StatusOK && printed.count("granted refresh_token") > refreshed
	})
	underWay.browser.node = moved
	storetest.WantEqual(t, underWay.arrive().signedOn().id, person.id)
	storetest.WantEqual(t, operator.on(moved).get("/newcomers").body, waiting)
	wantMention(t, app.on(moved).get("/me").body, `"kind":"app"`)
	storetest.WantEqual(t, printed.count("registered "), 1)
}
