package wire_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/interchange"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// This goes through the reader, the plan and the store, since a file that the first two
// accept and a constraint refuses would be stuck half stored.
func FuzzAFileIsImportedWholeOrRefused(f *testing.F) {
	samples, err := filepath.Glob("../adapters/interchange/testdata/*.*")
	storetest.Must(f, err)
	for _, name := range samples {
		text, err := os.ReadFile(name)
		storetest.Must(f, err)
		f.Add(string(text))
	}
	f.Add("key,number,title,parent,blockers,labels,created_at,due_date\nA-1,1,a,A-2,A-2,\"x,X\",1970-01-01,9999-12-31\nA-2,1,b,,,,0001-01-01,")
	f.Add(`{"key":"A-1","number":2147483647,"title":"a","blockers":["A-2","a-2"],"created_at":"9999-12-31T23:59:59-12:00","comments":[{"body":"b"},{"body":"b"}]}` + "\n" + `{"key":"A-2","title":"b"}`)
	f.Add(`{"key":"A-1","number":7,"title":"a","blockers":["A-2","a-2"],"created_at":"1970-01-01T00:00:00Z","comments":[{"body":"b"},{"body":"b"}]}` + "\n" + `{"key":"A-2","title":"b"}`)
	f.Add(`{"key":"A-1","title":"a","updated_at":"0000-01-01T00:00:00+01:00"}`)
	f.Add(`{"key":"A-1","title":"a","comments":[{"body":"b","created_at":"9999-12-31T23:59:59-12:00"}]}`)
	f.Add(`{"key":"A-1","title":"a","created_at":"0001-01-02T00:00:00Z","comments":[{"body":"b","created_at":"9999-12-31T23:59:59Z"}]}`)
	services := openServices(f, storetest.SQLite(f))
	founding, err := services.Setup.Found(f.Context(), core.SystemActor(core.InstallationOrgID), identity.FoundOrg{OrgName: "Acme", Email: "owner@example.com", Password: "a password"})
	storetest.Must(f, err)
	owner, err := services.Auth.AuthenticateKey(f.Context(), founding.APIKey.Token)
	storetest.Must(f, err)

	f.Fuzz(func(t *testing.T, text string) {
		ctx := t.Context()
		project, err := services.Projects.Create(ctx, owner, tracker.CreateProject{Key: "APP", Name: "The app"})
		storetest.Must(t, err)
		defer func() { storetest.Must(t, services.Projects.Delete(ctx, owner, project.ID)) }()
		send := func(text string, dryRun bool) (tracker.ImportReport, error) {
			return services.Imports.Import(ctx, owner, tracker.ImportFile{ProjectID: project.ID, Content: strings.NewReader(text), DryRun: dryRun})
		}
		foreseen, refusal := send(text, true)
		if refusal != nil {
			if kind := core.AsServiceError(refusal).Kind; kind == core.KindInternal || kind == core.KindUnavailable {
				storetest.Must(t, refusal)
			}
			return
		}

		report, err := send(text, false)

		storetest.Must(t, err)
		storetest.WantEqual(t, report, foreseen)
		var exported strings.Builder
		storetest.Must(t, interchange.WriteJSONLines(&exported, func(each func(tracker.TicketRecord) error) error {
			return services.Exports.Tickets(ctx, owner, project.ID, each)
		}))
		if report.Format != tracker.FormatToggl && report.Format != tracker.FormatClockify {
			storetest.WantEqual(t, strings.Count(exported.String(), "\n"), report.Created)
		}
		again, err := send(text, false)
		storetest.Must(t, err)
		storetest.WantEqual(t, []int{again.Created, again.Updated}, []int{0, 0})
	})
}
