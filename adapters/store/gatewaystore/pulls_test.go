package gatewaystore_test

import (
	"context"
	"errors"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/gatewaystore"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// No other test touches the installation's tables, so these can share a database.

func TestPulls(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo, file := gatewaystore.NewPulls(org.DB), gateway.HubFile{Repo: "owner/tiny", Filename: storetest.Prose, Revision: "main"}
		newPull := func() gateway.Pull {
			return gateway.Pull{ID: storetest.NewID[gateway.PullID](), HubFile: file, Status: gateway.PullQueued, CreatedAt: storetest.Time(1), UpdatedAt: storetest.Time(1)}
		}
		active := func(ctx context.Context) (gateway.Pull, error) { return repo.LockActive(ctx, file) }
		first := newPull()
		storetest.Must(t, storetest.Save(org, repo.Create, first))
		storetest.CheckLock(t, org, active)

		first.Status, first.Progress, first.ErrorCode, first.ErrorMessage = gateway.PullFailed, gateway.Progress{Done: 1 << 33, Total: 1 << 34}, "CODE", storetest.Prose
		storetest.WantComplete(t, first)
		storetest.Must(t, storetest.Save(org, repo.Update, first))
		_, err := storetest.Call(org, active)
		storetest.WantError(t, err, gateway.ErrPullNotFound)

		second := newPull()
		storetest.Must(t, storetest.Save(org, repo.Create, second))
		storetest.CheckList(t, org.Neighbour(), []gateway.Pull{second, first}, repo.List)
		storetest.Must(t, storetest.Save(org, repo.Delete, second))
		storetest.WantError(t, storetest.Save(org, repo.Update, second), gateway.ErrPullNotFound)
		got, err := storetest.Read(org, func(ctx context.Context) (gateway.Pull, error) { return repo.Get(ctx, first.ID) })
		storetest.Must(t, err)
		storetest.WantEqual(t, got, first)
		storetest.Must(t, storetest.Save(org, repo.Delete, first))
	})
}

func TestModelFiles(t *testing.T) {
	storetest.EachOrg(t, func(t *testing.T, org storetest.Org) {
		repo := gatewaystore.NewModelFiles(org.DB)
		newFile := func(name gateway.Repo) gateway.ModelFile {
			cached := gateway.CachedFile{Repo: name, Filename: "a.gguf", Commit: "abc", Size: 1 << 34}
			return gateway.ModelFile{ID: storetest.NewID[gateway.ModelFileID](), CachedFile: cached, Status: gateway.FilePending}
		}
		want := func(of gateway.Repo, want ...gateway.ModelFile) {
			t.Helper()
			got, err := storetest.Read(org, func(ctx context.Context) ([]gateway.ModelFile, error) { return repo.List(ctx, of) })
			storetest.Must(t, err)
			storetest.WantEqual(t, got, want)
		}
		first, second := newFile("Owner/First"), newFile("owner/second")
		for _, file := range []gateway.ModelFile{first, second, newFile(first.Repo)} {
			storetest.Must(t, storetest.Save(org, repo.Add, file))
		}
		first.Status, first.Error = gateway.FileFailed, "why"
		first.Metadata = gateway.Metadata{Architecture: "llama", ContextLength: 8, Quantization: "F16", ChatTemplate: storetest.Prose}
		storetest.WantComplete(t, first)
		storetest.Must(t, storetest.Save(org, repo.Update, first))

		want("", first, second)
		want("owner/FIRST", first)
		storetest.Must(t, errors.Join(storetest.Save(org, repo.Delete, first), storetest.Save(org, repo.Delete, second)))
		want("")
	})
}
