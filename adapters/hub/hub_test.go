package hub_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/hub"
	"github.com/guildhall-hq/guildhall/adapters/hub/hubtest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

var (
	content = bytes.Repeat([]byte("0123456789"), 100_000)
	tiny    = gateway.HubFile{Repo: "owner/tiny", Filename: "sub/tiny #1-Q4_0.gguf", Revision: "main"}
)

type fixture struct {
	*hubtest.Hub
	t      *testing.T
	cache  string
	client gateway.Hub
}

func newFixture(t *testing.T) fixture {
	t.Parallel()
	f := fixture{Hub: hubtest.Start(t), t: t, cache: t.TempDir()}
	f.client = hub.New(hub.Config{URL: f.URL, Token: "hf_token", Cache: f.cache})
	f.Put(tiny.Filename, hubtest.File{Content: content})
	return f
}

func (f fixture) fetch(file gateway.HubFile) error {
	return f.client.Fetch(f.t.Context(), file, func(gateway.Progress) error { return nil })
}

func (f fixture) path(name string) string { return filepath.Join(f.cache, "models--owner--tiny", name) }

func (f fixture) blob() string { return fmt.Sprintf("blobs/%x", sha256.Sum256(content)) }

func (f fixture) write(name string, content []byte) {
	servicetest.WantSuccess(f.t, errors.Join(os.MkdirAll(filepath.Dir(f.path(name)), 0o700), os.WriteFile(f.path(name), content, 0o600)))
}

// wantCached asserts the content, and the ranges that the CDN was asked for.
func (f fixture) wantCached(ranges ...string) {
	t := f.t
	t.Helper()
	got, err := os.ReadFile(f.path("snapshots/" + hubtest.Commit + "/" + tiny.Filename))
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, bytes.Equal(got, content), true)
	var asked []string
	for _, request := range f.Requests() {
		if request.AtCDN {
			asked = append(asked, request.Range)
		}
		servicetest.WantEqual(t, request.Authorization == "Bearer hf_token", !request.AtCDN)
	}
	servicetest.WantEqual(t, asked, ranges)
}

func TestFetchFillsTheStandardLayoutOnce(t *testing.T) {
	f := newFixture(t)
	var last gateway.Progress

	servicetest.WantSuccess(t, f.client.Fetch(t.Context(), tiny, func(p gateway.Progress) error { last = p; return nil }))
	servicetest.WantSuccess(t, f.fetch(tiny))

	f.wantCached("")
	servicetest.WantEqual(t, last, gateway.Progress{Done: 1e6, Total: 1e6})
	link, err := os.Readlink(f.path("snapshots/" + hubtest.Commit + "/" + tiny.Filename))
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, link, "../../../"+f.blob())
	ref, err := os.ReadFile(f.path("refs/main"))
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, string(ref), hubtest.Commit)
}

func TestFetchResumesAfterACutAndBacksOff(t *testing.T) {
	f := newFixture(t)
	var tries atomic.Int32
	f.Put(tiny.Filename, hubtest.File{Content: content, Serve: func(w http.ResponseWriter, _ *http.Request) bool {
		switch tries.Add(1) {
		case 1:
			w.Header().Set("Content-Length", "1000000")
			_, _ = w.Write(content[:400_000])
		case 2:
			w.WriteHeader(http.StatusTooManyRequests)
		}
		return tries.Load() < 3
	}})

	servicetest.WantSuccess(t, f.fetch(tiny))

	f.wantCached("", "bytes=400000-", "bytes=400000-")
}

func TestFetchStartsOverWhenARangeIsIgnored(t *testing.T) {
	f := newFixture(t)
	f.write(f.blob()+".incomplete", []byte("stale"))
	f.Put(tiny.Filename, hubtest.File{Content: content, Serve: func(_ http.ResponseWriter, r *http.Request) bool {
		r.Header.Del("Range")
		return false
	}})

	servicetest.WantSuccess(t, f.fetch(tiny))

	f.wantCached("bytes=5-")
}

