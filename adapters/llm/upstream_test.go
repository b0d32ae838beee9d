package llm_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/adapters/llm"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const providerKey = "sk-provider/key"

var loopback = egress.NewClient([]netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")})

type recorder struct {
	status int
	header gateway.Header
	text   string
}

func (r *recorder) Begin(status int, header gateway.Header, _ bool) {
	r.status, r.header = status, header
}

func (r *recorder) Send(chunk []byte) error {
	r.text += string(chunk)
	return nil
}

func dispatchTo(t *testing.T, endpoint gateway.Endpoint, body string, provider http.HandlerFunc) gateway.Dispatch {
	t.Helper()
	server := httptest.NewServer(provider)
	t.Cleanup(server.Close)
	request, err := read(endpoint, body, "")
	servicetest.WantSuccess(t, err)
	return gateway.Dispatch{Target: gateway.Target{Format: endpoint.Format(), BaseURL: server.URL + "/v1", APIKey: providerKey}, Request: request, Model: request.Model}
}

func forward(t *testing.T, d gateway.Dispatch) (got recorder, used gateway.Tokens, err error) {
	used, err = llm.NewUpstream(loopback).Forward(t.Context(), d, &got)
	return got, used, err
}

// answering sends a few bytes at a time, so that events arrive in pieces.
func answering(status int, mediaType, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType)
		w.WriteHeader(status)
		for piece := range slices.Chunk([]byte(text), 7) {
			_, _ = w.Write(piece)
			w.(http.Flusher).Flush()
		}
	}
}

func events(data ...string) string { return "data: " + strings.Join(data, "\n\ndata: ") + "\n\n" }

func TestOnlyWhatMustChangeIsRewritten(t *testing.T) {
	for _, tt := range []struct {
		endpoint            gateway.Endpoint
		address, body, want string
	}{
		{gateway.EndpointChat, "", `{ "model" : "a", "x":[1.10, 9007199254740993, "\u00e9<"]}`, `{ "model" : "b", "x":[1.10, 9007199254740993, "\u00e9<"],"max_tokens":9}`},
		{gateway.EndpointChat, "https://api.openai.com/v1", `{"model":"b"}`, `{"model":"b","max_completion_tokens":9}`},
		{gateway.EndpointChat, "", `{"model":"b","n_predict":-1,"max_tokens":null}`, `{"model":"b","n_predict":9,"max_tokens":9}`},
		{gateway.EndpointChat, "", `{"model":"b","stream":true,"stream_options":null}`, `{"model":"b","stream":true,"stream_options":{"include_usage":true},"max_tokens":9}`},
		{gateway.EndpointResponses, "", `{"model":"b","stream":true}`, `{"model":"b","stream":true,"max_output_tokens":9}`},
	} {
		request, err := read(tt.endpoint, tt.body, "")
		servicetest.WantSuccess(t, err)
		got, err := llm.Rewrite(gateway.Dispatch{Target: gateway.Target{BaseURL: tt.address}, Request: request, Model: "b", OutputLimit: 9})
		servicetest.WantSuccess(t, err)
		servicetest.WantEqual(t, got, tt.want)
	}
}

