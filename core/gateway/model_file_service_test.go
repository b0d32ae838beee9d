package gateway_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var pending = gateway.ModelFile{ID: firstID, CachedFile: changed(cached, func(f *gateway.CachedFile) { f.Path = "" }), Status: gateway.FilePending}

func (f *fixture) haveFiles(inCache []gateway.CachedFile, known ...gateway.ModelFile) {
	f.cache.EXPECT().List(anything).Return(inCache, nil).AnyTimes()
	f.files.EXPECT().List(anything, anything).Return(known, nil).AnyTimes()
}

func TestTheNameOfALocalModel(t *testing.T) {
	for filename, tag := range map[string]string{
		"Llama-3.2-1B-Instruct-Q4_K_M.gguf": "Q4_K_M", "mistral-7b.q8_0.gguf": "Q8_0", "Qwen3-8B-UD-IQ2_XXS.gguf": "IQ2_XXS",
		"big/big-Q5_K_S-00001-of-00003.gguf": "Q5_K_S", "model_bf16.gguf": "BF16", "f16.gguf": "F16", "oss-mxfp4.gguf": "MXFP4",
		"phi-Q4_0-imatrix.gguf": "Q4_0", "vocab-phi-3.gguf": "vocab-phi-3", "plain-00001-of-00002.gguf": "plain",
	} {
		servicetest.WantEqual(t, gateway.CachedFile{Repo: "a/b", Filename: filename}.Name(), gateway.ModelName("a/b:"+tag))
	}
}

func TestListingFindsWhatCameAndWent(t *testing.T) {
	f, gone := newFixture(t), changed(pending, func(m *gateway.ModelFile) { m.ID, m.Commit = "gone", "older" })
	f.haveFiles([]gateway.CachedFile{cached}, gone)
	due, err := f.fileService().DiscoveryDue(t.Context(), system)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, due, true)
	f.files.EXPECT().Delete(anything, gone)
	f.files.EXPECT().Add(anything, pending)
	servicetest.WantSuccess(t, errOf(f.fileService().List(t.Context(), operator, core.PageRequest{})))
	servicetest.WantEqual(t, f.enqueued(), []core.JobKind{"gateway.inspect-model"})

	f = newFixture(t)
	f.haveFiles([]gateway.CachedFile{cached}, pending)
	due, err = f.fileService().DiscoveryDue(t.Context(), system)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, due, false)
	page, err := f.fileService().List(t.Context(), operator, core.PageRequest{})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, page.Items, []gateway.ModelFile{pending})
	servicetest.WantError(t, errOf(f.fileService().List(t.Context(), admin, core.PageRequest{})), core.ErrInsufficientScope)
}

func TestACacheThatCannotBeReadForgetsNothing(t *testing.T) {
	f := newFixture(t)
	f.files.EXPECT().List(anything, anything).Return([]gateway.ModelFile{pending}, nil)
	f.cache.EXPECT().List(anything).Return(nil, errDisk)

	servicetest.WantError(t, f.fileService().Discover(t.Context(), system), gateway.ErrCacheUnavailable)
}

func TestInspectStoresMetadataOrMarksTheFileFailed(t *testing.T) {
	f := newFixture(t)
	f.haveFiles([]gateway.CachedFile{cached}, pending)

	f.inspector.EXPECT().Inspect(cached.Path).Return(gateway.Metadata{Architecture: "lla\x00ma", ContextLength: 8, ChatTemplate: "\xff"}, nil)
	f.files.EXPECT().Update(anything, changed(pending, func(m *gateway.ModelFile) {
		m.Status, m.Metadata = gateway.FileReady, gateway.Metadata{Architecture: "llama", ContextLength: 8, ChatTemplate: "\uFFFD"}
	}))
	servicetest.WantSuccess(t, f.fileService().Inspect(t.Context(), system, pending.ID))

	f.inspector.EXPECT().Inspect(cached.Path).Return(gateway.Metadata{}, errDisk)
	f.files.EXPECT().Update(anything, changed(pending, func(m *gateway.ModelFile) { m.Status, m.Error = gateway.FileFailed, errDisk.Error() }))
	servicetest.WantSuccess(t, f.fileService().Inspect(t.Context(), system, pending.ID))
	servicetest.WantSuccess(t, f.fileService().Inspect(t.Context(), system, "forgotten"))

	f = newFixture(t)
	f.haveFiles(nil, pending)
	f.files.EXPECT().Delete(anything, pending)
	servicetest.WantSuccess(t, f.fileService().Inspect(t.Context(), system, pending.ID))
}

func TestEveryFileIsUsableUnlessItIsKnownToBeCorrupt(t *testing.T) {
	f, unknown := newFixture(t), changed(cached, func(c *gateway.CachedFile) { c.Filename = "other.gguf" })
	f.haveFiles([]gateway.CachedFile{cached, unknown}, changed(pending, func(m *gateway.ModelFile) { m.Status = gateway.FileFailed }))

	got, err := f.fileService().Usable(t.Context(), member, cached.Repo)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, []gateway.CachedFile{unknown})
}
