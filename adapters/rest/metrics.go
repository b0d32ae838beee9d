package rest

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

var opReadMetrics = core.NewOperation("read-metrics", core.RoleViewer, core.ScopeInstanceAdmin)

var knownMethods = []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

type metrics struct {
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
	handler   http.Handler
}

func newMetrics() *metrics {
	registry := prometheus.NewRegistry()
	m := &metrics{
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "guildhall_http_requests_total",
			Help: "HTTP requests answered.",
		}, []string{"method", "route", "status"}),
		durations: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "guildhall_http_request_duration_seconds",
			Help:    "How long HTTP requests took.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 4, 9),
		}, []string{"method", "route"}),
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
	}
	registry.MustRegister(m.requests, m.durations, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// record takes labels only from closed sets, so that callers cannot make new series.
func (m *metrics) record(method, pattern string, status int, took time.Duration) {
	if !slices.Contains(knownMethods, method) {
		method = "other"
	}
	pattern = cmp.Or(pattern, "unknown")
	m.requests.WithLabelValues(method, pattern, strconv.Itoa(status)).Inc()
	m.durations.WithLabelValues(method, pattern).Observe(took.Seconds())
}

func (m *metrics) serve(c echo.Context) error {
	call := route.CallIn(c.Request().Context())
	if err := cmp.Or(call.AuthFailure, opReadMetrics.Authorize(call.Actor)); err != nil {
		return err
	}
	m.handler.ServeHTTP(c.Response(), c.Request())
	return nil
}
