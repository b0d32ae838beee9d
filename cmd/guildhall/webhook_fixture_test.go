package main_test

import (
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

// neverHappens is a valid event that nothing causes.
const neverHappens = "org.call"

type hook struct{ ID, Secret string }

type delivery struct {
	ID, Event, Status string
	Attempts          int
	ResponseStatus    int    `json:"response_status"`
	ErrorCode         string `json:"error_code"`
}

// obligingReceiver is the URL of a receiver that takes anything.
var obligingReceiver = sync.OnceValue(func() string {
	return httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).URL
})

func (m member) newWebhook(address string, events ...string) hook {
	m.node.t.Helper()
	return as[hook](m.post("/webhooks", object{"url": address, "events": events}).want(http.StatusCreated))
}

func (m member) deliveries(webhook, query string) []delivery {
	m.node.t.Helper()
	return itemsOf[delivery](m.get("/webhooks/" + webhook + "/deliveries" + query).want(http.StatusOK))
}

// attempted waits until the webhook's newest delivery has had so many attempts.
func (m member) attempted(webhook string, attempts int) (newest delivery) {
	m.node.t.Helper()
	eventually(m.node.t, "the attempt is recorded", func() bool {
		newest = m.deliveries(webhook, "")[0]
		return newest.Attempts >= attempts
	})
	return newest
}

// receiver hands each request to the test, which answers it.
type receiver struct {
	t        *testing.T
	url      string
	requests chan received
}

type received struct {
	header http.Header
	body   []byte
	answer chan<- int
}

type hookEvent struct {
	Type  string
	OrgID string `json:"org_id"`
	Data  object
}

func newReceiver(t *testing.T) receiver {
	requests := make(chan received, 100)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // A cut body fails the signature.
		answer := make(chan int, 1)
		requests <- received{header: r.Header, body: body, answer: answer}
		select {
		case status := <-answer:
			w.Header().Set("Location", obligingReceiver())
			w.WriteHeader(status)
		case <-r.Context().Done():
		case <-t.Context().Done():
		}
	}))
	t.Cleanup(server.Close)
	return receiver{t: t, url: server.URL, requests: requests}
}

// take answers the next request, which the official library must accept.
func (r receiver) take(from hook, status int) (got hookEvent) {
	r.t.Helper()
	request := await(r.t, "a delivery", r.requests)
	request.answer <- status
	verifier, err := standardwebhooks.NewWebhook(from.Secret)
	storetest.Must(r.t, err)
	storetest.Must(r.t, verifier.Verify(request.body, request.header))
	storetest.Must(r.t, json.Unmarshal(request.body, &got))
	storetest.WantEqual[any](r.t, request.header.Get("Webhook-Id"), got.Data["id"])
	return got
}

// takeTheRest answers every further request with success, whatever the test is doing.
func (r receiver) takeTheRest() {
	go func() {
		for {
			select {
			case request := <-r.requests:
				request.answer <- http.StatusOK
			case <-r.t.Context().Done():
				return
			}
		}
	}()
}

// tallyingReceiver takes anything, and counts how often each event came.
type tallyingReceiver struct {
	url string

	mu   sync.Mutex
	seen map[string]int
}

func newTallyingReceiver(t *testing.T) *tallyingReceiver {
	r := &tallyingReceiver{seen: map[string]int{}}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.seen[request.Header.Get("Webhook-Id")]++
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func (r *tallyingReceiver) counts() map[string]int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return maps.Clone(r.seen)
}
