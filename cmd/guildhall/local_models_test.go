package main_test

import (
	"bytes"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/guildhall-hq/guildhall/adapters/gguf/gguftest"
	"github.com/guildhall-hq/guildhall/adapters/hub/hubtest"
	"github.com/guildhall-hq/guildhall/adapters/llama/llamatest"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

type (
	modelPull struct {
		ID, Status string
		Done       int `json:"downloaded_bytes"`
		Total      int `json:"total_bytes"`
	}
	modelFile struct {
		Model, Status, Architecture, Quantization string
		ContextLength                             int `json:"context_length"`
	}
)

// withFakeHub returns the installation with a hub of its own, and this test's executable as llama-server.
func (in installation) withFakeHub() (installation, *hubtest.Hub) {
	hub := hubtest.Start(in.t)
	self, err := os.Executable()
	storetest.Must(in.t, err)
	return in.with("GUILDHALL_HUB_URL=", "HF_ENDPOINT="+hub.URL, "GUILDHALL_LLAMA_SERVER="+self), hub
}

func (m member) commands() installation {
	return m.node.with("GUILDHALL_URL="+m.node.url, "GUILDHALL_API_KEY="+strings.TrimPrefix(m.header.Get("Authorization"), "Bearer "))
}

func TestPullAModelAndCallIt(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		in, hub := in.withFakeHub()
		hub.Put("tiny-Q4_K_M.gguf", hubtest.File{Content: gguftest.Model()})
		hub.Put("corrupt-Q8_0.gguf", hubtest.File{Content: []byte("GGUF, but no more")})
		n := in.serve()
		operator, other := n.newOrg(), n.newOrg()

		wantMention(t, other.commands().run(1, "model", "pull", "owner/tiny", "tiny-Q4_K_M.gguf").stderr.String(), "INSUFFICIENT_SCOPE")
		wantMention(t, operator.commands().run(1, "model", "pull", "owner/gated", "a.gguf").stderr.String(), "HUB_REPO_GATED")
		operator.post("/model-files/pulls", object{"repo": "owner/tiny", "filename": "../../a.gguf"}).wantProblem(422, "INVALID_INPUT", "filename")
		operator.commands().run(0, "model", "pull", "owner/tiny", "corrupt-Q8_0.gguf")
		wantMention(t, operator.commands().run(0, "model", "pull", "owner/tiny", "tiny-Q4_K_M.gguf").stderr.String(), "100%")
		hub.Requests()

		eventually(t, "both are inspected", func() bool { return !strings.Contains(operator.get("/model-files").body, "pending") })
		storetest.WantEqual(t, itemsOf[modelFile](operator.get("/model-files")), []modelFile{
			{Model: "owner/tiny:Q8_0", Status: "failed"},
			{Model: "owner/tiny:Q4_K_M", Status: "ready", Architecture: "llama", Quantization: "Q4_K_M", ContextLength: 2048},
		})
		storetest.WantEqual(t, gjson.Get(other.atRoot().get("/v1/models").body, "data.#.id").Raw, `["owner/tiny:Q4_K_M"]`)
		server := as[llamatest.Answer](other.chat(object{"model": "owner/tiny:Q4_K_M"}))
		storetest.WantEqual(t, hub.Requests(), nil)
		storetest.WantEqual(t, other.usage("")[0].Key, "owner/tiny:Q4_K_M")

		storetest.Must(t, n.stop())
		storetest.WantEqual(t, server.Running(), false)
	})
}

func TestAKilledServerLeavesNoLlamaServerAndAMissingOneIsExplained(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux ends a process with its parent")
	}
	bare := onSQLite(t)
	in, _ := bare.withFakeHub()
	snapshot := filepath.Join(in.dir, "hub", "models--owner--tiny", "snapshots", hubtest.Commit)
	storetest.Must(t, errors.Join(os.MkdirAll(snapshot, 0o700), os.WriteFile(filepath.Join(snapshot, "tiny-F16.gguf"), gguftest.Model(), 0o600)))
	n := in.serveUntilStopped()
	defer n.command.Process.Kill() //nolint:errcheck // In case the test ends early.
	owner, request := n.newOrg(), object{"model": "owner/tiny:F16"}
	server := as[llamatest.Answer](owner.chat(request))

	storetest.Must(t, n.command.Process.Kill())

	eventually(t, "llama-server has ended", func() bool { return !server.Running() })
	wantMention(t, owner.on(bare.serve()).chat(request).wantModelError(503, "LLAMA_SERVER_MISSING").body, "GUILDHALL_LLAMA_SERVER")
}

func TestAPullShowsItsProgressAndResumesAfterItIsStopped(t *testing.T) {
	in, hub := onSQLite(t).withFakeHub()
	content, stopped := bytes.Repeat([]byte("x"), 100_000), make(chan struct{})
	hub.Put("a.bin", hubtest.File{Content: content, Serve: func(w http.ResponseWriter, r *http.Request) bool {
		for sent := 0; r.Header.Get("Range") == "" && r.Context().Err() == nil; sent++ {
			_, _ = w.Write(content[sent : sent+1])
			_ = http.NewResponseController(w).Flush()
			time.Sleep(5 * time.Millisecond)
		}
		if r.Header.Get("Range") == "" {
			close(stopped)
		}
		return r.Header.Get("Range") == ""
	}})
	operator, request := in.serve().newOrg(), object{"repo": "owner/tiny", "filename": "a.bin"}
	state := func(id string) modelPull { return as[modelPull](operator.get("/model-files/pulls/" + id)) }
	first := operator.post("/model-files/pulls", request).id()
	eventually(t, "some has come", func() bool { return state(first).Done > 0 })
	storetest.WantEqual(t, state(first).Total, len(content))
	wantMention(t, operator.open("/local-models").shows("a.bin", "Cancel").body, "<progress", `max="100000"`)
	storetest.WantEqual(t, operator.post("/model-files/pulls", request).id(), first)

	operator.delete("/model-files/pulls/" + first).want(204)
	await(t, "the download stops", stopped)
	second := operator.post("/model-files/pulls", request).id()

	eventually(t, "the second ends", func() bool { return state(second).Status == "succeeded" })
	storetest.WantEqual(t, state(second).Done, len(content))
}