func TestEachAPIsAnswerArrivesUnchangedAndIsCounted(t *testing.T) {
	const (
		words   = `{"choices":[{"delta":{"content":"twelve bytes"}}]}`
		started = `{"type":"message_start","message":{"usage":{"input_tokens":5,"cache_read_input_tokens":20,"cache_creation_input_tokens":3,"output_tokens":1}}}`
		delta   = `{"type":"content_block_delta","delta":{"type":"text_delta","text":"twelve bytes"}}`
	)
	for name, tt := range map[string]struct {
		endpoint gateway.Endpoint
		answer   string
		want     gateway.Tokens
	}{
		"chat":                        {gateway.EndpointChat, `{"usage":{"prompt_tokens":9,"completion_tokens":2,"prompt_tokens_details":{"cached_tokens":4}}}`, gateway.Tokens{Input: 9, Output: 2, CacheRead: 4}},
		"chat with hidden reasoning":  {gateway.EndpointChat, `{"usage":{"prompt_tokens":9,"completion_tokens":2,"total_tokens":50}}`, gateway.Tokens{Input: 9, Output: 41}},
		"chat without usage":          {gateway.EndpointChat, `{"choices":[{"message":{"content":"twelve bytes"}}]}`, gateway.Tokens{Input: 21, Output: 3, Estimated: true}},
		"chat stream":                 {gateway.EndpointChat, ": ping\r\n\r\n" + events(words, `{"choices":[],"usage":{"prompt_tokens":9,"completion_tokens":2}}`) + "data: [DONE]", gateway.Tokens{Input: 9, Output: 2}},
		"chat stream that stops":      {gateway.EndpointChat, events(words, words), gateway.Tokens{Input: 21, Output: 6, Estimated: true}},
		"embeddings":                  {gateway.EndpointEmbeddings, `{"data":[{"embedding":"AAAA"}],"usage":{"total_tokens":8}}`, gateway.Tokens{Input: 8}},
		"responses in the background": {gateway.EndpointResponses, `{"background":true,"usage":null}`, gateway.Tokens{Input: 21, Output: 70, Estimated: true}},
		"responses stream":            {gateway.EndpointResponses, "event: response.created\n" + events(`{"response":{"usage":null}}`, `{"delta":"hi"}`, `{"response":{"usage":{"input_tokens":6,"output_tokens":7}}}`), gateway.Tokens{Input: 6, Output: 7}},
		"messages stream":             {gateway.EndpointMessages, events(started, delta, `{"type":"message_delta","usage":{"output_tokens":15}}`), gateway.Tokens{Input: 28, Output: 15, CacheRead: 20, CacheWrite: 3}},
		"messages stream that stops":  {gateway.EndpointMessages, events(started, delta), gateway.Tokens{Input: 28, Output: 3, CacheRead: 20, CacheWrite: 3, Estimated: true}},
	} {
		t.Run(name, func(t *testing.T) {
			mediaType := "text/event-stream; charset=utf-8"
			if tt.answer[0] == '{' {
				mediaType = "application/json"
			}
			const body = `{"model":"a","max_output_tokens":70,"stream_options":{"include_usage":true},"a":1}`

			got, used, err := forward(t, dispatchTo(t, tt.endpoint, body, answering(200, mediaType, tt.answer)))

			servicetest.WantSuccess(t, err)
			servicetest.WantEqual(t, got.text, tt.answer)
			servicetest.WantEqual(t, used, tt.want)
		})
	}
}

func TestAUsageChunkThatTheCallerDidNotAskForIsKeptFromThem(t *testing.T) {
	const filter, usage = `{"choices":[],"prompt_filter_results":[]}`, `{"choices":[],"usage":{"prompt_tokens":9,"completion_tokens":2}}`

	got, used, err := forward(t, dispatchTo(t, gateway.EndpointChat, `{"model":"a","stream":true}`, answering(200, "text/event-stream", events(filter, usage, "[DONE]"))))

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.text, events(filter, "[DONE]"))
	servicetest.WantEqual(t, used, gateway.Tokens{Input: 9, Output: 2})
}

func TestAProvidersErrorPassesThroughWithoutItsKey(t *testing.T) {
	const failure, shown = `{"error":{"message":"bad key sk-provider/key or sk-provider\/key"}}`, `{"error":{"message":"bad key ******** or ********"}}`

	got, used, err := forward(t, dispatchTo(t, gateway.EndpointChat, `{"model":"a"}`, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Retry-After", "7")
		w.Header().Set("Set-Cookie", "guildhall_session=planted")
		answering(429, "text/html", failure)(w, r)
	}))
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.status, 429)
	servicetest.WantEqual(t, got.header, gateway.Header{"Content-Type": {"application/json"}, "Retry-After": {"7"}})
	servicetest.WantEqual(t, got.text, shown)
	servicetest.WantEqual(t, used, gateway.Tokens{})

	got, _, err = forward(t, dispatchTo(t, gateway.EndpointChat, `{"model":"a"}`, answering(200, "text/event-stream", events(failure))))
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got.text, events(shown))
}

