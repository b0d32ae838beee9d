package llm_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/guildhall-hq/guildhall/adapters/llm"
	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

func FuzzAStreamIsRelayedUnchangedHoweverItArrives(f *testing.F) {
	for _, seed := range []string{
		events(`{"choices":[{"delta":{"content":"hi"}}]}`, `{"choices":[],"usage":{"prompt_tokens":9,"completion_tokens":2,"total_tokens":1e99}}`, "[DONE]"),
		events(`{"message":{"usage":{"input_tokens":5,"cache_read_input_tokens":20}}}`, `{"delta":{"text":"hi"}}`, `{"usage":{"output_tokens":-1}}`),
		"event: done\r\ndata: {\"response\":\r\ndata: {\"usage\":{\"input_tokens\":6}}}\r\n\r\n",
		": ping\n\n\n\r\ndata: {}", "data: {\"hal", "data: {}\r\rdata: {}\r\r",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, stream string) {
		for _, endpoint := range gateway.Endpoints() {
			var whole, trickled recorder
			used, err := llm.Relay(endpoint, strings.NewReader(stream), &whole)
			usedAgain, errAgain := llm.Relay(endpoint, iotest.OneByteReader(strings.NewReader(stream)), &trickled)

			servicetest.WantEqual(t, []any{trickled.text, usedAgain, errAgain == nil}, []any{whole.text, used, err == nil})
			withheld, unchanged := strings.CutPrefix(stream, whole.text)
			if !unchanged || strings.Contains(withheld, "\n\n") || min(used.Input, used.Output, used.CacheRead, used.CacheWrite) < 0 {
				t.Fatalf("%s relayed %q and counted %+v", endpoint, whole.text, used)
			}
			servicetest.WantEqual(t, errors.Is(err, io.ErrUnexpectedEOF), withheld != "")
		}
	})
}
