package llm

import (
	"cmp"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/guildhall-hq/guildhall/core/gateway"
)

// maxDepth is how far into a reply its text is looked for.
const maxDepth = 8

// textFields hold what a model wrote, in one API or another.
var textFields = []string{"content", "text", "delta", "arguments", "partial_json", "thinking", "reasoning", "reasoning_content", "refusal"}

// counter learns from an answer what the call used, and estimates what it is not told.
type counter struct {
	request gateway.Request
	told    gateway.Tokens
	// final is whether told holds the provider's last word.
	final bool
	// written estimates the output so far.
	written int64
}

func (c *counter) total() gateway.Tokens {
	if c.final {
		return c.told
	}
	used := c.told
	used.Input, used.Output, used.Estimated = cmp.Or(used.Input, c.request.InputTokens), max(used.Output, c.written), true
	return used
}

// whole counts an answer that is no stream. One that is still to be written, in the
// background, counts for its limit.
func (c *counter) whole(body []byte, outputLimit int64) {
	if c.final = c.read(gjson.GetBytes(body, "usage")); c.final || c.request.Endpoint == gateway.EndpointEmbeddings {
		return
	}
	reply := gjson.ParseBytes(body)
	if c.written = tokensIn(textBytes(reply, 0)); reply.Get("background").Bool() {
		c.written = max(c.written, outputLimit)
	}
}

// event counts the data of one event, and reports whether it is a chat stream's usage chunk.
func (c *counter) event(data []byte) (onlyUsage bool) {
	event := gjson.ParseBytes(data)
	switch c.request.Endpoint {
	case gateway.EndpointMessages:
		c.read(event.Get("message.usage"))
		c.final = c.read(event.Get("usage")) || c.final
	case gateway.EndpointResponses:
		c.final = c.read(event.Get("response.usage")) || c.final
	default:
		choices := event.Get("choices")
		c.written += tokensIn(textBytes(choices, 0))
		if c.read(event.Get("usage")) {
			// Some servers give the usage so far with every chunk.
			onlyUsage = !choices.Get("0").Exists() && !event.Get("error").Exists()
			c.final = c.final || onlyUsage || choices.Get("0.finish_reason").Type == gjson.String
		}
		return onlyUsage
	}
	delta := event.Get("delta")
	c.written += tokensIn(int64(len(delta.Str)) + textBytes(delta, 0))
	return false
}

// read takes the counts that a usage object has, and reports whether it had any.
func (c *counter) read(usage gjson.Result) (found bool) {
	if !usage.IsObject() {
		return false
	}
	take := func(into *int64, paths ...string) {
		for _, path := range paths {
			if value := usage.Get(path); value.Type == gjson.Number {
				*into, found = int64(min(max(value.Num, 0), 1<<53)), true
			}
		}
	}
	take(&c.told.Output, "completion_tokens", "output_tokens")
	if c.request.Endpoint != gateway.EndpointMessages {
		take(&c.told.Input, "prompt_tokens", "input_tokens")
		take(&c.told.CacheRead, "prompt_tokens_details.cached_tokens", "input_tokens_details.cached_tokens")
		// Some servers count reasoning, or all of an embedding, only in the total.
		var total int64
		if take(&total, "total_tokens"); c.request.Endpoint == gateway.EndpointEmbeddings {
			c.told.Input = max(c.told.Input, total)
		}
		c.told.Output = max(c.told.Output, total-c.told.Input)
		return found
	}
	// Here the cache's tokens are not among those of the input.
	uncached := c.told.Input - c.told.CacheRead - c.told.CacheWrite
	take(&uncached, "input_tokens")
	take(&c.told.CacheRead, "cache_read_input_tokens")
	take(&c.told.CacheWrite, "cache_creation_input_tokens")
	c.told.Input = uncached + c.told.CacheRead + c.told.CacheWrite
	return found
}

func textBytes(value gjson.Result, depth int) (total int64) {
	if value.Type != gjson.JSON || depth > maxDepth {
		return 0
	}
	for key, inner := range value.ForEach {
		if total += textBytes(inner, depth+1); slices.Contains(textFields, key.Str) {
			total += int64(len(inner.Str))
		}
	}
	return total
}
