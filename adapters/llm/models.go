package llm

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/tidwall/gjson"

	"github.com/guildhall-hq/guildhall/adapters/egress"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	listTimeout  = 20 * time.Second
	maxListBytes = 16 << 20
	maxListPages = 20
)

func (u upstream) ListModels(ctx context.Context, target gateway.Target) (models []gateway.ModelName, err error) {
	ctx, cancel := context.WithTimeout(ctx, listTimeout)
	defer cancel()
	path := "models"
	if target.Format == gateway.FormatAnthropic {
		path += "?limit=1000"
	}
	next := path
	for range maxListPages {
		page, err := u.listPage(ctx, target, next)
		if err != nil {
			return nil, err
		}
		for _, id := range page.Get("data.#.id").Array() {
			models = append(models, gateway.ModelName(id.String()))
		}
		if target.Format != gateway.FormatAnthropic || !page.Get("has_more").Bool() {
			return models, nil
		}
		next = path + "&after_id=" + url.QueryEscape(page.Get("last_id").Str)
	}
	return nil, core.ErrUpstreamFailed.WithMessage("the provider's list of models does not end")
}

// listPage never repeats what the provider said, which may hold its key.
func (u upstream) listPage(ctx context.Context, target gateway.Target, path string) (gjson.Result, error) {
	response, err := u.send(ctx, target, http.MethodGet, path, nil, nil)
	if err != nil {
		return gjson.Result{}, egress.Explain(err)
	}
	defer response.Body.Close()
	switch status := response.StatusCode; status {
	case http.StatusOK:
	case http.StatusUnauthorized, http.StatusForbidden:
		return gjson.Result{}, gateway.ErrProviderRefused
	default:
		return gjson.Result{}, core.ErrUpstreamFailed.WithMessage(fmt.Sprintf("asked for its models, the provider answered with status %d", status))
	}
	body, err := readAll(response.Body, maxListBytes)
	if err != nil {
		return gjson.Result{}, egress.Explain(err)
	}
	page := gjson.ParseBytes(body)
	if !page.Get("data").IsArray() {
		return gjson.Result{}, core.ErrUpstreamFailed.WithMessage("the answer is not a list of models; check base_url")
	}
	return page, nil
}
