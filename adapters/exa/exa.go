// Package exa is the toolset type for Exa's web search.
package exa

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/adapters/internal/answer"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/toolhub"
)

const readOnly = `{"readOnlyHint":true,"openWorldHint":true}`

// Config says how to reach Exa.
type Config struct {
	// URL has no slash at its end.
	URL     string
	Timeout time.Duration
}

type provider struct {
	http        *http.Client
	config      Config
	description toolhub.TypeDescription
	tools       map[string]checkedTool
}

type checkedTool struct {
	tool
	input *jsonschema.Resolved
}

// New returns the toolset type "exa".
func New(guarded *http.Client, config Config) (toolhub.ToolsetProvider, error) {
	p := &provider{http: guarded, config: config, tools: map[string]checkedTool{}, description: toolhub.TypeDescription{Name: "exa", Title: "Exa search"}}
	for _, t := range tools() {
		input, unresolved := t.schema().Resolve(nil)
		schema, unencoded := json.Marshal(t.schema())
		if err := errors.Join(unresolved, unencoded); err != nil {
			return nil, fmt.Errorf("the schema of Exa's %s: %w", t.name, err)
		}
		p.tools[t.name] = checkedTool{tool: t, input: input}
		p.description.Tools = append(p.description.Tools, toolhub.Tool{
			Name: t.name, Title: t.title, Description: t.description, InputSchema: schema, Annotations: json.RawMessage(readOnly),
		})
	}
	return p, nil
}

func (p *provider) Describe() toolhub.TypeDescription { return p.description }

func (p *provider) Call(ctx context.Context, key core.Secret, name string, given json.RawMessage) (toolhub.Result, error) {
	t, known := p.tools[name]
	if !known {
		return toolhub.Result{}, toolhub.ErrToolNotFound
	}
	body, err := t.body(given)
	if err != nil {
		return toolhub.Result{}, core.ErrInvalidInput.WithField("arguments", fmt.Sprintf("do not fit the tool's schema: %.300s", err))
	}
	ctx, cancel := context.WithTimeout(ctx, p.config.Timeout)
	defer cancel()
	reply, refused, err := p.post(ctx, t.path, key, body)
	if err != nil {
		return toolhub.Result{}, egress.Explain(err)
	}
	if reply, err = masked(reply, key); err != nil {
		return toolhub.Result{}, err
	}
	if refused {
		return toolhub.Result{Content: answer.Text(string(reply)), IsError: true}, nil
	}
	return toolhub.Result{Content: answer.Text(string(reply)), StructuredContent: reply}, nil
}

func (t checkedTool) body(given json.RawMessage) ([]byte, error) {
	var values map[string]any
	var in arguments
	if err := errors.Join(json.Unmarshal(given, &values), json.Unmarshal(given, &in)); err != nil {
		return nil, err
	}
	if err := t.input.Validate(values); err != nil {
		return nil, err
	}
	t.shape(in)
	return json.Marshal(in)
}

// post reports as refused a request that Exa finds fault with. The reply then says why.
func (p *provider) post(ctx context.Context, path string, key core.Secret, body []byte) (reply []byte, refused bool, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, p.config.URL+path, bytes.NewReader(body))
	if err != nil {
		return nil, false, err
	}
	request.Header = http.Header{"Content-Type": {"application/json"}, "X-Api-Key": {key.Reveal()}}
	response, err := p.http.Do(request)
	if err != nil {
		return nil, false, err
	}
	defer response.Body.Close()
	refused = response.StatusCode == http.StatusBadRequest || response.StatusCode == http.StatusUnprocessableEntity
	if err := answer.Refusal(response); err != nil && !refused {
		return nil, false, err
	}
	if reply, err = io.ReadAll(io.LimitReader(response.Body, answer.MaxSize+1)); len(reply) > answer.MaxSize {
		return nil, false, toolhub.ErrUpstreamTooLarge
	}
	return reply, refused, err
}

// masked encodes a reply anew, so that no choice of escapes hides the key from the mask.
func masked(reply []byte, key core.Secret) (json.RawMessage, error) {
	var document map[string]any
	if json.Unmarshal(reply, &document) != nil || document == nil {
		return nil, core.ErrUpstreamFailed
	}
	encoded, err := json.Marshal(document)
	if err != nil {
		return nil, err
	}
	return answer.NewMask(key).JSON(encoded)
}
