package main_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// What users stored with a release opens whole in every later one. Each folder of
// testdata/releases has, for each database, an installation and what it then answered.

var keepRelease = flag.String("keep-release", "", "add this build's installations to testdata/releases, under this name")

const (
	releasesFolder = "testdata/releases"
	dumpName       = "postgres.sql"
)

// keepsake is what is needed to question a kept installation.
type keepsake struct {
	Authorization, Email, OrgID string
	// Imported is the project into which the sample Jira file went.
	Imported string
	Replies  map[string]string
}

func engineOf(in installation) string {
	return map[bool]string{true: "sqlite", false: "postgres"}[in.database == ""]
}

func TestEveryReleasesDataOpensWhole(t *testing.T) {
	releases, err := os.ReadDir(releasesFolder)
	if err != nil || len(releases) == 0 {
		t.Fatal("no release is kept: ", err)
	}
	for _, release := range releases {
		t.Run(release.Name(), func(t *testing.T) {
			onEachInstallation(t, func(t *testing.T, in installation) {
				stem, err := filepath.Abs(filepath.Join(releasesFolder, release.Name(), engineOf(in)))
				storetest.Must(t, err)
				in.unpack(stem + ".zip")
				var kept keepsake
				text, err := os.ReadFile(stem + ".json")
				storetest.Must(t, errors.Join(err, json.Unmarshal(text, &kept)))
				kept.wantIn(in)
			})
		})
	}
}

func (k keepsake) wantIn(in installation) {
	t := in.t
	n := in.withIdleRuns().serve("--rate-limit=0", "--roles=server")
	owner := member{client: n.stranger().with("Authorization", k.Authorization), email: k.Email, orgID: k.OrgID}
	for target, before := range k.Replies {
		var was, is any
		now := owner.get(target).want(200).body
		if json.Unmarshal([]byte(before), &was) != nil || json.Unmarshal([]byte(now), &is) != nil {
			was, is = before, now
		}
		if lost := firstLoss(was, is); lost != "" {
			t.Errorf("GET %s%s", target, lost)
		}
	}
	owner.wantImported(k.Imported, sampleFile(t, "jira.csv"), importReport{Format: "jira", Skipped: 3})
	storetest.WantEqual(t, owner.loggedIn().newTicket(k.Imported, nil).Number, 10)
	storetest.Must(t, n.stop())
	// Rotating opens every sealed secret.
	wantNoMention(t, in.run(0, "secrets", "rotate").stdout.String(), "key: 0\n")
}

// What is not compared, since it depends on when it is asked or on an outside service.
var (
	passingFields = []string{"last_used_at", "spent_tokens", "spent_cost_micros", "resets_at"}
	passingRoutes = regexp.MustCompile(`^/mcp-connections/\w+/tools$|^/apps/access-requests/`)
)

// firstLoss says where a reply no longer holds what it did. It may have gained fields.
func firstLoss(was, is any) string {
	switch was := was.(type) {
	case map[string]any:
		is, _ := is.(map[string]any)
		for name, value := range was {
			if lost := firstLoss(value, is[name]); lost != "" && !slices.Contains(passingFields, name) {
				return " ." + name + lost
			}
		}
		return ""
	case []any:
		is, _ := is.([]any)
		if len(is) != len(was) {
			return fmt.Sprintf(" had %d items, and has %d", len(was), len(is))
		}
		for i := range was {
			if lost := firstLoss(was[i], is[i]); lost != "" {
				return fmt.Sprintf(" [%d]%s", i, lost)
			}
		}
		return ""
	}
	if was != is {
		return fmt.Sprintf(" was %v, and is %v", was, is)
	}
	return ""
}

// unpack restores SQLite from a backup, and PostgreSQL from a data folder with a dump in it.
func (in installation) unpack(file string) {
	t := in.t
	if in.database == "" {
		in.run(0, "restore", file)
		return
	}
	archive, err := zip.OpenReader(file)
	storetest.Must(t, err)
	storetest.Must(t, errors.Join(os.CopyFS(in.dir, archive), archive.Close(), os.Chmod(filepath.Join(in.dir, "master.key"), 0o600)))
	dump, err := os.ReadFile(filepath.Join(in.dir, dumpName))
	storetest.Must(t, err)
	conn, err := pgx.Connect(t.Context(), in.database)
	storetest.Must(t, err)
	_, err = conn.Exec(t.Context(), string(dump))
	storetest.Must(t, errors.Join(err, conn.Close(t.Context())))
}

func TestKeepThisReleasesData(t *testing.T) {
	if *keepRelease == "" {
		t.Skip("make keep-release runs this")
	}
	folder, err := filepath.Abs(filepath.Join(releasesFolder, *keepRelease))
	storetest.Must(t, errors.Join(err, os.MkdirAll(releasesFolder, 0o750), os.Mkdir(folder, 0o750)))
	for _, config := range []store.Config{storetest.SQLite(t), storetest.Postgres(t)} {
		in := install(t, config)
		e, stem := newEstate(in), filepath.Join(folder, engineOf(in))
		kept := keepsake{
			Authorization: e.owner.header.Get("Authorization"), Email: e.owner.email, OrgID: e.owner.orgID,
			Imported: e.owner.projectKeyed("SHOP"), Replies: map[string]string{},
		}
		e.owner.wantImported(kept.Imported, sampleFile(t, "jira.csv"), importReport{Format: "jira", Created: 3})
		// A claim would lapse, and change its ticket.
		for _, lease := range regexp.MustCompile(`"lease_id":"(\w+)"`).FindAllStringSubmatch(e.owner.get("/tickets?limit=200").body, -1) {
			e.owner.post("/leases/"+lease[1]+"/release", nil).want(200)
		}
		for _, target := range append(e.reads, "/tickets/SHOP-9/comments", "/usage?from=2000-01-01") {
			if !passingRoutes.MatchString(target) {
				kept.Replies[target] = e.owner.get(target).want(200).body
			}
		}
		text, err := json.MarshalIndent(kept, "", " ")
		storetest.Must(t, errors.Join(err, os.WriteFile(stem+".json", text, 0o600), e.owner.node.stop()))
		in.pack(stem + ".zip")
	}
}

// pack dumps PostgreSQL as its superuser, whom row-level security lets see every row.
func (in installation) pack(file string) {
	t := in.t
	if in.database == "" {
		in.run(0, "backup", file)
		return
	}
	address, err := url.Parse(in.database)
	storetest.Must(t, err)
	address.User = url.User("postgres")
	dump, err := exec.CommandContext(t.Context(), "pg_dump", "--no-owner", "--inserts", address.String()).Output()
	storetest.Must(t, err)
	// These lines are for psql, not for the server.
	dump = regexp.MustCompile(`(?m)^\\(un)?restrict .*$`).ReplaceAll(dump, nil)
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	storetest.Must(t, errors.Join(os.WriteFile(filepath.Join(in.dir, dumpName), dump, 0o600), archive.AddFS(os.DirFS(in.dir)), archive.Close()))
	storetest.Must(t, os.WriteFile(file, packed.Bytes(), 0o600))
}