func TestWhatFailsItsHashIsRemoved(t *testing.T) {
	f := newFixture(t)
	f.write(f.blob()+".incomplete", []byte("wrong"))

	servicetest.WantError(t, f.fetch(tiny), gateway.ErrHashMismatch)

	left, err := os.ReadDir(f.path("blobs"))
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, len(left), 0)
	servicetest.WantSuccess(t, f.fetch(tiny))
	f.wantCached("bytes=5-", "")
}

func TestASmallFileHasGitsHash(t *testing.T) {
	f := newFixture(t)
	// From: echo hello | git hash-object --stdin
	f.Put(tiny.Filename, hubtest.File{Content: []byte("hello\n"), Tag: "ce013625030ba8dba906f756967f9e9ca394464a"})

	servicetest.WantSuccess(t, f.fetch(tiny))
}

func TestATurnThatEndsIsTakenUpByTheNext(t *testing.T) {
	for name, have := range map[string]int{"downloading": 10, "verifying": len(content)} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.write(f.blob()+".incomplete", content[:have])
			turn, end := context.WithCancel(t.Context())

			servicetest.WantError(t, f.client.Fetch(turn, tiny, func(gateway.Progress) error { end(); return nil }), core.ErrInterrupted)
			servicetest.WantSuccess(t, f.fetch(tiny))

			for _, request := range f.Requests() {
				servicetest.WantEqual(t, request.AtCDN && request.Range == "", false)
			}
			f.wantCached()
		})
	}
}

func TestFailuresAreToldApart(t *testing.T) {
	f := newFixture(t)
	f.Put("escape", hubtest.File{Content: content, Tag: "../../../escaped"})
	for file, want := range map[gateway.HubFile]error{
		{Repo: "owner/gated", Filename: "a", Revision: "main"}:     gateway.ErrRepoGated,
		{Repo: "owner/private", Filename: "a", Revision: "main"}:   gateway.ErrRepoNotFound,
		{Repo: "owner/missing", Filename: "a", Revision: "main"}:   gateway.ErrRepoNotFound,
		{Repo: "owner/tiny", Filename: "a", Revision: "refs/pr/1"}: gateway.ErrRevisionNotFound,
		{Repo: "owner/tiny", Filename: "a", Revision: "main"}:      gateway.ErrHubFileNotFound,
		{Repo: "owner/tiny", Filename: "escape", Revision: "main"}: core.ErrUpstreamFailed,
	} {
		servicetest.WantError(t, f.fetch(file), want)
	}
	left, err := os.ReadDir(f.cache)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, len(left), 0)

	f.write("blobs", []byte("a file in the folder's place"))
	servicetest.WantError(t, f.fetch(tiny), gateway.ErrCacheUnavailable)
}

func TestAHubThatHangsUpIsOffline(t *testing.T) {
	f := newFixture(t)
	down := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
	defer down.Close()
	f.client = hub.New(hub.Config{URL: down.URL, Cache: f.cache})

	servicetest.WantError(t, f.fetch(tiny), gateway.ErrHubOffline)
}

func TestTheCacheListsEachModelOnce(t *testing.T) {
	f := newFixture(t)
	f.write("refs/main", []byte("new"))
	for _, name := range []string{
		"new/a.gguf", "old/a.gguf", "old/b.gguf", "new/big/c-00001-of-00002.gguf", "new/big/c-00002-of-00002.gguf", "new/mmproj-F16.gguf", "new/README.md",
	} {
		f.write("snapshots/"+name, []byte("abc"))
	}
	servicetest.WantSuccess(t, os.Symlink("../../blobs/gone", f.path("snapshots/new/dangling.gguf")))
	file := func(commit, name string, size int64) gateway.CachedFile {
		return gateway.CachedFile{Repo: "owner/tiny", Filename: name, Commit: commit, Size: size, Path: f.path("snapshots/" + commit + "/" + name)}
	}
	all := []gateway.CachedFile{file("new", "a.gguf", 3), file("new", "big/c-00001-of-00002.gguf", 6), file("old", "b.gguf", 3)}

	for repo, want := range map[gateway.Repo][]gateway.CachedFile{"": all, "Owner/Tiny": all, "owner/other": nil} {
		got, err := hub.NewCache(f.cache).List(repo)
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, want)
	}
	none, err := hub.NewCache(f.path("nowhere")).List("")
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, none, nil)
}
