package llm_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/llm"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func read(endpoint gateway.Endpoint, body, defaults string) (gateway.Request, error) {
	var raw json.RawMessage
	if defaults != "" {
		raw = []byte(defaults)
	}
	return llm.NewRequestReader().Read(endpoint, []byte(body), raw)
}

func TestABodyThatCouldBeReadInTwoWaysIsRefused(t *testing.T) {
	for body, field := range map[string]string{
		``: "body", `[]`: "body", `{"model":"a"} {}`: "body", strings.Repeat("[", 1<<20): "body",
		`{"model":"cheap","model":"dear"}`:                                            "model",
		`{"model":"cheap","MODEL":"dear"}`:                                            "model",
		`{"mod\u0065l":"dear"}`:                                                       "model",
		`{"model":"a","max_tokens":1,"max_tokens":9999}`:                              "max_tokens",
		`{"model":"a","max_tokens":1,"max_to\u212aens":9}`:                            "max_tokens",
		`{"model":"a","N":50}`:                                                        "n",
		`{"model":"a","ſtream":true}`:                                                 "stream",
		`{"model":"a","stream_options":{"include_usage":true,"include_usage":false}}`: "include_usage",
	} {
		_, err := read(gateway.EndpointChat, body, "")
		servicetest.WantError(t, err, gateway.ErrMalformedRequest, field)
	}
	for body, field := range map[string]string{
		`{}`: "model", `{"model":1}`: "model", `{"model":"a","stream":"true"}`: "stream", `{"model":"a","stream_options":[]}`: "stream_options",
		`{"model":"a","max_tokens":"9999"}`: "max_tokens", `{"model":"a","max_tokens":1e9}`: "max_tokens", `{"model":"a","n":129}`: "n",
	} {
		_, err := read(gateway.EndpointChat, body, "")
		servicetest.WantError(t, err, core.ErrInvalidInput, field)
	}
}

func TestTheOutputLimitIsTheLoosestThatAServerCouldHeed(t *testing.T) {
	for _, tt := range []struct {
		endpoint gateway.Endpoint
		fields   string
		want     int64
	}{
		{gateway.EndpointChat, `"max_tokens":null`, 0},
		{gateway.EndpointChat, `"max_tokens":5.0`, 5},
		{gateway.EndpointChat, `"max_tokens":5,"max_completion_tokens":9`, 9},
		{gateway.EndpointChat, `"max_tokens":5,"n_predict":99`, 99},
		{gateway.EndpointChat, `"max_tokens":5,"n_predict":-1`, 0},
		{gateway.EndpointChat, `"n_predict":1`, 0},
		{gateway.EndpointChat, `"messages":[{"max_tokens":1}]`, 0},
		{gateway.EndpointResponses, `"max_tokens":1`, 0},
		{gateway.EndpointResponses, `"max_output_tokens":20`, 20},
		{gateway.EndpointMessages, `"max_tokens":7`, 7},
	} {
		got, err := read(tt.endpoint, `{"model":"a",`+tt.fields+`}`, "")
		if servicetest.WantSuccess(t, err); got.OutputLimit != tt.want {
			t.Errorf("%s with %s: limit %d, want %d", tt.endpoint, tt.fields, got.OutputLimit, tt.want)
		}
	}
}

func TestDefaultsFillOnlyWhatIsOmitted(t *testing.T) {
	const defaults = `{"temperature":1,"stop":"x","a.b":18446744073709551615,"max_tokens":50,"n":2}`

	got, err := read(gateway.EndpointChat, `{"model":"a", "temperature":0,"stop":null,"max_completion_tokens":9}`, defaults)

	servicetest.WantSuccess(t, err)
	servicetest.WantEqual(t, string(got.Body), `{"model":"a", "temperature":0,"stop":null,"max_completion_tokens":9,"a.b":18446744073709551615,"n":2}`)
	servicetest.WantEqual(t, []int64{got.OutputLimit, got.Choices}, []int64{9, 2})
	_, err = read(gateway.EndpointChat, `{"model":"a","max_tokens":1}`, `{"Max_Tokens":9999}`)
	servicetest.WantError(t, err, gateway.ErrMalformedRequest, "max_tokens")
}

func TestInputIsEstimatedFromItsTextAndNotFromItsPictures(t *testing.T) {
	for _, tt := range []struct {
		shape, filler string
		about         int64
	}{
		{`"%s"`, "a, bc", 125_000},
		{`"%s"`, "ACGTA", 125_000},
		{`[{"content":"data:image/png;base64,%s"}]`, "aB3+/", 125_000},
		{`[{"content":[{"source":{"type":"text","data":"%s"}}]}]`, "a, bc", 125_000},
		{`[{"content":[{"image_url":{"url":"data:image/png;base64,%s"}}]}]`, "aB3+/", 1600},
		{`[{"content":[{"content":[{"source":{"data":"%s"}}]}]}]`, "aB3+/", 1600},
	} {
		got, err := read(gateway.EndpointChat, `{"model":"a","input":`+fmt.Sprintf(tt.shape, strings.Repeat(tt.filler, 100_000))+`}`, "")
		if servicetest.WantSuccess(t, err); got.InputTokens < tt.about || got.InputTokens > tt.about+30 {
			t.Errorf("%q in %s: %d tokens, want about %d", tt.filler, tt.shape, got.InputTokens, tt.about)
		}
	}
}