func TestOnlyWhatHasNotBegunToAnswerIsTriedAgain(t *testing.T) {
	hangUp := func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }
	for name, tt := range map[string]struct {
		provider http.HandlerFunc
		tries    int32
		text     string
		want     error
	}{
		"no answer":                        {hangUp, 3, "", core.ErrUpstreamFailed},
		"a stream that closes in an event": {answering(200, "text/event-stream", events("{}")+"data: {\"hal"), 1, events("{}"), core.ErrUpstreamFailed},
		"an error":                         {answering(503, "text/plain", "busy"), 1, "busy", nil},
		"a cut stream": {func(w http.ResponseWriter, r *http.Request) {
			answering(200, "text/event-stream", events("{}")+"data: {\"hal")(w, r)
			hangUp(w, r)
		}, 1, events("{}"), core.ErrUpstreamFailed},
	} {
		t.Run(name, func(t *testing.T) {
			var tries atomic.Int32
			got, _, err := forward(t, dispatchTo(t, gateway.EndpointChat, `{"model":"a"}`, func(w http.ResponseWriter, r *http.Request) {
				_, _ = io.Copy(io.Discard, r.Body)
				tries.Add(1)
				tt.provider(w, r)
			}))

			servicetest.WantError(t, err, tt.want)
			servicetest.WantEqual(t, tries.Load(), tt.tries)
			servicetest.WantEqual(t, got.text, tt.text)
		})
	}
}

func TestAProviderThatFallsSilentTimesOutAndIsTakenToHaveWritten(t *testing.T) {
	d := dispatchTo(t, gateway.EndpointChat, `{"model":"a","max_tokens":5}`, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})

	used, err := llm.NewImpatientUpstream(loopback, 50*time.Millisecond).Forward(t.Context(), d, new(recorder))

	servicetest.WantError(t, err, core.ErrUpstreamTimeout)
	servicetest.WantEqual(t, used, gateway.Tokens{Input: 7, Output: 5, Estimated: true})
}

func TestAProviderIsReachedOnlyThroughTheGuardedClient(t *testing.T) {
	d := dispatchTo(t, gateway.EndpointChat, `{"model":"a"}`, func(http.ResponseWriter, *http.Request) { t.Error("it was reached") })
	upstream := llm.NewUpstream(egress.NewClient(nil))

	_, err := upstream.Forward(t.Context(), d, new(recorder))
	servicetest.WantError(t, err, core.ErrEgressDenied)
	_, err = upstream.ListModels(t.Context(), d.Target)
	servicetest.WantError(t, err, core.ErrEgressDenied)
}

func TestListModels(t *testing.T) {
	list := func(provider http.HandlerFunc) ([]gateway.ModelName, error) {
		return llm.NewUpstream(loopback).ListModels(t.Context(), dispatchTo(t, gateway.EndpointMessages, `{"model":"a"}`, provider).Target)
	}
	got, err := list(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Api-Key") == providerKey && r.Header.Get("Anthropic-Version") != "" {
			pages := map[string]string{"": `{"data":[{"id":"a"}],"has_more":true,"last_id":"a"}`, "a": `{"data":[{"id":"b"}],"has_more":false}`}
			_, _ = io.WriteString(w, pages[r.FormValue("after_id")])
		}
	})
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, got, []gateway.ModelName{"a", "b"})

	for status, want := range map[int]error{200: core.ErrUpstreamFailed, 401: gateway.ErrProviderRefused, 500: core.ErrUpstreamFailed} {
		_, err := list(answering(status, "text/html", providerKey))
		servicetest.WantError(t, err, want)
		servicetest.WantEqual(t, strings.Contains(err.Error(), providerKey), false)
	}
}
