// Package rest is the HTTP server: authentication, limits, errors, health,
// metrics and the OpenAPI document. Each module's handlers are in a subpackage.
package rest

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/adapters/lifecycle"
	"github.com/guildhall-hq/guildhall/adapters/ratelimit"
	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

const (
	readHeaderTimeout = 10 * time.Second
	readTimeout       = 30 * time.Second
	writeTimeout      = 70 * time.Second
	idleTimeout       = 2 * time.Minute
	shutdownTimeout   = 20 * time.Second
	maxHeaderBytes    = 64 << 10
)

// Routes adds one module's routes to the API. The subpackages make them.
type Routes func(api huma.API)

// Authenticator turns a credential into an actor.
type Authenticator interface {
	AuthenticateKey(ctx context.Context, token core.Secret) (core.ActorContext, error)
	AuthenticateSession(ctx context.Context, token core.Secret) (core.ActorContext, error)
}

// Pinger reports whether something that the server needs is answering.
type Pinger interface {
	Ping(ctx context.Context) error
}

// Config is what is fixed for a server's life.
type Config struct {
	// Listen is HOST:PORT. Port 0 picks a free one.
	Listen string
	// Version is shown in the OpenAPI document.
	Version string
}

// Deps is what a server works with.
type Deps struct {
	// Routes is empty for a node that answers only health checks and metrics.
	Routes []Routes
	// Site is nil for a node that shows no pages.
	Site     Site
	Auth     Authenticator
	Database Pinger
	Settings *settings.Live
	Clock    core.Clock
	Logger   *slog.Logger
}

type server struct {
	deps     Deps
	clientIP echo.IPExtractor
	origins  *http.CrossOriginProtection
	limiter  *ratelimit.Limiter
	metrics  *metrics
	stopping chan struct{}
}

// New binds the address, or fails with a [*lifecycle.InitError]. Nothing is
// served until run is called; see [lifecycle.Run].
func New(cfg Config, deps Deps) (addr net.Addr, run lifecycle.Run, err error) {
	s := &server{
		deps:     deps,
		clientIP: clientIPExtractor(deps.Settings.Values().TrustedProxies),
		origins:  http.NewCrossOriginProtection(),
		limiter:  ratelimit.New(deps.Clock),
		metrics:  newMetrics(),
		stopping: make(chan struct{}),
	}
	httpServer := &http.Server{
		Handler:           s.router(cfg.Version),
		ReadHeaderTimeout: readHeaderTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(deps.Logger.Handler(), slog.LevelWarn),
	}
	httpServer.RegisterOnShutdown(func() { close(s.stopping) })
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", cfg.Listen)
	if err != nil {
		if failure, ok := errors.AsType[*net.OpError](err); ok {
			err = failure.Err
		}
		return nil, nil, &lifecycle.InitError{Err: fmt.Errorf("listen on %s: %w; choose another address with --listen", cfg.Listen, err)}
	}
	return listener.Addr(), func(ctx context.Context) error { return serve(ctx, httpServer, listener) }, nil
}

func (s *server) router(version string) *echo.Echo {
	router := echo.New()
	router.HTTPErrorHandler = s.writeError
	router.Use(s.observe, s.guard)
	router.Match([]string{http.MethodGet, http.MethodHead}, healthPath, health)
	router.Match([]string{http.MethodGet, http.MethodHead}, readinessPath, s.readiness)
	router.GET("/metrics", s.metrics.serve)
	if len(s.deps.Routes) > 0 {
		api := route.NewAPI(router, version)
		for _, register := range s.deps.Routes {
			register(api)
		}
		serveDocs(router, api)
	}
	if s.deps.Site != nil {
		serveSite(router, s.deps.Site)
	}
	return router
}

// serve lets requests in progress finish when ctx ends, for up to shutdownTimeout.
func serve(ctx context.Context, server *http.Server, listener net.Listener) error {
	if ctx.Err() != nil {
		return listener.Close()
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	if err := server.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	server.ErrorLog.Printf("cutting off the requests still in progress after %s", shutdownTimeout)
	return server.Close()
}

func (s *server) writeError(err error, c echo.Context) {
	switch {
	case errors.Is(err, echo.ErrNotFound):
		err = route.ErrRouteNotFound
	case errors.Is(err, echo.ErrMethodNotAllowed):
		err = route.ErrMethodNotAllowed
	}
	switch call := route.CallIn(c.Request().Context()); {
	case c.Response().Committed:
		call.Failure = core.AsServiceError(err)
	case s.deps.Site != nil && wantsPage(call.HTTP):
		s.deps.Site.Refuse(visitOf(c), err)
	default:
		call.WriteProblem(err)
	}
}
