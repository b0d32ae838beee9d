package llm

import (
	"net/url"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

// rewrite returns the body to send, and whether it asks for a usage chunk that the caller did not.
func rewrite(d gateway.Dispatch) (body []byte, ownUsageChunk bool, err error) {
	body = d.Request.Body
	if d.Model != d.Request.Model {
		body, err = sjson.SetBytes(body, "model", string(d.Model))
	}
	if d.OutputLimit > 0 {
		own := limitField(d)
		for _, name := range limitFields[d.Request.Endpoint] {
			if err == nil && (name == own || gjson.GetBytes(body, name).Type != gjson.Null) {
				body, err = sjson.SetBytes(body, name, d.OutputLimit)
			}
		}
	}
	const includeUsage = "stream_options.include_usage"
	if err == nil && d.Request.Endpoint == gateway.EndpointChat && d.Request.Stream && gjson.GetBytes(body, includeUsage).Type != gjson.True {
		body, err = sjson.SetBytes(body, includeUsage, true)
		ownUsageChunk = true
	}
	return body, ownUsageChunk, err
}

// limitField chooses max_tokens for chat, which some servers alone understand, except at
// OpenAI, whose newer models refuse it.
func limitField(d gateway.Dispatch) string {
	address, err := url.Parse(d.Target.BaseURL)
	atOpenAI := err == nil && (strings.HasSuffix(address.Hostname(), ".openai.com") || strings.HasSuffix(address.Hostname(), ".azure.com"))
	if d.Request.Endpoint == gateway.EndpointChat && !atOpenAI {
		return "max_tokens"
	}
	return limitFields[d.Request.Endpoint][0]
}
