package exa_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/exa"
	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/adapters/mocks/toolfake"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

func call(t *testing.T, timeout time.Duration, key core.Secret, name, arguments string) (toolhub.Result, error) {
	t.Helper()
	provider, err := exa.New(toolfake.Client(), exa.Config{URL: toolfake.NewExa(t), Timeout: timeout})
	servicetest.WantSuccess(t, err)
	return provider.Call(t.Context(), key, name, json.RawMessage(arguments))
}

func TestEachToolsRequest(t *testing.T) {
	for _, tt := range []struct{ name, arguments, path, body string }{
		{"search", `{"query":"go","numResults":3}`, "/search", `{"contents":{"text":{"maxCharacters":3000}},"numResults":3,"query":"go"}`},
		{"find_similar", `{"url":"u","maxCharacters":5}`, "/findSimilar", `{"contents":{"text":{"maxCharacters":5}},"url":"u"}`},
		{"contents", `{"urls":["u"],"maxCharacters":5}`, "/contents", `{"text":{"maxCharacters":5},"urls":["u"]}`},
		{"answer", `{"query":"why","text":true}`, "/answer", `{"query":"why","text":true}`},
	} {
		result, err := call(t, time.Minute, toolfake.ExaKey, tt.name, tt.arguments)
		servicetest.WantSuccess(t, err)
		want := `{"body":` + tt.body + `,"key":"********","path":"` + tt.path + `"}`
		servicetest.WantEqual(t, result, toolhub.Result{Content: answer.Text(want), StructuredContent: json.RawMessage(want)})
	}
}

func TestArgumentsThatDoNotFitTheSchema(t *testing.T) {
	for _, arguments := range []string{`{}`, `[]`, `{"query":""}`, `{"query":1}`, `{"query":"go","numResults":101}`, `{"query":"go","stream":true}`} {
		_, err := call(t, time.Minute, toolfake.ExaKey, "search", arguments)
		servicetest.WantError(t, err, core.ErrInvalidInput, "arguments")
	}
}

func TestEachFailureHasItsCode(t *testing.T) {
	const query = `{"query":"go"}`
	for key, want := range map[core.Secret]error{
		"wrong": toolhub.ErrUpstreamUnauthorized, "402": toolhub.ErrUpstreamNoCredit, "429": toolhub.ErrUpstreamRateLimited,
		"500": core.ErrUpstreamFailed, "babble": core.ErrUpstreamFailed, "flood": toolhub.ErrUpstreamTooLarge,
	} {
		_, err := call(t, time.Minute, key, "search", query)
		if servicetest.WantError(t, err, want); key == "429" {
			servicetest.WantEqual(t, core.AsServiceError(err).RetryAfter, 7*time.Second)
		}
	}
	_, err := call(t, 50*time.Millisecond, "hang", "search", query)
	servicetest.WantError(t, err, core.ErrUpstreamTimeout)
	_, err = call(t, time.Minute, toolfake.ExaKey, "other", query)
	servicetest.WantError(t, err, toolhub.ErrToolNotFound)

	result, err := call(t, time.Minute, "400", "search", query)
	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, result, toolhub.Result{Content: answer.Text(`{"error":"refused"}`), IsError: true})
}
