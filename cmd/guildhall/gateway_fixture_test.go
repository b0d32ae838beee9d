package main_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"
)

const (
	allowLoopback = "--egress-allow=127.0.0.1/32"
	providerKey   = "sk-the-providers-own-key"
	prompt        = "a prompt that must never be stored"

	chatPath   = "/v1/chat/completions"
	usageJSON  = `"usage":{"prompt_tokens":10,"completion_tokens":5,"total_tokens":15}`
	chatAnswer = `{"id":"c","object":"chat.completion","choices":[{"index":0,"message":{"role":"assistant","content":"Hello"},"finish_reason":"stop"}],` + usageJSON + `}`
	wordChunk  = `{"choices":[{"index":0,"delta":{"content":"Hello"}}]}`
)

// answerAsAProvider behaves as both APIs do, and answers "Hello" for 10 and 5 tokens.
func answerAsAProvider(w http.ResponseWriter, r *http.Request) {
	const response = `{"id":"r","object":"response","status":"completed","usage":{"input_tokens":10,"output_tokens":5},` +
		`"output":[{"type":"message","role":"assistant","content":[{"type":"output_text","text":"Hello"}]}]}`
	body, _ := io.ReadAll(r.Body)
	stream := gjson.GetBytes(body, "stream").Bool()
	w.Header().Set("Content-Type", "application/json")
	switch path := r.URL.Path; {
	case r.Header.Get("Authorization") != "Bearer "+providerKey && r.Header.Get("X-Api-Key") != providerKey:
		w.WriteHeader(http.StatusUnauthorized)
		write(w, `{"error":{"message":"wrong key: `+r.Header.Get("Authorization")+`","type":"invalid_request_error","code":"invalid_api_key"}}`)
	case path == "/v1/models":
		write(w, `{"object":"list","data":[{"id":"small"},{"id":"large"}]}`)
	case path == "/v1/embeddings":
		write(w, `{"object":"list","data":[{"index":0,"embedding":[0.5,-1]}],"usage":{"prompt_tokens":10,"total_tokens":10}}`)
	case path == "/v1/messages":
		write(w, `{"type":"message","content":[{"type":"text","text":"Hello"}],"usage":{"input_tokens":10,"output_tokens":5}}`)
	case path == "/v1/responses" && stream:
		sendEvents(w, `{"type":"response.output_text.delta","delta":"Hello"}`, `{"type":"response.completed","response":`+response+`}`)
	case path == "/v1/responses":
		write(w, response)
	case stream:
		sendEvents(w, `{"choices":[{"index":0,"delta":{"role":"assistant"}}]}`, wordChunk)
		if gjson.GetBytes(body, "stream_options.include_usage").Bool() {
			sendEvents(w, `{"choices":[],`+usageJSON+`}`)
		}
		sendEvents(w, "[DONE]")
	default:
		write(w, chatAnswer)
	}
}

func write(w io.Writer, text string) { _, _ = io.WriteString(w, text) }

func sendEvents(w http.ResponseWriter, data ...string) {
	w.Header().Set("Content-Type", "text/event-stream")
	for _, text := range data {
		write(w, "data: "+text+"\n\n")
	}
	_ = http.NewResponseController(w).Flush()
}

// These two last as long as the tests do. Every installation has the empty hub, so that
// none can reach the real one.
var (
	plainProvider = sync.OnceValue(func() string { return httptest.NewServer(http.HandlerFunc(answerAsAProvider)).URL + "/v1" })
	emptyHub      = sync.OnceValue(func() string { return httptest.NewServer(http.NotFoundHandler()).URL })
)

// withoutLocalModels returns the variables that keep an installation from the machine's own.
func withoutLocalModels(dir string) []string {
	return []string{
		"GUILDHALL_HUB_URL=" + emptyHub(), "HF_TOKEN=",
		"GUILDHALL_HUB_CACHE=" + filepath.Join(dir, "hub"), "GUILDHALL_LLAMA_SERVER=" + filepath.Join(dir, "no-llama-server"),
	}
}

func startProvider(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	t.Cleanup(server.CloseClientConnections)
	return server.URL + "/v1"
}

// addProvider adds one at which a token in costs 1 micro, and a token out 2.
func (m member) addProvider(baseURL string, fields object) string {
	m.node.t.Helper()
	request := object{
		"name": fmt.Sprint("provider ", serial()), "format": "openai", "base_url": baseURL, "api_key": providerKey,
		"prices": object{"*": object{"input": 1_000_000, "output": 2_000_000}},
	}
	maps.Copy(request, fields)
	return m.post("/providers", request).id()
}

func chatRequest(fields object) object {
	request := object{"model": "small", "messages": []object{{"role": "user", "content": prompt}}}
	maps.Copy(request, fields)
	return request
}

func (c client) chat(fields object) reply { return c.atRoot().post(chatPath, chatRequest(fields)) }

// openChat returns as soon as the answer has begun.
func (c client) openChat(ctx context.Context, fields object) (*http.Response, error) {
	body, err := chatRequest(fields).encode()
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.node.url+chatPath, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = c.header
	return c.node.transport.RoundTrip(request)
}

// wantModelError asserts a refusal in the shape that the SDKs read.
func (r reply) wantModelError(status int, code string) reply {
	r.t.Helper()
	failure := gjson.Get(r.body, "error")
	if r.status != status || failure.Get("code").Str != code || failure.Get("message").Str == "" || failure.Get("type").Str == "" {
		r.t.Errorf("%s, want %d %s", r, status, code)
	}
	return r
}

type usageTotal struct {
	Key            string
	Calls          int
	EstimatedCalls int `json:"estimated_calls"`
	Tokens         int `json:"total_tokens"`
	CostMicros     int `json:"cost_micros"`
}

func (c client) usage(query string) []usageTotal {
	c.node.t.Helper()
	return itemsOf[usageTotal](c.get("/usage?" + query))
}

func await[T any](t *testing.T, what string, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(patience):
		t.Fatalf("gave up waiting until %s", what)
	}
	return value
}
