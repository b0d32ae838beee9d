package rest

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"net/http"
	"regexp"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
)

const requestIDHeader = "X-Request-Id"

// requestIDForm is what a caller's own ID must look like to be echoed and logged.
var requestIDForm = regexp.MustCompile(`^[A-Za-z0-9._-]{1,64}$`)

// observe gives a request its call and its ID, and afterwards logs and counts it.
func (s *server) observe(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		began := time.Now()
		call := &route.Call{Writer: c.Response(), Stopping: s.stopping, RequestID: c.Request().Header.Get(requestIDHeader)}
		if call.RequestID == "" || !requestIDForm.MatchString(call.RequestID) {
			call.RequestID = rand.Text()
		}
		call.HTTP = c.Request().WithContext(route.WithCall(c.Request().Context(), call))
		call.WatchBody()
		c.SetRequest(call.HTTP)

		header := c.Response().Header()
		header.Set(requestIDHeader, call.RequestID)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		if err := recovering(next, c); err != nil {
			c.Error(err)
		}

		took := time.Since(began)
		s.metrics.record(call.HTTP.Method, c.Path(), c.Response().Status, took)
		s.log(call, c.Response().Status, took)
		if call.BreakOff {
			panic(http.ErrAbortHandler)
		}
		return nil
	}
}

func recovering(next echo.HandlerFunc, c echo.Context) (err error) {
	defer func() {
		if value := recover(); value == http.ErrAbortHandler { //nolint:errorlint // net/http compares it so.
			panic(value)
		} else if value != nil {
			err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		}
	}()
	return next(c)
}

// log leaves out the query, which may hold what a user typed.
func (s *server) log(call *route.Call, status int, took time.Duration) {
	ctx, level := call.HTTP.Context(), slog.LevelDebug
	switch {
	case status >= http.StatusInternalServerError && ctx.Err() == nil:
		level = slog.LevelError
	case status >= http.StatusBadRequest || call.Failure != nil:
		level = slog.LevelInfo
	}
	if !s.deps.Logger.Enabled(ctx, level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("request_id", call.RequestID),
		slog.String("method", call.HTTP.Method),
		slog.String("path", call.HTTP.URL.Path),
		slog.Int("status", status),
		slog.Duration("took", took),
		slog.String("client", call.Client),
	}
	if call.Actor.UserID != "" {
		attrs = append(attrs, slog.String("user_id", string(call.Actor.UserID)))
	}
	if call.Failure != nil {
		attrs = append(attrs, slog.Any("error", call.Failure))
	}
	s.deps.Logger.LogAttrs(ctx, level, "request", attrs...)
}
