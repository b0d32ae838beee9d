// Package llamatest lets a test's own executable stand in for llama-server.
package llamatest

import (
	"encoding/json"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

// Answer is what the stand-in replies to every call.
type Answer struct {
	PID         int
	Args        []string
	Environment []string
}

// ServeIfAsked never returns if this process was started as llama-server. Call it first
// in TestMain. A model with "broken" in its path fails to load.
func ServeIfAsked() {
	if !slices.Contains(os.Args, "--model") {
		return
	}
	flag := func(name string) string { return os.Args[slices.Index(os.Args, name)+1] }
	if strings.Contains(flag("--model"), "broken") {
		log.Fatal("error loading model")
	}
	var checks atomic.Int32
	loading := func() bool { return checks.Load() < 3 }
	http.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) {
		if checks.Add(1); loading() {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	http.HandleFunc("POST /v1/", func(w http.ResponseWriter, r *http.Request) {
		switch key := os.Getenv("LLAMA_API_KEY"); {
		case loading():
			w.WriteHeader(http.StatusServiceUnavailable)
		case key == "" || r.Header.Get("Authorization") != "Bearer "+key:
			w.WriteHeader(http.StatusUnauthorized)
		default:
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(Answer{PID: os.Getpid(), Args: os.Args[1:], Environment: os.Environ()})
		}
	})
	server := &http.Server{Addr: net.JoinHostPort(flag("--host"), flag("--port")), ReadHeaderTimeout: time.Minute}
	log.Fatal(server.ListenAndServe())
}

// Running reports whether the process that gave the answer is still there.
func (a Answer) Running() bool {
	// An orphan that has ended stays listed until something reaps it.
	if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", a.PID)); err == nil && strings.Contains(string(stat), ") Z ") {
		return false
	}
	process, err := os.FindProcess(a.PID)
	return err == nil && process.Signal(syscall.Signal(0)) == nil
}
