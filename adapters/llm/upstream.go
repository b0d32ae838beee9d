package llm

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	// silenceTimeout is how long an upstream may send nothing. A call has no other limit.
	silenceTimeout = 10 * time.Minute
	attempts       = 3
	firstPause     = 100 * time.Millisecond
	// maxReplyBytes bounds a reply that is no stream, which is held whole.
	maxReplyBytes = 256 << 20
	// shortestKey keeps a placeholder, such as "x", from being blanked out of every word.
	shortestKey = 8

	anthropicVersion = "2023-06-01"
)

var (
	requestHeaders = []string{"Anthropic-Version", "Anthropic-Beta", "Openai-Beta"}
	replyHeaders   = []string{"Retry-After", "Retry-After-Ms", "X-Should-Retry", "Request-Id"}

	errReplyTooLarge = core.ErrUpstreamFailed.WithMessage("the provider's answer is too large")
)

type upstream struct {
	guarded, local *http.Client
	silence        time.Duration
}

// NewUpstream returns the pass-through. It reaches providers only through guarded.
func NewUpstream(guarded *http.Client) gateway.Upstream {
	// llama-server closes idle connections soon, and a fresh one on loopback costs little.
	return upstream{guarded: guarded, local: &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}, silence: silenceTimeout}
}

func (u upstream) Forward(ctx context.Context, d gateway.Dispatch, reply gateway.Reply) (gateway.Tokens, error) {
	body, ownUsageChunk, err := rewrite(d)
	if err != nil || ctx.Err() != nil {
		return gateway.Tokens{}, cmp.Or(err, ctx.Err())
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(u.silence, func() { cancel(core.ErrUpstreamTimeout) })
	defer watchdog.Stop()
	explain := func(err error) error { return egress.Explain(cmp.Or(context.Cause(ctx), err)) }

	count, sent, outputLimit := counter{request: d.Request}, time.Now(), cmp.Or(d.OutputLimit, d.Request.OutputLimit)
	response, err := u.send(ctx, d.Target, http.MethodPost, string(d.Request.Endpoint), d.Header, body)
	if err != nil {
		if ctx.Err() != nil {
			// The provider may have been at work. A stream would have shown what it wrote.
			if !d.Request.Stream {
				count.written = writtenUnseen(time.Since(sent), outputLimit)
			}
			return count.total(), explain(err)
		}
		return gateway.Tokens{}, explain(err)
	}
	defer response.Body.Close()
	content := watched{Reader: response.Body, heard: func() { watchdog.Reset(u.silence) }}
	succeeded := response.StatusCode/100 == 2
	if succeeded && strings.HasPrefix(response.Header.Get("Content-Type"), eventStream) {
		reply.Begin(response.StatusCode, relayed(response.Header, eventStream), true)
		err = relay{count: &count, key: d.Target.APIKey, dropUsageChunk: ownUsageChunk}.run(content, reply)
	} else if body, err = readAll(content, maxReplyBytes); err == nil {
		if succeeded {
			count.whole(body, outputLimit)
		}
		err = answer(reply, response, body, d.Target.APIKey)
	}
	var used gateway.Tokens
	if succeeded {
		used = count.total()
	}
	if err != nil {
		return used, explain(err)
	}
	return used, nil
}

// answer relays a whole reply. A provider is not trusted to choose a type that a browser would run.
func answer(reply gateway.Reply, response *http.Response, body []byte, key core.Secret) error {
	mediaType := response.Header.Get("Content-Type")
	if bare, _, _ := strings.Cut(mediaType, ";"); bare != "application/json" || strings.Contains(mediaType, ",") {
		if mediaType = "text/plain; charset=utf-8"; json.Valid(body) {
			mediaType = "application/json"
		}
	}
	if response.StatusCode/100 != 2 || isFailure(body) {
		body = redact(body, key)
	}
	reply.Begin(response.StatusCode, relayed(response.Header, mediaType), false)
	return reply.Send(body)
}

// send tries again only while nothing has been answered.
func (u upstream) send(ctx context.Context, target gateway.Target, method, path string, header gateway.Header, body []byte) (*http.Response, error) {
	client := u.guarded
	if target.Local {
		client = u.local
	}
	for attempt := 1; ; attempt++ {
		request, err := http.NewRequestWithContext(ctx, method, target.BaseURL+"/"+path, bytes.NewReader(body))
		if err != nil {
			return nil, err
		}
		request.Header = headersFor(target, header)
		response, err := client.Do(request)
		if err == nil || attempt == attempts || !neverAnswered(err) {
			return response, err
		}
		select {
		case <-time.After(firstPause << (attempt - 1)):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func neverAnswered(err error) bool {
	_, network := errors.AsType[*net.OpError](err)
	return errors.Is(egress.Explain(err), core.ErrUpstreamFailed) && (network || errors.Is(err, io.EOF))
}

func headersFor(target gateway.Target, given gateway.Header) http.Header {
	// A compressor on the way could hold a stream's events back.
	header := http.Header{"Content-Type": {"application/json"}, "Accept-Encoding": {"identity"}, "User-Agent": {"Guildhall"}}
	if target.Format == gateway.FormatAnthropic {
		header.Set("Anthropic-Version", anthropicVersion)
	}
	copyHeaders(header, given, requestHeaders)
	switch key := target.APIKey.Reveal(); {
	case key == "":
	case target.Format == gateway.FormatAnthropic:
		header.Set("X-Api-Key", key)
	default:
		header.Set("Authorization", "Bearer "+key)
	}
	return header
}

func relayed(given http.Header, mediaType string) gateway.Header {
	header := gateway.Header{"Content-Type": {mediaType}}
	copyHeaders(header, given, replyHeaders)
	return header
}

func copyHeaders(into, from map[string][]string, names []string) {
	for _, name := range names {
		if values := from[name]; len(values) > 0 {
			into[name] = values
		}
	}
}

// isFailure reports whether a success, or an event of one, may tell of an error after all.
func isFailure(text []byte) bool { return bytes.Contains(text, []byte(`"error"`)) }

func redact(text []byte, key core.Secret) []byte {
	if len(key) < shortestKey {
		return text
	}
	plain := key.Reveal()
	escaped := strings.Trim(strconv.Quote(plain), `"`)
	for _, form := range []string{plain, escaped, strings.ReplaceAll(escaped, "/", `\/`), url.QueryEscape(plain)} {
		text = bytes.ReplaceAll(text, []byte(form), []byte(key.String()))
	}
	return text
}

func readAll(content io.Reader, most int64) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(content, most+1))
	if int64(len(body)) > most {
		return nil, errReplyTooLarge
	}
	return body, err
}

type watched struct {
	io.Reader
	heard func()
}

func (w watched) Read(into []byte) (int, error) {
	defer w.heard()
	return w.Reader.Read(into)
}
