package rest

import (
	"context"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/core"
)

const (
	healthPath       = "/healthz"
	readinessPath    = "/readyz"
	readinessTimeout = 2 * time.Second
)

// health says that the process is alive, whatever the state of its database.
func health(c echo.Context) error {
	return c.JSONBlob(http.StatusOK, []byte(`{"status":"ok"}`+"\n"))
}

// readiness says that requests can be served.
func (s *server) readiness(c echo.Context) error {
	ctx, cancel := context.WithTimeout(c.Request().Context(), readinessTimeout)
	defer cancel()
	if err := s.deps.Database.Ping(ctx); err != nil {
		return core.ErrDatabaseUnavailable.WithCause(err)
	}
	return health(c)
}
