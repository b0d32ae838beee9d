package toolfake

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
)

// ExaKey is the key that works at a fake Exa.
const ExaKey = "the-exa-key-that-works"

// NewExa starts a fake of Exa and returns its URL. Given [ExaKey], it answers with
// the path, the body and the key that it was sent. A key that is a number is
// answered with that status, and the keys hang, flood and babble do as they say.
func NewExa(t testing.TB) string {
	stopping := t.Context()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var body map[string]any
		key, malformed := r.Header.Get("X-Api-Key"), json.NewDecoder(r.Body).Decode(&body)
		switch status, _ := strconv.Atoi(key); {
		case malformed != nil || r.Method != http.MethodPost:
			w.WriteHeader(http.StatusNotFound)
		case key == ExaKey:
			writeJSON(w, http.StatusOK, map[string]any{"path": r.URL.Path, "body": body, "key": key})
		case key == "hang":
			<-stopping.Done()
		case key == "flood":
			writeJSON(w, http.StatusOK, map[string]any{"text": strings.Repeat("x", 9<<20)})
		case key == "babble":
			w.WriteHeader(http.StatusOK)
		default:
			w.Header().Set("Retry-After", "7")
			writeJSON(w, cmp.Or(status, http.StatusUnauthorized), map[string]any{"error": "refused"})
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}
