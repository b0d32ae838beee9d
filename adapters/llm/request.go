package llm

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const maxChoices = 128

// limitFields holds the fields by which a request can limit its output, the API's own
// first. The others are read by llama-server, or by older servers.
var limitFields = map[gateway.Endpoint][]string{
	gateway.EndpointChat:      {"max_completion_tokens", "max_tokens", "n_predict"},
	gateway.EndpointResponses: {"max_output_tokens", "n_predict"},
	gateway.EndpointMessages:  {"max_tokens", "n_predict"},
}

var choiceFields = []string{"n", "n_cmpl", "best_of"}

// guardedFields decide a call's route or its price. Servers differ in which of two they
// heed, and in whether letter case matters, so each may be written in only one way.
var guardedFields = slices.Concat(choiceFields, []string{
	"model", "stream", "stream_options", "background", "max_completion_tokens", "max_tokens", "max_output_tokens", "n_predict",
})

type reader struct{}

// NewRequestReader returns the reader of both APIs' requests.
func NewRequestReader() gateway.RequestReader { return reader{} }

func (reader) Read(endpoint gateway.Endpoint, body []byte, defaults json.RawMessage) (request gateway.Request, err error) {
	// Unlike gjson's, this check bounds the depth of nesting.
	if body = bytes.TrimSpace(body); !json.Valid(body) || body[0] != '{' {
		return request, gateway.ErrMalformedRequest.WithField("body", "must be a JSON object")
	}
	body = fill(endpoint, body, defaults)
	fields, err := guarded(gjson.ParseBytes(body), guardedFields)
	if err != nil {
		return request, err
	}
	options := fields["stream_options"]
	if _, err := guarded(options, []string{"include_usage"}); err != nil {
		return request, err
	}
	var check core.Check
	check.That(fields["model"].Type == gjson.String, "model", "must be the name of a model")
	check.That(fields["stream"].Type == gjson.Null || fields["stream"].IsBool(), "stream", "must be true or false")
	check.That(options.Type == gjson.Null || options.IsObject(), "stream_options", "must be an object")
	request = gateway.Request{
		Endpoint: endpoint, Body: body, InputTokens: estimateTokens(body),
		// A clone, or usage that waits to be stored would keep the whole prompt in memory.
		Model: gateway.ModelName(strings.Clone(fields["model"].Str)), Stream: fields["stream"].Bool(),
	}
	request.OutputLimit = outputLimit(&check, fields, limitFields[endpoint])
	request.Choices = slices.Max(append(wholeNumbers(&check, fields, choiceFields, maxChoices), 1))
	return request, check.Err()
}

// outputLimit returns the loosest limit that a server could heed. Some take one below 1
// for none, and most ignore n_predict.
func outputLimit(check *core.Check, fields map[string]gjson.Result, names []string) int64 {
	limits := wholeNumbers(check, fields, names, math.MaxInt64)
	if len(limits) == 0 || slices.Min(limits) < 1 || (len(limits) == 1 && fields["n_predict"].Type != gjson.Null) {
		return 0
	}
	return slices.Max(limits)
}

// guarded returns the named fields of an object, and refuses any that is ambiguous.
func guarded(object gjson.Result, names []string) (fields map[string]gjson.Result, err error) {
	fields = map[string]gjson.Result{}
	object.ForEach(func(key, value gjson.Result) bool {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, key.Str) })
		if i < 0 {
			return true
		}
		if _, twice := fields[names[i]]; twice || key.Raw != `"`+names[i]+`"` {
			err = gateway.ErrMalformedRequest.WithField(names[i], "must be given once, in plain lower case")
		}
		fields[names[i]] = value
		return err == nil
	})
	return fields, err
}

func wholeNumbers(check *core.Check, fields map[string]gjson.Result, names []string, most int64) (numbers []int64) {
	for _, name := range names {
		if value := fields[name]; value.Type != gjson.Null {
			number, err := strconv.ParseInt(strings.TrimSuffix(value.Raw, ".0"), 10, 64)
			if err != nil || number > most {
				check.That(false, name, fmt.Sprintf("must be a whole number, at most %d", most))
			}
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// fill takes a limit under any name for the one that the defaults would set.
func fill(endpoint gateway.Endpoint, body []byte, defaults json.RawMessage) []byte {
	if defaults == nil {
		return body
	}
	given := map[string]bool{}
	for key := range gjson.ParseBytes(body).ForEach {
		if given[key.Str] = true; slices.Contains(limitFields[endpoint], key.Str) {
			for _, name := range limitFields[endpoint] {
				given[name] = true
			}
		}
	}
	filled, separator := slices.Clone(body[:len(body)-1]), ","
	if len(given) == 0 {
		separator = ""
	}
	for key, value := range gjson.ParseBytes(defaults).ForEach {
		if !given[key.Str] {
			filled, separator = append(filled, separator+key.Raw+":"+value.Raw...), ","
		}
	}
	return append(filled, '}')
}
