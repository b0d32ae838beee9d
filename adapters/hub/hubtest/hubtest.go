// Package hubtest is a stand-in for the Hugging Face hub, on loopback.
package hubtest

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Commit is what every revision that exists points to.
const Commit = "0123456789abcdef0123456789abcdef01234567"

// Hub serves the revision main of one repo, owner/tiny, from a CDN on another port. The
// repo owner/gated is gated, owner/private answers a bare 401, and no other exists.
type Hub struct {
	URL string

	mu    sync.Mutex
	files map[string]File
	seen  []Request
}

// File is a file in owner/tiny.
type File struct {
	Content []byte
	// Tag defaults to the SHA-256 of Content.
	Tag string
	// Serve, if set, may answer a download in the CDN's place, and reports whether it did.
	Serve func(http.ResponseWriter, *http.Request) bool
}

// Request is what the hub or its CDN was asked.
type Request struct {
	AtCDN                bool
	Authorization, Range string
}

// Start returns a hub that stops after the test.
func Start(t testing.TB) *Hub {
	h := &Hub{files: map[string]File{}}
	cdn := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if file, _ := h.note(r, true, r.URL.Path[1:]); file.Serve == nil || !file.Serve(w, r) {
			w.Header().Set("ETag", `"the CDN's own"`)
			http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(file.Content))
		}
	}))
	routes := http.NewServeMux()
	routes.HandleFunc("/{owner}/{repo}/resolve/{revision}/{file...}", func(w http.ResponseWriter, r *http.Request) { h.resolve(w, r, cdn.URL) })
	front := httptest.NewServer(routes)
	t.Cleanup(cdn.Close)
	t.Cleanup(front.Close)
	h.URL = front.URL
	return h
}

// Put adds or replaces a file.
func (h *Hub) Put(name string, file File) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.files[name] = file
}

// Requests returns those that came since it was last called.
func (h *Hub) Requests() (seen []Request) {
	h.mu.Lock()
	defer h.mu.Unlock()
	seen, h.seen = h.seen, nil
	return seen
}

func (h *Hub) note(r *http.Request, atCDN bool, name string) (File, bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.seen = append(h.seen, Request{AtCDN: atCDN, Authorization: r.Header.Get("Authorization"), Range: r.Header.Get("Range")})
	file, found := h.files[name]
	return file, found
}

func (h *Hub) resolve(w http.ResponseWriter, r *http.Request, cdn string) {
	refuse := func(status int, code string) {
		w.Header().Set("X-Error-Code", code)
		w.WriteHeader(status)
	}
	switch file, found := h.note(r, false, r.PathValue("file")); {
	case r.PathValue("repo") == "gated":
		refuse(http.StatusUnauthorized, "GatedRepo")
	case r.PathValue("repo") == "private":
		refuse(http.StatusUnauthorized, "")
	case r.PathValue("repo") != "tiny":
		refuse(http.StatusUnauthorized, "RepoNotFound")
	case r.PathValue("revision") != "main":
		refuse(http.StatusNotFound, "RevisionNotFound")
	case !found:
		refuse(http.StatusNotFound, "EntryNotFound")
	default:
		_, escapedName, _ := strings.Cut(r.URL.EscapedPath(), "/resolve/main")
		w.Header().Set("X-Repo-Commit", Commit)
		w.Header().Set("X-Linked-Etag", strconv.Quote(cmp.Or(file.Tag, fmt.Sprintf("%x", sha256.Sum256(file.Content)))))
		w.Header().Set("X-Linked-Size", strconv.Itoa(len(file.Content)))
		w.Header().Set("Location", cdn+escapedName)
		w.WriteHeader(http.StatusFound)
	}
}
